"""The fast path, for variance beside linear objectives: Newton steps, each a small dense QP for DAQP.

A step makes variance linear where a row bounds it, and puts its curvature in the cost, times its last
multiplier. The answer is trusted only by a bound from weak duality, which takes no word of the solver's.
"""

from dataclasses import dataclass, replace
from functools import cache

import daqp
import numpy as np

from steerfolio.arrays import Indices, Matrix, Vector
from steerfolio.engine.goals import Achievement, Chebyshev, Weighted
from steerfolio.engine.optimum import ENTRANTS, Optimum
from steerfolio.engine.task import Task
from steerfolio.model.objectives import MeanVariance

MOST_STEPS = 40
MOST_ASSETS = 800  # dense steps grow with the cube of this
CLOSED = 1e-10  # the gap, and the miss of any row, at which the steps stop
DRAG = 1e-3  # the curvature that holds the goal's own variables near their last values
FAINT = 1e-5  # where variance does not count, this much of its curvature makes a linear program a QP
CRAMPED = 1e3  # a multiplier above this shows limits with almost no room inside, where steps oscillate
NONE = 1e30  # DAQP's infinity
EQUAL = 5  # DAQP's mark for an equality

_identity = cache(np.eye)


@dataclass(frozen=True, eq=False)
class _Rows:
    """Minimise cost·z + price·v with on_z z + on_v v ≤ bound and v ≥ least, v being the goal's own variables.

    The first `terms` rows are the goal's weighted shortfalls, of which the `q` largest count.
    """

    cost: Vector
    price: Vector
    least: Vector
    on_z: Matrix
    on_v: Matrix
    bound: Vector
    terms: int
    q: int

    @classmethod
    def of(cls, goal: Weighted, limits: Vector) -> "_Rows":
        weights, unit, limited = goal.weights / goal.unit, _identity(len(limits)), limits < np.inf
        if not isinstance(goal, Chebyshev | Achievement):
            none, on_z = weights[:0], unit[limited]
            return cls(weights, none, none, on_z, on_z[:, :0], limits[limited], 0, 0)
        used = weights > 0
        on_z = np.concatenate([(weights * unit)[used], unit[limited]])
        bound = np.concatenate([weights[used] * goal.reference[used], limits[limited]])
        terms, excesses = int(used.sum()), int(used.sum()) * isinstance(goal, Achievement)
        on_v, price = np.zeros((len(bound), 1 + excesses)), np.ones(1 + excesses)
        on_v[:terms, 0], on_v[:excesses, 1:] = -1.0, -unit[:excesses, :excesses]
        price[0] = q = goal.q if isinstance(goal, Achievement) else 1
        least = np.full(len(price), 0.0 if excesses else -NONE)
        return cls(0 * weights, price, least, on_z, on_v, bound, terms, q)

    def sound(self, duals: Vector) -> Vector:
        """Nearby duals for which Σ duals (on_z z − bound) is below the goal wherever z meets its limits."""
        duals = np.maximum(duals, 0.0)
        if self.terms:
            shares = np.minimum(duals[: self.terms], 1.0)
            total = shares.sum()
            # A shortfall that is not clipped at 0 must be counted in full.
            duals[: self.terms] = shares * self.q / max(total, self.q if self.least[0] == 0 else 1e-300)
        return duals


def newton(task: Task, start: Vector, assets: Indices, cutoff: float) -> Optimum | None:
    """As `working_set.optimise`, or None if the task is of another kind or the steps do not settle."""
    form, goal = task.space.model.mean_variance, task.goal
    if form is None or type(goal) not in (Weighted, Chebyshev, Achievement):
        return None
    assert isinstance(goal, Weighted)
    if task.region.constraints.max_turnover is not None:
        return None
    return _Steps(task, goal, form, _Rows.of(goal, task.limits)).run(start, assets, cutoff)


