"""Many weighted sums at once, as a frontier needs them: a small QP each, then one pricing for them all."""

from collections.abc import Sequence

import daqp
import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix, Vector
from steerfolio.engine.deadline import seconds_left
from steerfolio.engine.efficiency import WEIGHED
from steerfolio.engine.optimum import ENTRANTS
from steerfolio.engine.portfolio import Portfolio
from steerfolio.engine.quadratic import CLOSED, EQUAL, NONE, on_bounds
from steerfolio.engine.task import Space
from steerfolio.model.objectives import MeanVariance

ROUNDS = 4


def weighted_optima(
    space: Space, weights: Matrix, near: Sequence[Sequence[Portfolio]]
) -> list[Portfolio | None]:
    """The efficient optimum for each row of weights, starting from the holdings of its `near`.

    None leaves a row to the single solve: it ignores an objective, is off the fast path, or did not settle.
    """
    model, region, found = space.model, space.model.region, dict[int, Portfolio]()
    form, convex = model.mean_variance, region.constraints.max_turnover is None and not region.discrete
    rows = np.flatnonzero(weights.min(axis=1) > WEIGHED * weights.max(axis=1))
    if form is not None and convex and space.solver == "auto" and len(rows):
        inside = np.tile(region.lower > 0, (len(rows), 1))
        for mask, row in zip(inside, rows.tolist(), strict=True):
            mask[model.places(asset for portfolio in near[row] for asset in portfolio.weights)] = True
        for _ in range(ROUNDS):
            seconds_left()
            sums = _Sums(space, form, weights[rows], inside & (region.upper > 0))
            found |= {int(rows[i]): sums.portfolio(i) for i in np.flatnonzero(sums.certified).tolist()}
            entrants = sums.entrants()
            again = ~sums.certified & entrants.any(axis=1)
            rows, inside = rows[again], (inside | entrants)[again]
            if not len(rows):
                break
    return [found.get(row) for row in range(len(weights))]


class _Sums:
    """One round. Each row of `inside` is a working set, and each gap is bounded as in `quadratic`."""

    def __init__(self, space: Space, form: MeanVariance, weights: Matrix, inside: Mask) -> None:
        self._space, self._form, self._weights, region = space, form, weights, space.model.region
        rates = weights / weights.max(axis=1, keepdims=True) / space.scale
        offset = np.where(np.arange(len(space.offset)) == form.place, 0.0, space.offset)
        linear, curvatures = rates @ (form.slopes - offset[:, None]), 2 * rates[:, form.place]
        x, duals = np.zeros(inside.shape), np.zeros((len(inside), 1 + len(region.levels)))
        self._rows = np.vstack([np.ones(inside.shape[1]), region.rows])
        for i, assets in enumerate(mask.nonzero()[0] for mask in inside):
            x[i, assets], duals[i] = self._solved(assets, curvatures[i], linear[i, assets])
        held = np.flatnonzero(x.any(axis=0))
        product = x[:, held] @ form.covariance.rows(held)
        duals[:, 1:] = np.maximum(duals[:, 1:], 0.0)
        costs = linear + curvatures[:, None] * product + duals @ self._rows
        over = x @ self._rows.T - np.append(1.0, region.levels)
        self._outside = np.where(inside | (region.upper == 0), 0.0, costs)
        within = (inside * costs * (x - np.where(costs > 0, region.lower, region.upper))).sum(axis=1)
        self._gaps = np.maximum(within - (duals * over).sum(axis=1) - self._outside.min(axis=1), 0.0)
        self.certified = (self._gaps < CLOSED) & (over.max(axis=1) < CLOSED) & (over[:, 0] > -CLOSED)
        self._x, self._values = x, x @ form.slopes.T
        self._values[:, form.place] = np.maximum((x * product).sum(axis=1), 0.0)

    def _solved(self, assets: Indices, curvature: float, cost: Vector) -> tuple[Vector, Vector]:
        """Weights and the rows' duals. A failure gives no weights, which miss the budget."""
        region, count = self._space.model.region, len(assets)
        lower, upper = region.lower[assets], region.upper[assets]
        most, least = np.concatenate([upper, [1.0], region.levels]), np.full(count + len(self._rows), -NONE)
        sense = np.zeros(len(most), np.intc)
        least[:count], least[count], sense[count] = lower, 1.0, EQUAL
        square, rows = curvature * self._form.covariance.block(assets), self._rows.take(assets, axis=1)
        x, _, status, info = daqp.solve(square, cost, rows, most, least, sense, primal_tol=1e-12)
        if status < 1:
            return np.zeros(count), np.zeros(len(rows))
        return on_bounds(x, info["lam"][:count], lower, upper), info["lam"][count:]

    def entrants(self) -> Mask:
        most = min(ENTRANTS, self._outside.shape[1] - 1)
        return np.asarray(
            self._outside < np.minimum(np.partition(self._outside, most)[:, [most]], -CLOSED / 2)
        )

    def portfolio(self, i: int) -> Portfolio:
        model, weights = self._space.model, self._weights[i].tolist()
        gap, multipliers = float(self._gaps[i]) * max(weights), dict(zip(model.ids, weights, strict=True))
        return Portfolio(
            model.named(self._x[i]), model.natural(self._values[i]), "optimal", gap, "daqp", multipliers
        )
