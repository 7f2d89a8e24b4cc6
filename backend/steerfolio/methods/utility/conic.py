"""The conic path: any utility, objectives and constraints, through the engine."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from steerfolio.arrays import Vector
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.optimum import CERTIFIED
from steerfolio.engine.portfolio import Portfolio
from steerfolio.errors import SolverError
from steerfolio.methods.utility.functions import LeastGain, MeanGain, Tangents

MOST_PLANES = 80
CLOSE = 1e-8  # the planes are refined until they lie this near the mean at their own optimum
FLOOR = 1e-9  # a tangent at a smaller gain is too steep for a solver


def maximise(landscape: Landscape, goal: MeanGain | LeastGain, limits: Vector, known: Portfolio) -> Portfolio:
    """The portfolio of most utility with z ≤ limits, which `known` meets."""
    if isinstance(goal, LeastGain):
        return _found(landscape.minimise(goal, limits, [known]))
    if landscape.solver != "gurobi" and not (landscape.exact and landscape.model.region.discrete):
        with suppress(SolverError):  # These cones can stall where a gain is next to nothing, or ρ extreme.
            return _found(landscape.minimise(goal, limits, [known]))
    return by_tangents(landscape, goal, limits, known)


def by_tangents(landscape: Landscape, goal: MeanGain, limits: Vector, known: Portfolio) -> Portfolio:
    """Kelley's (1960) cutting planes in the space of gains, for solvers with no exponential or power cone."""

    def height(portfolio: Portfolio) -> float:
        return -goal.value(landscape.point(portfolio.values))

    best, ceiling, planes = known, np.inf, goal.shares[None]
    for _ in range(MOST_PLANES):
        roof = Tangents(goal.point, goal.used, planes)
        found = _found(landscape.minimise(roof, limits, [best]))
        z = landscape.point(found.values)
        ceiling = min(ceiling, found.gap - roof.value(z))
        best = found if best is known or height(found) > height(best) else best
        if -roof.value(z) - height(best) <= CLOSE:
            break
        gains = np.maximum(goal.gains(z), FLOOR)
        if gains.min() < 0.01 * (least := goal.gains(landscape.point(known.values)).min()) and goal.rho < 1:
            # At the edge the tangent is all but upright, and cuts off little. Take one from inside as well.
            planes = np.vstack([planes, goal.slopes(gains + least / len(planes) ** 2)])
        planes = np.vstack([planes, goal.slopes(gains)])
    gap = max(ceiling - height(best), 0.0)
    return replace(best, gap=gap, status="optimal" if gap <= 2 * CERTIFIED else "feasible")


def _found(portfolio: Portfolio | None) -> Portfolio:
    if portfolio is None:
        raise SolverError("The solver lost a portfolio that it had found before. Loosen the tightest limit.")
    return portfolio
