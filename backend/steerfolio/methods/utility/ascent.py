"""Algorithm 1: projected gradient ascent, where the utility itself keeps every gain positive."""

from collections import deque

import numpy as np

from steerfolio.arrays import Matrix, Vector
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.optimum import CERTIFIED
from steerfolio.engine.portfolio import Portfolio
from steerfolio.engine.working_set import DUST, cleaned
from steerfolio.methods.utility.functions import MeanGain
from steerfolio.methods.utility.simplex import cheapest, only_bounds, project
from steerfolio.model.objectives import Linear, Variance

SOLVER = "projected_gradient"
MOST_STEPS = 1500
MOST_HALVINGS = 40
ARMIJO = 1e-4
MEMORY = 10  # a step must improve on the worst of this many last values (Birgin, Martínez and Raydan 2000)
SETTLED = 1e-7  # the gap, as a part of the mean gain, at which the ascent stops


def applies(landscape: Landscape, goal: MeanGain) -> bool:
    """Whether the utility is a barrier for every gain, all is smooth, and projecting is a closed form."""
    model = landscape.model
    return (
        goal.rho <= 0
        and bool(goal.used.all())
        and all(isinstance(objective, Linear | Variance) for objective in model.objectives)
        and only_bounds(model.region)
        and not model.region.discrete
    )


def ascend(landscape: Landscape, goal: MeanGain, start: Vector) -> Portfolio:
    """Climb from weights whose gains are all positive. The status says whether the top was proven reached."""
    hill, bounds = _Hill(landscape, goal), (landscape.model.region.lower, landscape.model.region.upper)
    weights, (height, slope) = start, hill.at(start)
    heights, stride = deque([height], MEMORY), 1.0
    for count in range(MOST_STEPS):
        if count % 5 == 0 and hill.gap(weights, slope) <= SETTLED * height:
            break
        direction = project(weights + stride * slope, *bounds) - weights
        promise = ARMIJO * float(slope @ direction)
        for share in 0.5 ** np.arange(MOST_HALVINGS):
            height, next_slope = hill.at(weights + share * direction)
            if height >= min(heights) + share * promise:
                break
        else:
            break
        step = share * direction
        bend = float(step @ (slope - next_slope))
        stride = min(float(step @ step) / bend, 1e4) if bend > 0 else 1e4  # Barzilai and Borwein (1988)
        weights, slope = weights + step, next_slope
        heights.append(height)
    return hill.portfolio(weights)


class _Hill:
    """The mean gain as a function of the weights."""

    def __init__(self, landscape: Landscape, goal: MeanGain) -> None:
        self._landscape, self._goal, self._region = landscape, goal, landscape.model.region
        objectives = landscape.model.objectives
        self._curved = [
            (i, each.covariance) for i, each in enumerate(objectives) if isinstance(each, Variance)
        ]
        self._rows: Matrix = np.where(self._region.upper > 0, [each.alone() for each in objectives], 0.0)

    def at(self, weights: Vector) -> tuple[float, Vector]:
        """The height and its gradient. Where a gain is not positive the height is −∞."""
        held, rows = np.flatnonzero(weights), self._rows.copy()
        values = rows @ weights
        for i, covariance in self._curved:
            rows[i] = 2 * covariance.times(held, weights[held])
            values[i] = rows[i] @ weights / 2
        gains = self._goal.gains((values - self._landscape.offset) / self._landscape.scale)
        if gains.min() <= 0:
            return -np.inf, np.zeros(len(weights))
        slope = -(self._goal.slopes(gains) / self._landscape.scale) @ rows
        # Weights sum to 1, so a constant changes nothing. Without it, rounding stays small.
        return self._goal.mean(gains), slope - slope @ weights

    def gap(self, weights: Vector, slope: Vector) -> float:
        """The height is concave, so it can rise no more than its tangent plane does."""
        return float(slope @ (cheapest(-slope, self._region.lower, self._region.upper) - weights))

    def portfolio(self, raw: Vector) -> Portfolio:
        model, (height, slope) = self._landscape.model, self.at(raw)
        weights = cleaned(raw, self._region.lower, self._region.upper, np.full(len(raw), DUST))
        z = self._landscape.scaled(weights[None])[0]
        gap = max(height + self.gap(raw, slope) + self._goal.value(z), 0.0) if height > 0 else np.inf
        return Portfolio(
            weights=model.named(weights),
            values=self._landscape.model.natural(model.minimised(weights[None])[0]),
            status="optimal" if gap <= CERTIFIED * max(height, 0.0) else "feasible",
            gap=gap,
            solver=SOLVER,
            multipliers=dict(zip(model.ids, self._goal.slopes(self._goal.gains(z)).tolist(), strict=True)),
        )
