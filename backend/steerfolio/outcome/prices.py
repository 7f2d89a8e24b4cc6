"""The prices that orders are worked out at."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from steerfolio.arrays import Indices, Vector
from steerfolio.checks import listed, require, require_assets
from steerfolio.errors import BadRequestError
from steerfolio.market.dataset import Dataset, Notice

# Before the dataset's last date. An older price is of a stock that stopped trading.
OLDEST = timedelta(days=31)
_FRESH = timedelta(days=7)


@dataclass(frozen=True)
class Quote:
    """`date` is None for a typed price."""

    price: float
    date: date | None


def last_prices(dataset: Dataset) -> tuple[Vector, Indices]:
    """Each asset's last traded price and its row, or NaN. Failing an unadjusted price, the adjusted one."""
    count = len(dataset.assets)
    prices = dataset.traded_prices
    if prices is None:
        return np.full(count, np.nan), np.zeros(count, dtype=np.intp)
    if dataset.prices is not None:
        prices = np.where((prices > 0).any(axis=0), prices, dataset.prices)
    rows = len(prices) - 1 - (prices > 0)[::-1].argmax(axis=0)
    last = prices[rows, np.arange(count)]
    return np.where(last > 0, last, np.nan), rows


def recent_quotes(dataset: Dataset) -> dict[str, Quote]:
    prices, rows = last_prices(dataset)
    dates = dataset.dates.tolist()
    return {
        asset: Quote(float(price), dates[row])
        for asset, price, row in zip(dataset.assets, prices, rows, strict=True)
        if price > 0 and dates[-1] - dates[row] <= OLDEST
    }


def quotes_for(dataset: Dataset, assets: Sequence[str], typed: Mapping[str, float]) -> dict[str, Quote]:
    require_assets(typed, dataset.assets, "prices")
    for asset, price in typed.items():
        require(1e-9 <= price <= 1e12, f"The price of {asset} is {price:g}. Give the price of one share.")
    quotes = recent_quotes(dataset) | {asset: Quote(price, None) for asset, price in typed.items()}
    if missing := [asset for asset in assets if asset not in quotes]:
        message = f"The dataset has no recent price for {listed(missing)}. Type one for each (`prices`)."
        raise BadRequestError(message, [{"asset": asset, "message": "No recent price."} for asset in missing])
    return {asset: quotes[asset] for asset in assets}


def staleness(dataset: Dataset, priced: date | None, today: date) -> list[Notice]:
    """A caution against trading real money on the dataset's prices, once they are old."""
    if priced is None or dataset.simulated or today - priced <= _FRESH:
        return []
    adjusted = ", and may be adjusted for later splits and dividends" * (dataset.closes is None)
    message = f"The dataset's prices are {(today - priced).days:,} days old{adjusted}."
    return [Notice("stale_prices", f"{message} Type today's prices before you place these orders.")]
