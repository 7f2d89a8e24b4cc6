"""Joining the blocks of all files into one dataset's tables."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from steerfolio.arrays import Dates, Mask, Matrix, Vector
from steerfolio.checks import listed
from steerfolio.market.cells.containers import Budget
from steerfolio.market.dataset import Dataset
from steerfolio.market.joining.calendars import PERIODS_PER_YEAR, never_closes, settle_frequency
from steerfolio.market.log import Log, counted, quoted
from steerfolio.market.options import ReadOptions
from steerfolio.market.reading import Remedy
from steerfolio.market.tables.blocks import KEEP_ONE, Block, Keep, Kind, differ

SHARED_DATES = Remedy("Keep only the dates that all share", {"calendar": "shared"})
_WORDS: dict[Kind, str] = {
    "price": "price",
    "close": "unadjusted price",
    "return": "return",
    "volume": "volume",
}
# Beyond these no market has gone, and squares of ratios would overflow.
_LEAST_PRICE, _MOST = 1e-20, 1e20


def assemble(
    blocks: list[Block], options: ReadOptions, budget: Budget, log: Log
) -> tuple[Dataset, str | None]:
    """The dataset without attributes, and the name of its benchmark."""
    blocks, benchmark = _select(blocks, options, log)
    assets = _assets(blocks, log)
    budget.check_table(0, len(assets), log)
    blocks = [_possible(block, log) for block in blocks + benchmark]
    blocks, frequency = settle_frequency(blocks, options.frequency, log)
    benchmark = [block for block in blocks if block.is_benchmark]
    blocks = [block for block in blocks if not block.is_benchmark]
    dates = np.unique(np.concatenate([block.dates for block in blocks if block.kind != "volume"]))
    budget.check_table(len(dates), len(assets), log)
    prices, closes, returns, volumes = (
        _overlay([block for block in blocks if block.kind == kind], assets, dates, options.duplicates, log)
        for kind in _WORDS
    )
    log.stop_on_faults()
    if returns is None:
        prices, closes = _completed(prices, closes, assets, log)
    dataset = Dataset(
        assets, frequency, PERIODS_PER_YEAR[frequency], dates, prices, returns, None, closes, volumes
    )
    dataset = _without_empty_assets(dataset, log)
    _warn_of_calendars(blocks, dates, log)
    dataset = _on_calendar(dataset, options, log)
    if not benchmark:
        return dataset, None
    return replace(dataset, benchmark=_benchmark(benchmark, dataset, options.duplicates, log)), benchmark[
        0
    ].assets[0]


def main_table(dataset: Dataset) -> Matrix:
    table = dataset.returns if dataset.prices is None else dataset.prices
    return np.empty((0, len(dataset.assets))) if table is None else table


def exclude(assets: Sequence[str], options: ReadOptions, log: Log) -> set[str]:
    excluded = set(options.exclude) & set(assets)
    for asset in dict.fromkeys(options.exclude):
        if asset in excluded:
            log.leave_out("asset", asset, "It was excluded.")
        else:
            log.warn("unused_option", f"There is no asset {quoted(asset)} to exclude.")
    return excluded


def _columns(block: Block, wanted: Sequence[bool]) -> Block:
    assets = tuple(asset for asset, keep in zip(block.assets, wanted, strict=True) if keep)
    return block if all(wanted) else replace(block, assets=assets, values=block.values[:, np.array(wanted)])


def _select(blocks: list[Block], options: ReadOptions, log: Log) -> tuple[list[Block], list[Block]]:
    """The blocks of the assets that stay, and those of the benchmark."""
    dropped = exclude([asset for block in blocks for asset in block.assets], options, log)
    benchmark = [block for block in blocks if block.is_benchmark]
    if options.benchmark is not None:
        holders = [block for block in blocks if options.benchmark in block.assets and block.kind != "volume"]
        if not holders:
            log.refuse(
                f"There is no asset {quoted(options.benchmark)} to be the benchmark. Name one that was read."
            )
        holders = [block for block in holders if block.kind != "close"] or holders
        benchmark = [_columns(block, [a == options.benchmark for a in block.assets]) for block in holders]
    benchmark = [_columns(block, [a not in dropped for a in block.assets]) for block in benchmark]
    names = list(dict.fromkeys(asset for block in benchmark for asset in block.assets))
    if len(names) > 1:
        choices = (Remedy(f"Use {name}", {"benchmark": name}) for name in names[:12])
        log.refuse(
            f"There are several benchmarks: {listed(names)}. Choose one with the option `benchmark`.",
            *choices,
        )
    dropped |= {options.benchmark or ""}
    kept = [
        _columns(block, [a not in dropped for a in block.assets])
        for block in blocks
        if not block.is_benchmark
    ]
    return [b for b in kept if b.assets], [replace(b, is_benchmark=True) for b in benchmark if b.assets]


def _assets(blocks: list[Block], log: Log) -> tuple[str, ...]:
    """The assets that have prices or returns, in the order in which the files give them."""
    files = {block.kind: block.file for block in reversed(blocks)}
    if "price" in files and "return" in files:
        log.refuse(
            f"{files['price']} holds prices and {files['return']} returns, but a dataset is made from one or "
            "the other. Leave one out.",
            *(
                log.about(files[kind]).setting(f"Leave out {files[kind]}", skip=True)
                for kind in ("return", "price")
            ),
        )
    kinds = ("return",) if "return" in files else ("price", "close")
    assets = dict.fromkeys(asset for block in blocks if block.kind in kinds for asset in block.assets)
    if not assets and "volume" in files:
        own = log.about(files["volume"])
        own.refuse(
            "It holds volumes, and no file holds prices. Add the prices.",
            own.setting("These are prices", content="prices"),
        )
    if not assets:
        log.refuse("No asset with prices or returns is left. Add a file of them, or exclude fewer.")
    for block in blocks:
        if spare := [asset for asset in block.assets if asset not in assets]:
            own = log.about(block.file)
            own.leave_out("asset", listed(spare), f"There are only {_WORDS[block.kind]}s.")
            own.warn(
                "no_prices",
                f"There are only {_WORDS[block.kind]}s for {listed(spare)}, so they are left out.",
            )
    return tuple(assets)


def _possible(block: Block, log: Log) -> Block:
    """Make the impossible cells missing."""
    least = {"return": -1.0, "volume": 0.0}.get(block.kind, _LEAST_PRICE)
    impossible = (block.values < least) | (block.values > _MOST)
    if not impossible.any():
        return block
    for column in np.flatnonzero(impossible.any(axis=0)):
        rows, asset = np.flatnonzero(impossible[:, column]), block.assets[column]
        what, day = counted(len(rows), f"impossible {_WORDS[block.kind]}"), str(block.dates[rows[0]])
        log.about(block.file).warn(
            f"impossible_{'price' if block.kind == 'close' else block.kind}",
            f"{asset} has {what}, taken as missing, first {block.values[rows[0], column]:g} on {day}.",
            Remedy("Exclude the asset", {"exclude": [asset]}),
            asset=asset,
            date=day,
        )
    return replace(block, values=np.where(impossible, np.nan, block.values))


def _overlay(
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
        block = _columns(block, [asset in place for asset in block.assets])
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
            f"{origin[asset]} and {block.file} give {asset} different {_WORDS[block.kind]}s, first on {day} "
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


def _completed(
    prices: Matrix | None, closes: Matrix | None, assets: Sequence[str], log: Log
) -> tuple[Matrix | None, Matrix | None]:
    """An asset with only one kind of price has it in both tables."""
    if prices is None or closes is None:
        return closes if prices is None else prices, None
    no_prices, no_closes = np.isnan(prices).all(axis=0), np.isnan(closes).all(axis=0)
    for column in np.flatnonzero(no_prices & ~no_closes).tolist():
        message = f"{assets[column]} has no adjusted prices, so its returns come from unadjusted ones."
        log.warn("no_adjusted_prices", message, asset=assets[column])
    return np.where(no_prices, closes, prices), np.where(no_closes, prices, closes)


def _cut(dataset: Dataset, rows: Mask, columns: Mask) -> Dataset:
    if rows.all() and columns.all():
        return dataset

    def part(table: Matrix | None) -> Matrix | None:
        return None if table is None else table[np.ix_(rows, columns)]

    return replace(
        dataset,
        assets=tuple(asset for asset, keep in zip(dataset.assets, columns, strict=True) if keep),
        dates=dataset.dates[rows],
        prices=part(dataset.prices),
        returns=part(dataset.returns),
        closes=part(dataset.closes),
        volumes=part(dataset.volumes),
    )


def _without_empty_assets(dataset: Dataset, log: Log) -> Dataset:
    counts = np.count_nonzero(~np.isnan(main_table(dataset)), axis=0)
    enough = counts >= min(2, max(counts.max(), 1))
    for column in np.flatnonzero(~enough):
        asset, what = dataset.assets[column], "returns" if dataset.prices is None else "prices"
        log.leave_out("asset", asset, f"It has fewer than two {what}.")
        log.warn("no_prices", f"{asset} has fewer than two {what}, and is left out.", asset=asset)
    if not enough.any():
        log.refuse("No asset has a possible price or return. Check that the file holds what its name says.")
    return _cut(dataset, np.ones(len(dataset.dates), dtype=bool), enough)


def _warn_of_calendars(blocks: list[Block], dates: Dates, log: Log) -> None:
    for block in (block for block in blocks if block.kind in ("price", "return")):
        inside = dates[np.searchsorted(dates, block.dates[0]) : np.searchsorted(dates, block.dates[-1]) + 1]
        if len(inside) > len(block.dates):
            asset, day = block.assets[0], str(np.setdiff1d(inside, block.dates)[0])
            message = (
                f"The files follow different calendars: {asset} has no row for {day}, though others do. "
                "Nothing is filled in, so an asset has no return into or out of a date that it lacks."
            )
            remedies = [SHARED_DATES] if block.kind == "price" else []
            log.warn("different_calendars", message, *remedies, asset=asset, date=day)
            return


def _on_calendar(dataset: Dataset, options: ReadOptions, log: Log) -> Dataset:
    """Drop the dates that are no trading days of this market, and count those of a year."""
    known, dates = ~np.isnan(main_table(dataset)), dataset.dates
    traded = np.asarray(known.any(axis=1))
    rows = np.maximum.accumulate(traded) & np.maximum.accumulate(traded[::-1])[::-1]
    daily = dataset.frequency == "daily"
    if daily and len(dataset.assets) > 1 and (closed := dates[rows & ~traded]).size:
        message = f"No asset has a value on {counted(len(closed), 'date')}, first {closed[0]}."
        log.warn("empty_dates", f"{message} They are dropped as holidays.", date=str(closed[0]))
        rows &= traded
    always = (
        [never_closes(dates[column]) for column in known.T]
        if daily and not np.is_busday(dates).all()
        else [False]
    )
    if dataset.prices is not None and options.calendar == "shared":
        listed_ = np.maximum.accumulate(known) & np.maximum.accumulate(known[::-1])[::-1]
        unshared = rows & (listed_ & ~known).any(axis=1)
        if unshared.any():
            message = f"Dropped {counted(int(unshared.sum()), 'date')} on which a listed asset has no price."
            log.warn("repaired", f"{message} Returns span them.", date=str(dates[unshared][0]))
        rows &= ~unshared
    elif dataset.prices is not None and options.calendar is None and any(always) and not all(always):
        asset, day = dataset.assets[always.index(True)], str(dates[~np.is_busday(dates)][0])
        message = (
            f"{asset} has prices on weekends, first {day}, and others have none. Weekends are "
            "dropped, so Monday's return spans them."
        )
        log.warn(
            "different_calendars",
            message,
            Remedy("Keep every date", {"calendar": "all"}),
            asset=asset,
            date=day,
        )
        rows &= np.is_busday(dates)
    dataset = _cut(dataset, rows, np.ones(len(dataset.assets), dtype=bool))
    return (
        replace(dataset, periods_per_year=365)
        if np.mean(always) > 0.5 and never_closes(dataset.dates)
        else dataset
    )


def _benchmark(blocks: list[Block], dataset: Dataset, keep: Keep, log: Log) -> Vector:
    """The benchmark on the dataset's dates, as prices or returns like the assets."""
    name, is_return = blocks[0].assets[0], blocks[0].kind == "return"
    blocks = [block for block in blocks if block.kind == blocks[0].kind]
    dates = np.unique(np.concatenate([dataset.dates, *(block.dates for block in blocks)]))
    table = _overlay(blocks, (name,), dates, keep, log)
    log.stop_on_faults()
    assert table is not None
    values, rows = table[:, 0], np.searchsorted(dates, dataset.dates)
    if is_return and dataset.prices is not None:
        values = _growth(values, np.isin(dates, np.concatenate([block.dates for block in blocks])), name, log)
    if is_return or dataset.prices is not None:
        series = values[rows]
    else:
        series = values[rows] / np.r_[values[rows[0] - 1] if rows[0] else np.nan, values[rows[:-1]]] - 1
    if (absent := dataset.dates[np.isnan(series)]).size > len(series) - 2:
        log.refuse(f"The benchmark {name} shares no dates with the assets. Give it for the same period.")
    if absent.size:
        message = f"The benchmark {name} has no value on {counted(len(absent), 'date')}, first {absent[0]}."
        log.warn("gap", message, asset=name, date=str(absent[0]))
    return series


def _growth(returns: Vector, given: Mask, name: str, log: Log) -> Vector:
    """An index from returns, which is 1 on the date before the first."""
    known = np.flatnonzero(~np.isnan(returns))
    if not len(known) or np.isnan(returns[known[0] : known[-1]][given[known[0] : known[-1]]]).any():
        log.refuse(
            f"The benchmark {name} has returns with gaps, where the assets have prices. Give its prices."
        )
    index = np.full(len(returns), np.nan)
    index[max(known[0] - 1, 0)] = 1
    index[known] = np.cumprod(1 + returns[known])
    return index
