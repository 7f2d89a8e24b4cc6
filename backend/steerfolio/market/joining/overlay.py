"""One table from the blocks of several files."""

import numpy as np

from steerfolio.arrays import Dates, Mask, Matrix
from steerfolio.market.joining.selection import WORDS, columns_of
from steerfolio.market.log import Log, counted
from steerfolio.market.tables.blocks import KEEP_ONE, Block, Keep, differ


def overlay(
    blocks: list[Block], assets: tuple[str, ...], dates: Dates, keep: Keep, log: Log
) -> Matrix | None:
    """One table from blocks of one kind. Files that disagree about a cell are a question."""
    if not blocks:
        return None
    if len(blocks) == 1 and blocks[0].assets == assets and np.array_equal(blocks[0].dates, dates):
        return np.ascontiguousarray(blocks[0].values)
    table = np.full((len(dates), len(assets)), np.nan)
    place = {asset: column for column, asset in enumerate(assets)}
    origin: dict[str, str] = {}
    for block in blocks:
        block = columns_of(block, [asset in place for asset in block.assets])
        rows = np.searchsorted(dates, block.dates).clip(max=len(dates) - 1)
        inside = dates[rows] == block.dates
        cells = np.ix_(rows[inside], np.array([place[asset] for asset in block.assets], dtype=np.intp))
        old, new = table[cells], block.values[inside]
        _report_overlap(block, block.dates[inside], differ(old, new), origin, keep, log)
        table[cells] = np.where(np.isnan(new) | (~np.isnan(old) & (keep == "first")), old, new)
    return None if np.isnan(table).all() and blocks[0].kind == "volume" else table


def _report_overlap(
    block: Block, dates: Dates, clash: Mask, origin: dict[str, str], keep: Keep, log: Log
) -> None:
    if clash.any():
        row, column = np.argwhere(clash)[0]
        asset, day = block.assets[column], str(dates[row])
        message = (
            f"{origin[asset]} and {block.file} give {asset} different {WORDS[block.kind]}s, first on {day} "
            f"({counted(int(clash.sum()), 'cell')} in all)."
        )
        if keep is None:
            skip = log.about(block.file).setting(f"Leave out {block.file}", skip=True)
            log.fault(
                f"{message} Rename or remove one file, or set the option `duplicates`.", *KEEP_ONE, skip
            )
        else:
            log.warn("duplicate_date", f"{message} The {keep} file's are kept.", asset=asset, date=day)
    elif (
        len(block.assets) == 1
        and block.assets[0] in origin
        and block.kind in ("price", "return")
        and len(dates) > 1
    ):
        asset = block.assets[0]
        message = f"{asset} is joined from {origin[asset]} and {block.file}, from {dates[0]} on."
        log.warn(
            "joined_files", f"{message} Check that both are adjusted alike.", asset=asset, date=str(dates[0])
        )
    origin.update(dict.fromkeys(block.assets, block.file))
