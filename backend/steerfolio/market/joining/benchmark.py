"""The benchmark, on the dataset's dates."""

import numpy as np

from steerfolio.arrays import Mask, Vector
from steerfolio.market.dataset import Dataset
from steerfolio.market.joining.overlay import overlay
from steerfolio.market.log import Log, counted
from steerfolio.market.tables.blocks import Block, Keep


def benchmark_series(blocks: list[Block], dataset: Dataset, keep: Keep, log: Log) -> Vector:
    """The benchmark on the dataset's dates, as prices or returns like the assets."""
    name, is_return = blocks[0].assets[0], blocks[0].kind == "return"
    blocks = [block for block in blocks if block.kind == blocks[0].kind]
    dates = np.unique(np.concatenate([dataset.dates, *(block.dates for block in blocks)]))
    table = overlay(blocks, (name,), dates, keep, log)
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
