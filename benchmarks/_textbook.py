"""The textbook way: the whole problem in cvxpy with a dense covariance, built anew for each solve."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import cvxpy as cp
import numpy as np

from benchmarks._common import timed
from steerfolio.arrays import Vector
from steerfolio.engine.goals import Achievement
from steerfolio.engine.landscape import Landscape
from steerfolio.model.objectives import Variance
from steerfolio.model.scenarios import ConditionalValueAtRisk, MeanAbsoluteDeviation


def scaled_objectives(landscape: Landscape, x: Any) -> Sequence[Any]:  # noqa: ANN401
    """The estimates and the scale are taken from the landscape, so neither side's time includes them."""
    terms = []
    for objective, offset, scale in zip(
        landscape.model.objectives, landscape.offset, landscape.scale, strict=True
    ):
        if isinstance(objective, Variance):
            term = cp.quad_form(x, cp.psd_wrap(objective.covariance.block(np.arange(x.size)) / scale))
        elif isinstance(objective, MeanAbsoluteDeviation):  # twice the mean shortfall: one row per date
            term = 2 * cp.mean(cp.pos(x @ (objective.losses / scale)))
        elif isinstance(objective, ConditionalValueAtRisk):
            cutoff = cp.Variable()
            term = cutoff + cp.sum(cp.pos(x @ (objective.losses / scale) - cutoff)) / objective.tail
        else:
            term = objective.alone() / scale @ x
        terms.append(term - offset / scale)
    return terms


def textbook_asf(
    landscape: Landscape, emphasis: Vector, q: int, limits: Vector | None = None, solver: str = "CLARABEL"
) -> Vector:
    """The weights that minimise the achievement function from the ideal, with scaled objectives ≤ limits."""
    region = landscape.model.region
    x, z = cp.Variable(len(region.assets), nonneg=True), cp.Variable(len(emphasis))
    rows = [cp.sum(x) == 1, cp.hstack(scaled_objectives(landscape, x)) <= z]
    rows += [x <= region.upper] if region.upper.min() < 1 else []
    rows += [region.rows @ x <= region.levels] if len(region.levels) else []
    rows += [z[i] <= limit for i, limit in enumerate(() if limits is None else limits) if np.isfinite(limit)]
    cp.Problem(cp.Minimize(cp.sum_largest(cp.multiply(emphasis, z), q)), rows).solve(solver=solver)
    return np.asarray(x.value)


def textbook_step(
    landscape: Landscape,
    start: Mapping[str, float],
    marks: Sequence[str],
    emphasis: Vector,
    ours: Sequence[Mapping[str, float]],
    solver: str,
) -> float:
    """The seconds of a step's solves, one for each q. Each must agree with the values of our candidate."""
    limits, total = np.where(np.array(marks) == "impair", np.inf, landscape.point(start)), 0.0
    for q, values in enumerate(ours, start=1):
        seconds, weights = timed(partial(textbook_asf, landscape, emphasis, q, limits, solver))
        goal = Achievement(emphasis, 0 * emphasis, q)
        difference = goal.value(landscape.point(values)) - goal.value(landscape.scaled(weights[None])[0])
        assert abs(difference) < 1e-5, (marks, q, difference)
        total += seconds
    return total
