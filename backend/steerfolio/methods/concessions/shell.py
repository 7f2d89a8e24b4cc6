"""The lower shell: feasible portfolios, none beaten by another, improved by mixing them in pairs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix, Vector
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.optimum import FEASIBLE
from steerfolio.methods.concessions.ray import Ray
from steerfolio.model.covariance import Covariance
from steerfolio.model.objectives import Variance
from steerfolio.model.region import Region

SHARES = np.arange(1, 10) / 10

Corner = tuple[float, float]  # variance and mean


@dataclass(frozen=True, eq=False)
class Market:
    """What a model says of variance and mean. An asset that cannot be held has a mean of 0."""

    covariance: Covariance
    means: Vector
    region: Region

    @classmethod
    def of(cls, landscape: Landscape) -> "Market":
        model = landscape.model
        variance, mean = (model.objectives[model.ids.index(id)] for id in ("variance", "return"))
        assert isinstance(variance, Variance)
        return cls(variance.covariance, np.where(model.region.upper > 0, -mean.alone(), 0.0), model.region)

    def gram(self, weights: Matrix) -> Matrix:
        """The covariances between rows of weights."""
        held = np.flatnonzero(weights.any(axis=0))
        return np.asarray(weights[:, held] @ self.covariance.block(held) @ weights[:, held].T)

    def allows(self, weights: Vector) -> bool:
        return self.region.counts_fit(weights) and self.region.violation(weights) <= FEASIBLE


@dataclass(frozen=True, eq=False)
class Shell:
    """A row of weights for each portfolio. After mixing they run from the least variance to the most."""

    market: Market
    ray: Ray
    weights: Matrix

    @classmethod
    def of_assets(cls, market: Market, ray: Ray, most: int) -> "Shell":
        """Each asset that may be held alone, or the `most` of them that need the least concession."""
        ranked = np.argsort(ray.reach(market.covariance.variances, market.means), kind="stable")
        ranked = ranked[market.region.upper[ranked] >= 1][:most]
        alone = np.zeros((len(ranked), len(market.means)))
        alone[np.arange(len(ranked)), ranked] = 1.0
        return cls(market, ray, alone[[market.allows(row) for row in alone]].reshape(-1, len(market.means)))

    @cached_property
    def _gram(self) -> Matrix:
        return self.market.gram(self.weights)

    @property
    def variances(self) -> Vector:
        return np.maximum(self._gram.diagonal(), 0.0)

    @property
    def means(self) -> Vector:
        return self.weights @ self.market.means

    @property
    def reaches(self) -> Vector:
        return self.ray.reach(self.variances, self.means)

    @property
    def best(self) -> Vector:
        return np.asarray(self.weights[self.reaches.argmin()])

    def pessimistic(self, variance_room: float = 0.0, mean_room: float = 0.0) -> Corner:
        """The answer concedes no more than the best here does, and is no worse than the worst asset."""
        market, ray = self.market, self.ray
        reach = float(self.reaches.min()) + max(variance_room / ray.variance, mean_room / ray.mean)
        allowed = market.region.upper > 0
        return (
            min(ray.variance * reach, float(market.covariance.variances[allowed].max())) + variance_room,
            max(ray.top - ray.mean * reach, float(market.means[allowed].min())) - mean_room,
        )

    def joined(self, others: list[Vector]) -> "Shell":
        return Shell(self.market, self.ray, np.vstack([self.weights, *others]))

    def near_ray(self, close: int, far: int = 0) -> "Shell":
        """The portfolios closest to the ray, and a few spread over the rest, which bring other assets."""
        spread = np.linspace(0, len(self.weights) - 1, far).astype(np.intp)
        kept = np.union1d(np.argsort(self.reaches, kind="stable")[:close], spread)
        return Shell(self.market, self.ray, self.weights[kept])

    def mixed(self, most: int = 400) -> "Shell":
        """Procedure 1: mix every pair in steps of a tenth, and keep what nothing beats."""
        count, gram = len(self.weights), self._gram
        pairs = np.triu_indices(count, 1)
        first, second = (np.append(np.arange(count), side.repeat(len(SHARES))) for side in pairs)
        share = np.append(np.ones(count), np.tile(SHARES, len(pairs[0])))
        if self.market.region.discrete:  # Mixing keeps every other constraint by itself.
            fit = self._fit(first, second, share) | (share == 1)
            first, second, share = first[fit], second[fit], share[fit]
        rest, own = 1 - share, gram.diagonal()
        variances = share**2 * own[first] + 2 * share * rest * gram[first, second] + rest**2 * own[second]
        means = share * self.means[first] + rest * self.means[second]
        kept = _unbeaten(variances, means)
        if len(kept) > most:
            close = np.argsort(self.ray.reach(variances[kept], means[kept]))[: most // 2]
            kept = kept[np.union1d(close, np.linspace(0, len(kept) - 1, most // 2).astype(np.intp))]
        weights = (
            share[kept, None] * self.weights[first[kept]] + rest[kept, None] * self.weights[second[kept]]
        )
        return Shell(self.market, self.ray, weights)

    def _fit(self, first: Indices, second: Indices, share: Vector) -> Mask:
        """Which mixtures surely meet the limits on holdings."""
        region, weights = self.market.region, self.weights[:, self.weights.any(axis=0)]
        held = 1.0 * (weights > 0)
        counts = held.sum(axis=1)
        union = counts[first] + counts[second] - (held @ held.T)[first, second]
        # An asset that both hold stays above the least position. One that only one holds is diluted.
        lone = np.array([np.where((row > 0) & (weights == 0), row, np.inf).min(axis=1) for row in weights])
        with np.errstate(invalid="ignore"):
            least = np.minimum(share * lone[first, second], (1 - share) * lone[second, first])
        return np.asarray((union <= region.max_assets) & (least >= region.min_position))


def _unbeaten(variances: Vector, means: Vector) -> Indices:
    order = np.lexsort((-means, variances))
    records = np.maximum.accumulate(means[order])
    return np.asarray(order[np.append(True, records[1:] > records[:-1])])
