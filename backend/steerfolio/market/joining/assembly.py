"""Joining the blocks of all files into one dataset's tables."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from steerfolio.arrays import Matrix
from steerfolio.market.cells.containers import Budget
from steerfolio.market.dataset import Dataset
from steerfolio.market.joining.benchmark import benchmark_series
from steerfolio.market.joining.calendars import PERIODS_PER_YEAR, settle_frequency
from steerfolio.market.joining.overlay import overlay
from steerfolio.market.joining.selection import WORDS, assets_of, select
from steerfolio.market.joining.trimming import on_calendar, warn_of_calendars, without_empty_assets
from steerfolio.market.log import Log, counted
from steerfolio.market.options import ReadOptions
from steerfolio.market.reading import Remedy
from steerfolio.market.tables.blocks import Block

# Beyond these no market has gone, and squares of ratios would overflow.
_LEAST_PRICE, _MOST = 1e-20, 1e20


def assemble(
    blocks: list[Block], options: ReadOptions, budget: Budget, log: Log
) -> tuple[Dataset, str | None]:
    """The dataset without attributes, and the name of its benchmark."""
    blocks, benchmark = select(blocks, options, log)
    assets = assets_of(blocks, log)
    budget.check_table(0, len(assets), log)
    blocks = [_possible(block, log) for block in blocks + benchmark]
    blocks, frequency = settle_frequency(blocks, options.frequency, log)
    benchmark = [block for block in blocks if block.is_benchmark]
    blocks = [block for block in blocks if not block.is_benchmark]
    dates = np.unique(np.concatenate([block.dates for block in blocks if block.kind != "volume"]))
    budget.check_table(len(dates), len(assets), log)
    prices, closes, returns, volumes = (
        overlay([block for block in blocks if block.kind == kind], assets, dates, options.duplicates, log)
        for kind in WORDS
    )
    log.stop_on_faults()
    if returns is None:
        prices, closes = _completed(prices, closes, assets, log)
    dataset = Dataset(
        assets, frequency, PERIODS_PER_YEAR[frequency], dates, prices, returns, None, closes, volumes
    )
    dataset = without_empty_assets(dataset, log)
    warn_of_calendars(blocks, dates, log)
    dataset = on_calendar(dataset, options, log)
    if not benchmark:
        return dataset, None
    series = benchmark_series(benchmark, dataset, options.duplicates, log)
    return replace(dataset, benchmark=series), benchmark[0].assets[0]


def _possible(block: Block, log: Log) -> Block:
    """Make the impossible cells missing."""
    least = {"return": -1.0, "volume": 0.0}.get(block.kind, _LEAST_PRICE)
    impossible = (block.values < least) | (block.values > _MOST)
    if not impossible.any():
        return block
    for column in np.flatnonzero(impossible.any(axis=0)):
        rows, asset = np.flatnonzero(impossible[:, column]), block.assets[column]
        what, day = counted(len(rows), f"impossible {WORDS[block.kind]}"), str(block.dates[rows[0]])
        log.about(block.file).warn(
            f"impossible_{'price' if block.kind == 'close' else block.kind}",
            f"{asset} has {what}, taken as missing, first {block.values[rows[0], column]:g} on {day}.",
            Remedy("Exclude the asset", {"exclude": [asset]}),
            asset=asset,
            date=day,
        )
    return replace(block, values=np.where(impossible, np.nan, block.values))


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
