"""Dropping the assets and dates that hold too little, or that are no part of the market's calendar."""

from dataclasses import replace

import numpy as np

from steerfolio.arrays import Dates, Mask, Matrix
from steerfolio.market.dataset import Dataset
from steerfolio.market.joining.calendars import never_closes
from steerfolio.market.log import Log, counted
from steerfolio.market.options import ReadOptions
from steerfolio.market.reading import Remedy
from steerfolio.market.tables.blocks import Block

SHARED_DATES = Remedy("Keep only the dates that all share", {"calendar": "shared"})


def main_table(dataset: Dataset) -> Matrix:
    table = dataset.returns if dataset.prices is None else dataset.prices
    return np.empty((0, len(dataset.assets))) if table is None else table


def without_empty_assets(dataset: Dataset, log: Log) -> Dataset:
    counts = np.count_nonzero(~np.isnan(main_table(dataset)), axis=0)
    enough = counts >= min(2, max(counts.max(), 1))
    for column in np.flatnonzero(~enough):
        asset, what = dataset.assets[column], "returns" if dataset.prices is None else "prices"
        log.leave_out("asset", asset, f"It has fewer than two {what}.")
        log.warn("no_prices", f"{asset} has fewer than two {what}, and is left out.", asset=asset)
    if not enough.any():
        log.refuse("No asset has a possible price or return. Check that the file holds what its name says.")
    return _cut(dataset, np.ones(len(dataset.dates), dtype=bool), enough)


def warn_of_calendars(blocks: list[Block], dates: Dates, log: Log) -> None:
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


def on_calendar(dataset: Dataset, options: ReadOptions, log: Log) -> Dataset:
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
