"""Solve a convex task on a few assets, price the rest with the duals, add those that help, and repeat."""

from dataclasses import replace

import numpy as np

from steerfolio.arrays import Indices, Mask, Vector
from steerfolio.engine.deadline import seconds_left
from steerfolio.engine.optimum import CERTIFIED, ENTRANTS, FEASIBLE, Optimum
from steerfolio.engine.quadratic import newton
from steerfolio.engine.solvers import answers, general
from steerfolio.engine.task import INSIDE, Task, Written
from steerfolio.errors import SolverError
from steerfolio.model.program import Answer

HELPS = 1e-8  # an asset enters if its reduced cost is below minus this
DUST = 1e-9
ROOMY = 70  # past this size, a working set sheds what it has no use for


def optimise(task: Task, start: Vector, assets: Indices, cutoff: float = np.inf) -> Optimum:
    """The task's optimum over the whole market, starting near `start` with `assets` in the working set.

    It may stop early, with a value of infinity, once it is clear that the goal cannot get below `cutoff`.
    """
    assets = _fundable(task, assets)
    seconds_left()
    if task.space.solver == "auto" and (found := newton(task, start, assets, cutoff)):
        return found
    if found := _generate(task, start, assets, cutoff):
        return found
    # The working set may hold no feasible portfolio although the market does.
    nearest = _generate(replace(task, goal=None), start, assets, np.inf)
    if nearest is not None and nearest.value > FEASIBLE:
        return replace(nearest, miss=nearest.value, value=np.inf)
    for room in (1e-9, 1e-8) if nearest else ():
        assert nearest is not None
        eased = replace(task, slack=max(nearest.value + room, 0.0))
        if found := _generate(eased, nearest.weights, nearest.assets, cutoff):
            return found
    raise SolverError(
        f"The solver {general(task.space.solver)} found no answer that it could certify. "
        "Loosen the tightest limit a little, or make the emphases less extreme."
    )


def _fundable(task: Task, assets: Indices) -> Indices:
    """The allowed ones of `assets`, those that must be held, and enough others to take all the money."""
    inside = task.lower > 0
    inside[assets] |= task.upper[assets] > 0
    short = 1 - task.upper[inside].sum()
    if short > -1e-6:
        others = np.flatnonzero(~inside & (task.upper > 0))
        inside[others[: np.searchsorted(task.upper[others].cumsum(), short + 1e-6) + 1]] = True
    return np.flatnonzero(inside)


def _generate(task: Task, start: Vector, assets: Indices, cutoff: float) -> Optimum | None:
    held = np.flatnonzero(start)
    formulations = [objective.near(held, start[held]) for objective in task.space.model.objectives]
    shed: Mask = np.zeros(len(start), dtype=bool)
    while True:
        written = Written(task, assets, formulations)
        for answer in answers(written.program, task.space.solver):
            found, entrants = _priced(task, written, answer, assets)
            if found.bound > cutoff:
                return replace(found, value=np.inf)
            refined = [formulations[i].refine(assets, found.weights[assets]) for i in written.pricers]
            if len(entrants) or any(refined):
                break
            if _certified(task, found):
                return found
        else:
            return None
        if len(assets) > ROOMY:  # Each asset is shed once at most, so this cannot cycle.
            idle = (found.weights[assets] == 0) & (found.reduced_costs[assets] > 1e-3) & ~shed[assets]
            shed[assets[idle]] = True
            assets = assets[~idle]
        assets = np.union1d(assets, entrants)


def _priced(task: Task, written: Written, answer: Answer, assets: Indices) -> tuple[Optimum, Indices]:
    raw = answer.values[written.x]
    costs = written.reduced_costs(raw, answer.duals)
    outside = np.where(task.upper > 0, costs, 0.0)
    outside[assets] = 0.0
    helpful = np.flatnonzero(outside < -HELPS)
    entrants = helpful[np.argsort(outside[helpful])[: max(ENTRANTS, len(assets) // 3)]]
    weights = np.zeros(len(costs))
    weights[assets] = cleaned(raw, task.lower[assets], task.upper[assets], costs[assets])
    z = task.space.scaled(weights[None])[0]
    value = _miss(task, weights, z) if task.goal is None else task.goal.value(z)
    # At most all the money can move outside, and no better than at the lowest reduced cost.
    bound = answer.bound + float(outside.min())
    multipliers, solver = written.multipliers(answer.duals), general(task.space.solver)
    return Optimum(weights, z, value, bound, costs, multipliers, assets, solver), entrants


def _certified(task: Task, found: Optimum) -> bool:
    closed = found.gap <= CERTIFIED * max(1.0, abs(found.value))
    if task.goal is None:
        return closed or found.value < 0
    return closed and _miss(task, found.weights, found.z) <= task.slack + FEASIBLE


def _miss(task: Task, weights: Vector, z: Vector) -> float:
    """The largest miss of a limit, negative if all are met with room."""
    unfunded = abs(float(weights.sum()) - 1)
    misses = task.region.excess(weights), float((z - task.limits).max()), -INSIDE
    return unfunded + FEASIBLE if unfunded > 1e-11 else max(misses)


def cleaned(raw: Vector, lower: Vector, upper: Vector, reduced_costs: Vector) -> Vector:
    """Weights exactly at the bounds that an interior-point solver only approaches, and summing to 1."""
    reach = np.clip(np.abs(reduced_costs), DUST, 1e-7)
    weights = np.where(raw < lower + reach, lower, np.where(raw > upper - reach, upper, raw))
    rest = 1 - weights.sum()
    free = (weights > lower) & (weights < upper)
    room = upper - weights if rest > 0 else weights - lower
    for movable in (free, weights > 0):
        share = np.minimum(room, weights) * movable
        if share.sum() >= abs(rest) > 0:
            return np.asarray(np.clip(weights + rest * share / share.sum(), lower, upper))
    return weights
