"""The certified upper shell: half-planes variance − slope · mean ≥ floor that hold for every portfolio."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from steerfolio.arrays import Indices, Vector
from steerfolio.engine.goals import Weighted
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.solve import task_of
from steerfolio.engine.working_set import optimise
from steerfolio.errors import SolverError
from steerfolio.methods.concessions.shell import Market
from steerfolio.methods.utility.simplex import cheapest, only_bounds, project

MOST_EXCHANGES = 250
SETTLED = 1e-5  # exchanges stop when prices differ by less than this part of the variance

Limits = tuple[Vector, Vector]


@dataclass(frozen=True, eq=False)
class Support:
    """A half-plane, and weights that lie close to its edge."""

    slope: float
    floor: float
    weights: Vector


class Supports:
    """Finds half-planes over the convex part of the region, which hold under limits on holdings too."""

    def __init__(self, landscape: Landscape, market: Market) -> None:
        self._landscape, self._market = landscape, market
        self._column = cache(lambda asset: market.covariance.times(np.array([asset]), np.ones(1)))

    def at(self, slope: float, start: Vector, limits: Limits | None = None) -> Support:
        """With `limits` on the weights other than the region's, the floor holds only within those."""
        region = self._market.region
        limits = limits or (region.lower, region.upper)
        if not only_bounds(region):
            try:
                return self._by_duals(slope, start, limits)
            except SolverError:  # Ignoring groups and turnover gives a floor that is lower, but still holds.
                return self._tangent(slope, start, limits)
        return self._tangent(slope, self._exchanged(slope, start, limits), limits)

    def on_holdings(self, slope: float, start: Vector, holdings: Indices) -> Vector | None:
        """A feasible portfolio of just these assets that is good at this slope, if one is found."""
        region = self._market.region
        lower, upper = region.lower.copy(), np.zeros(len(start))
        lower[holdings], upper[holdings] = (
            np.maximum(lower[holdings], region.min_position),
            region.upper[holdings],
        )
        if (lower > upper).any() or not lower.sum() - 1e-12 <= 1 <= upper.sum() + 1e-12:
            return None
        weights = self.at(slope, project(start, lower, upper), (lower, upper)).weights
        return weights if self._market.allows(weights) else None

    def _gradient(self, slope: float, weights: Vector) -> Vector:
        held = np.flatnonzero(weights)
        return 2 * self._market.covariance.times(held, weights[held]) - slope * self._market.means

    def _tangent(self, slope: float, weights: Vector, limits: Limits) -> Support:
        """By convexity, no portfolio is below the lowest point of the tangent plane at any weights."""
        gradient = self._gradient(slope, weights)
        variance = (gradient + slope * self._market.means) @ weights / 2
        return Support(slope, float(gradient @ cheapest(gradient, *limits) - variance), weights)

    def _exchanged(self, slope: float, start: Vector, limits: Limits) -> Vector:
        """Move weight from the dearest asset held to the one where it helps most, a pair at a time."""
        (lower, upper), own = limits, self._market.covariance.variances
        weights, gradient = start.copy(), self._gradient(slope, start)
        enough = SETTLED * float((gradient + slope * self._market.means) @ weights)
        for _ in range(MOST_EXCHANGES):
            giver = int(np.where(weights > lower, gradient, -np.inf).argmax())
            savings = np.where(weights < upper, np.maximum(gradient[giver] - gradient, 0.0), 0.0)
            if savings.max() <= enough or weights[giver] <= lower[giver]:
                break
            bends = np.maximum(2 * (own + own[giver] - 2 * self._column(giver)), 1e-30)
            taker = int((savings**2 / bends).argmax())
            amount = min(
                savings[taker] / bends[taker], weights[giver] - lower[giver], upper[taker] - weights[taker]
            )
            weights[giver] = max(weights[giver] - amount, lower[giver])
            weights[taker] = min(weights[taker] + amount, upper[taker])
            gradient += 2 * amount * (self._column(taker) - self._column(giver))
        return weights

    def _by_duals(self, slope: float, start: Vector, limits: Limits) -> Support:
        """Under groups or turnover even the tangent plane's lowest point needs a solver: use the engine."""
        landscape = self._landscape.with_solver("auto")
        prices = landscape.model.by_objective({"variance": 1.0, "return": slope}, 0.0, "the slope")
        goal = Weighted(prices * landscape.scale)
        task = replace(task_of(landscape, goal), lower=limits[0], upper=limits[1])
        found = optimise(task, start, np.flatnonzero(start))
        return Support(slope, float(found.bound * goal.unit + prices @ landscape.offset), found.weights)