class _Steps:
    def __init__(self, task: Task, goal: Weighted, form: MeanVariance, rows: _Rows) -> None:
        self._task, self._goal, self._form, self._rows = task, goal, form, rows
        self._own = np.zeros(len(rows.price))

    def run(self, start: Vector, assets: Indices, cutoff: float) -> Optimum | None:
        task, rows, place = self._task, self._rows, self._form.place
        curvature = rows.cost[place] or rows.on_z[:, place].max(initial=0.0) / 3 or FAINT
        weights, small = start, None
        for _ in range(MOST_STEPS):
            if len(assets) > MOST_ASSETS or curvature > CRAMPED:
                return None
            small = small or _Small(task, self._form, rows, assets)
            answer = small.step(weights[assets], self._own, curvature)
            if answer is None:
                return None
            x, self._own, duals = answer
            found, miss, entrants = self._judged(small, x, duals)
            if found.bound > cutoff:
                return replace(found, value=np.inf)
            if miss < CLOSED and found.gap < CLOSED * max(1.0, abs(found.value)):
                return found
            weights, curvature = found.weights, max(found.multipliers[place], curvature / 10, FAINT / 100)
            if len(entrants):
                stay = (x > 0) | (found.reduced_costs[assets] < 1e-2) | (len(assets) < 4 * ENTRANTS)
                assets, small = np.sort(np.concatenate([assets[stay], entrants])), None
        return None

    def _judged(self, small: "_Small", x: Vector, duals: Vector) -> tuple[Optimum, float, Indices]:
        """The point with its bound over the market, its largest miss, and the assets that would help."""
        task, form, rows, assets = self._task, self._form, self._rows, small.assets
        region, space, groups = task.region, task.space, len(task.region.levels)
        tolls, prices = np.maximum(duals[1 : 1 + groups], 0.0), rows.sound(duals[1 + groups :])
        multipliers, z = rows.cost + prices @ rows.on_z, small.point(x)
        rates = multipliers / space.scale
        costs = rates @ form.slopes + form.covariance.times(assets, 2 * rates[form.place] * x)
        costs += duals[0] - rates @ small.offset
        excess = rows.on_z @ z - rows.bound
        bound = rows.cost @ z + prices @ excess
        miss = max(abs(x.sum() - 1), excess[rows.terms :].max(initial=0.0))
        if groups:
            over = small.groups @ x - region.levels
            costs += tolls @ region.rows
            bound, miss = bound + tolls @ over, max(miss, over.max())
        # The Lagrangian is convex, so it falls no faster than its tangent: within the bounds on the
        # working set, and by at most all the money outside.
        inside, outside = costs[assets], costs * (task.upper > 0)
        outside[assets] = 0.0
        lowest = outside.min()
        bound += inside @ (np.where(inside > 0, small.lower, small.upper) - x) + lowest
        entrants = np.flatnonzero(outside < -CLOSED / 2) if lowest < -CLOSED / 2 else assets[:0]
        if len(entrants) > (most := max(ENTRANTS, len(assets) // 3)):
            entrants = entrants[np.argpartition(outside[entrants], most)[:most]]
        weights = np.zeros(len(costs))
        weights[assets] = x
        found = Optimum(weights, z, self._goal.value(z), float(bound), costs, multipliers, assets, "daqp")
        return found, miss, entrants


class _Small:
    """The QP on one working set. Its columns are x and v; its rows the budget, the groups and `_Rows`."""

    def __init__(self, task: Task, form: MeanVariance, rows: _Rows, assets: Indices) -> None:
        space, levels, count = task.space, task.region.levels, len(assets)
        self.assets, self._rows, self._place = assets, rows, form.place
        self.lower, self.upper = task.lower[assets], task.upper[assets]
        self._block = form.covariance.block(assets) / space.scale[form.place]
        self._floor = space.offset[form.place] / space.scale[form.place]
        # Weights sum to 1, so a linear objective's offset can go inside, where it cancels before rounding.
        self.offset = space.offset.copy()
        self.offset[form.place] = 0.0
        self._slopes = (form.slopes[:, assets] - self.offset[:, None]) / space.scale[:, None]
        self._first, size = 1 + len(levels), count + len(rows.price)
        self._matrix = np.zeros((self._first + len(rows.bound), size))
        self._matrix[0, :count] = 1.0
        self._matrix[1 : self._first, :count] = self.groups = task.region.rows[:, assets]
        self._matrix[self._first :, count:] = rows.on_v
        self._least = np.full(size + len(self._matrix), -NONE)
        self._most = -self._least
        self._least[:count], self._least[count:size], self._least[size] = self.lower, rows.least, 1.0
        self._most[:count], self._most[size], self._most[size + 1 : size + self._first] = (
            self.upper,
            1,
            levels,
        )
        self._sense = np.zeros(len(self._most), np.intc)
        self._sense[size] = EQUAL

    def point(self, x: Vector) -> Vector:
        z = self._slopes @ x
        z[self._place] = x @ self._block @ x - self._floor
        return z

    def step(self, x: Vector, own: Vector, curvature: float) -> tuple[Vector, Vector, Vector] | None:
        """The next weights and variables of the goal, with the rows' duals."""
        rows, count, size, slopes = self._rows, len(x), len(x) + len(own), self._slopes.copy()
        slopes[self._place] = tangent = 2 * self._block @ x
        if len(rows.bound):
            self._matrix[self._first :, :count] = rows.on_z @ slopes
            below = tangent @ x / 2 + self._floor
            self._most[size + self._first :] = rows.bound + rows.on_z[:, self._place] * below
        square = np.zeros((size, size))
        square[:count, :count] = 2 * curvature * self._block
        diagonal = square.reshape(-1)[:: size + 1]
        diagonal[:count] *= 1 + 1e-13
        diagonal[count:] = DRAG
        cost = np.concatenate([rows.cost @ slopes - square[:count, :count] @ x, rows.price - DRAG * own])
        found, _, status, info = daqp.solve(
            square,
            cost,
            self._matrix,
            self._most,
            self._least,
            self._sense,
            primal_tol=1e-12,
            iter_limit=2000,
        )
        if status < 1:
            return None
        duals = info["lam"]
        return on_bounds(found[:count], duals[:count], self.lower, self.upper), found[count:], duals[size:]


def on_bounds(x: Vector, duals: Vector, lower: Vector, upper: Vector) -> Vector:
    """DAQP's weights, exactly at the bounds that it holds them to."""
    x = np.where((duals < 0) | (x < lower + 1e-12), lower, np.where(duals > 0, upper, np.minimum(x, upper)))
    # What rounding leaves of the money goes to the weight that is farthest from its bounds.
    freest = np.minimum(x - lower, upper - x + 1e-11).argmax()
    if x[freest] > lower[freest]:
        x[freest] = min(max(x[freest] + (1 - x.sum()), lower[freest]), upper[freest])
    return x
