"""Blocks: the numbers of one kind from one file, by date and asset, with repeated dates settled."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from steerfolio.arrays import Dates, Indices, Mask, Matrix, Vector
from steerfolio.market.log import Log, counted
from steerfolio.market.reading import Remedy

Kind = Literal["price", "close", "return", "volume"]
Keep = Literal["first", "last"] | None

KEEP_ONE = (
    Remedy("Keep the last", {"duplicates": "last"}),
    Remedy("Keep the first", {"duplicates": "first"}),
)
# Beyond a few slips, rows that disagree are different series: intraday prices, or assets without a name.
_FEW_CLASHES, _SHARE_OF_CLASHES = 3, 0.1


@dataclass(frozen=True, eq=False)
class Block:
    """Dates ascend, and neither they nor the assets repeat."""

    file: str
    kind: Kind
    assets: tuple[str, ...]
    dates: Dates
    values: Matrix
    is_benchmark: bool = False


def differ(a: Vector, b: Vector) -> Mask:
    """Where both are known and further apart than single precision explains."""
    return np.abs(a - b) > 1e-6 * np.abs(a)


def pivot(
    days: Dates, names: Sequence[str], which: Indices, values: Matrix, keep: Keep, log: Log | None
) -> tuple[tuple[str, ...], Dates, Matrix]:
    """Assets, dates and their table, from `values` with a row per entry of `days`.

    `which` broadcasts to `values` and gives each cell's place in `names`. Without a log, repeats are silent.
    """
    assets = tuple(dict.fromkeys(names))
    place = {asset: index for index, asset in enumerate(assets)}
    column = np.array([place[name] for name in names])[which]
    dates, row = np.unique(days, return_inverse=True)
    if len(dates) == len(days) and column.shape == (1, len(assets)):
        return assets, dates, values[np.argsort(row)]
    cells = row[:, None] * len(assets) + column
    if np.sign(np.diff(row)).sum() < 0:
        # In a file that runs from new to old, the last row of a date is the one nearest the top.
        cells, values = cells[::-1], values[::-1]
    known = ~np.isnan(values)
    cells, numbers = cells[known], values[known]
    table = np.full(len(dates) * len(assets), np.nan)
    table[cells] = numbers
    if np.count_nonzero(~np.isnan(table)) < len(cells):
        step = 1 if keep == "first" else -1
        unique, chosen, counts = np.unique(cells[::step], return_index=True, return_counts=True)
        table[unique] = numbers[::step][chosen]
        if log is not None:
            clashes = np.unique(cells[differ(table[cells], numbers)])
            sizes = np.bincount(unique % len(assets))
            _report_repeats(assets, dates, unique[counts > 1], clashes, sizes, keep, log)
    return assets, dates, table.reshape(len(dates), len(assets))


def _report_repeats(
    assets: Sequence[str],
    dates: Dates,
    repeats: Indices,
    clashes: Indices,
    sizes: Indices,
    keep: Keep,
    log: Log,
) -> None:
    clashing = _by_asset(clashes, len(assets))
    for column, (count, row) in _by_asset(repeats, len(assets)).items():
        asset = assets[column]
        if column not in clashing:
            message = f"{asset} has {counted(count, 'date')} twice with the same value, first {dates[row]}."
            log.warn("duplicate_date", f"{message} One is kept.", asset=asset, date=str(dates[row]))
            continue
        count, row = clashing[column]
        message = (
            f"{asset} has different values for the same date on {counted(count, 'date')}, first {dates[row]}."
        )
        if keep is None and count > max(_FEW_CLASHES, _SHARE_OF_CLASHES * sizes[column]):
            log.fault(
                f"{message} If the rows are different assets, add a ticker column. If they are times of day, "
                "set the option `duplicates` to last.",
                *KEEP_ONE,
            )
        else:
            other = KEEP_ONE[keep != "first"]
            log.warn(
                "duplicate_date",
                f"{message} The {keep or 'last'} is kept.",
                other,
                asset=asset,
                date=str(dates[row]),
            )


def _by_asset(cells: Indices, assets: int) -> dict[int, tuple[int, int]]:
    """For each asset among ascending cells: how many it has, and the row of the first."""
    columns, first, counts = np.unique(cells % assets, return_index=True, return_counts=True)
    return {
        int(k): (int(n), int(cells[at] // assets)) for k, at, n in zip(columns, first, counts, strict=True)
    }
