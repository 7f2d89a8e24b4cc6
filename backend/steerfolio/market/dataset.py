"""The dataset: what is known about a set of assets."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

import numpy as np

from steerfolio.arrays import Dates, Mask, Matrix, Vector

Frequency = Literal["daily", "weekly", "monthly", "quarterly", "yearly"]

TABLES = ("prices", "returns", "closes", "volumes", "benchmark")  # the fields that run over `dates`


@dataclass(frozen=True)
class Notice:
    """Something that the user should know, though it stops nothing."""

    code: str
    message: str
    asset: str | None = None
    date: str | None = None


@dataclass(frozen=True, eq=False)
class Attribute:
    """One number per asset, NaN where unknown. Yields are fractions."""

    values: Vector
    better: Literal["high", "low"] | None = None


@dataclass(frozen=True, eq=False)
class Moments:
    """Means and covariance per period, given in place of a history."""

    mean: Vector
    covariance: Matrix


@dataclass(frozen=True, eq=False)
class History:
    """Simple returns, a row per closing date and a column per asset, NaN where unknown."""

    dates: Dates
    returns: Matrix
    benchmark: Vector | None


@dataclass(frozen=True, eq=False)
class Dataset:
    """Tables have a row per date (ascending) and a column per asset, with NaN for a missing cell.

    Exactly one of `prices`, `returns` and `moments` is set. `prices` are adjusted, and `closes` are the
    unadjusted prices where a file gave both. `benchmark` is a series of the same kind as the table that is
    set. `attributes` are numbers; `labels` are texts, such as name and sector.
    """

    assets: tuple[str, ...]
    frequency: Frequency
    periods_per_year: float
    dates: Dates = field(default_factory=lambda: np.array([], dtype="datetime64[D]"))
    prices: Matrix | None = None
    returns: Matrix | None = None
    moments: Moments | None = None
    closes: Matrix | None = None
    volumes: Matrix | None = None
    benchmark: Vector | None = None
    attributes: Mapping[str, Attribute] = field(default_factory=dict)
    labels: Mapping[str, tuple[str | None, ...]] = field(default_factory=dict)
    simulated: bool = False

    @property
    def traded_prices(self) -> Matrix | None:
        """The prices that shares changed hands at: unadjusted where known."""
        return self.prices if self.closes is None else self.closes

    def within(self, start: date | None, end: date | None) -> Mask:
        """Which dates lie in a window, both ends included."""
        first, last = np.datetime64(start or date.min), np.datetime64(end or date.max)
        return (self.dates >= first) & (self.dates <= last)

    def history(self, horizon: int = 1, start: date | None = None, end: date | None = None) -> History:
        """Overlapping returns over `horizon` periods, from the rows inside the window alone."""
        rows = self.within(start, end)
        table, over = (self.returns, _compounded) if self.prices is None else (self.prices, _price_changes)
        if table is None:
            return History(self.dates, np.empty((0, len(self.assets))), None)
        returns = over(table[rows], horizon)
        dates = self.dates[rows]
        benchmark = None if self.benchmark is None else over(self.benchmark[rows], horizon)
        return History(dates[len(dates) - len(returns) :], returns, benchmark)


def _price_changes(prices: Matrix, horizon: int) -> Matrix:
    changes = prices[horizon:] / prices[:-horizon]
    changes -= 1
    return changes


def _compounded(returns: Matrix, horizon: int) -> Matrix:
    if horizon == 1:
        return returns
    if len(returns) < horizon:
        return returns[:0]
    windows = np.lib.stride_tricks.sliding_window_view(1 + returns, horizon, axis=0)
    return np.asarray(windows.prod(axis=-1) - 1)
