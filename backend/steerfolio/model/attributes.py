"""A number per asset of a dataset: its own attributes, and those derived from its tables."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from steerfolio.arrays import Matrix, Vector
from steerfolio.checks import listed, require
from steerfolio.market.dataset import Dataset, History
from steerfolio.model.problem import Problem
from steerfolio.model.sample import betas, market_returns


def attribute_names(dataset: Dataset) -> list[str]:
    """The numeric attributes that a problem may use. An uploaded one outranks a derived one of its name."""
    has = dataset.attributes.keys()
    counted = "shares_outstanding" in has or ("market_cap" in has and dataset.prices is not None)
    derivable = {
        "beta": True,
        "relative_dividend_yield": "dividend_yield" in has and "sector" in dataset.labels,
        "relative_pe": "pe" in has and "sector" in dataset.labels,
        "marketability": counted and dataset.volumes is not None,
    }
    return [*has, *(name for name, possible in derivable.items() if possible and name not in has)]


@dataclass(frozen=True, eq=False)
class Facts:
    """What the dataset says of each of its assets within a problem's window, NaN where it does not."""

    problem: Problem

    @property
    def dataset(self) -> Dataset:
        return self.problem.dataset

    @cached_property
    def history(self) -> History:
        return self.dataset.history(self.problem.horizon, self.problem.start, self.problem.end)

    def attribute(self, name: str) -> Vector:
        names = attribute_names(self.dataset)
        require(name in names, f"The dataset has no numeric attribute {name!r}. It has {listed(names, 20)}.")
        if name in self.dataset.attributes:
            return self.dataset.attributes[name].values
        derive: dict[str, Callable[[], Vector]] = {
            "beta": self.beta,
            "relative_dividend_yield": lambda: self._relative(self.attribute("dividend_yield")),
            # A loss makes P/E negative, which would pass for the cheapest of all.
            "relative_pe": lambda: self._relative(_positive(self.attribute("pe"))),
            "marketability": self._marketability,
        }
        return derive[name]()

    def beta(self) -> Vector:
        """To the dataset's benchmark, or else to equal weights of all its assets."""
        if self.dataset.moments is not None:
            together = self.dataset.moments.covariance.mean(axis=1)
            return np.asarray(together / _positive(together.mean(keepdims=True)))
        benchmark = self.history.benchmark
        return betas(self.history.returns.T, market_returns(self.history) if benchmark is None else benchmark)

    def illiquidity(self) -> Vector:
        """One over the median volume, in shares or in traded value."""
        volumes, prices = self.dataset.volumes, self.dataset.traded_prices
        require(
            volumes is not None, "Liquidity needs volumes. Upload them, or drop the objective illiquidity."
        )
        assert volumes is not None
        if self.problem.liquidity == "value":
            require(prices is not None, "Traded value needs prices, not returns. Set liquidity to 'shares'.")
            assert prices is not None
            volumes = volumes * prices
        return 1 / _positive(self._median(volumes))

    def _median(self, table: Matrix) -> Vector:
        """Of each column's known cells. numpy's nanmedian loops over the columns in Python."""
        rows = table.T.compress(self.dataset.within(self.problem.start, self.problem.end), axis=1)
        if not rows.size:
            return np.full(len(rows), np.nan)
        rows.sort(axis=1)  # NaN goes last
        counts, each = (~np.isnan(rows)).sum(axis=1), np.arange(len(rows))
        return np.asarray((rows[each, (counts - 1) // 2] + rows[each, counts // 2]) / 2)

    def _relative(self, values: Vector) -> Vector:
        """Each value over the mean of its sector; 1 in a sector where all are zero."""
        sectors = np.array(self.dataset.labels["sector"], dtype=object)
        relative = np.full(len(values), np.nan)
        for sector in set(sectors) - {None}:
            members = (sectors == sector) & np.isfinite(values)
            if members.any():
                mean = values[members].mean()
                relative[members] = values[members] / mean if mean > 0 else 1.0
        return relative

    def _marketability(self) -> Vector:
        """Median volume over shares outstanding, which failing a count are market cap over the last price."""
        volumes, prices = self.dataset.volumes, self.dataset.traded_prices
        assert volumes is not None
        if "shares_outstanding" in self.dataset.attributes or prices is None:
            return self._median(volumes) / _positive(self.attribute("shares_outstanding"))
        prices = prices[self.dataset.within(None, self.problem.end)]
        last = prices[len(prices) - 1 - np.isfinite(prices)[::-1].argmax(axis=0), np.arange(prices.shape[1])]
        return np.asarray(self._median(volumes) * last / _positive(self.attribute("market_cap")))


def _positive(values: Vector) -> Vector:
    return np.where(values > 0, values, np.nan)
