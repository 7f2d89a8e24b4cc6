"""One goal in, one Pareto optimal portfolio out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from steerfolio.arrays import Indices, Vector
from steerfolio.engine.efficiency import efficient
from steerfolio.engine.goals import Goal
from steerfolio.engine.optimum import CERTIFIED, Optimum
from steerfolio.engine.portfolio import Portfolio
from steerfolio.engine.search import Search, restricted
from steerfolio.engine.task import Space, Task
from steerfolio.engine.working_set import optimise


def task_of(space: Space, goal: Goal, limits: Vector | None = None) -> Task:
    region = space.model.region
    return Task(
        space,
        goal,
        np.full(len(space.scale), np.inf) if limits is None else limits,
        region.lower,
        region.upper,
    )


def default_effort(space: Space) -> int:
    """How many small solves a search may take."""
    return 12 if space.model.by_date else 80


def best(
    task: Task, expected: Vector, assets: Indices, starts: Sequence[Vector], effort: int
) -> Optimum | None:
    """The task's efficient optimum, or None if no portfolio was found within its limits.

    Under limits on holdings it is the best that a search finds, which also tries the holdings of `starts`.
    """
    found = optimise(task, expected, assets)
    if found.miss:
        return None
    found = efficient(task, found)
    if not task.region.discrete or task.region.counts_fit(found.weights):
        return found
    search = Search(task, found.weights, found.bound, effort)
    search.run(found, starts)
    if search.best is None or search.best.miss:
        return None
    return settled(task, search.best, np.array(sorted(search.holdings)), search.bound)


def settled(task: Task, found: Optimum, holdings: Indices, bound: float) -> Optimum:
    """An optimum on fixed holdings, made efficient there, with a bound that holds for all holdings."""
    return replace(efficient(restricted(task, holdings), found), bound=bound)


def portfolio_of(task: Task, found: Optimum) -> Portfolio:
    assert task.goal is not None
    model, unit = task.space.model, task.goal.unit
    return Portfolio(
        weights=model.named(found.weights),
        values=model.natural(model.minimised(found.weights[None])[0]),
        status="optimal" if found.gap <= 2 * CERTIFIED * max(1.0, abs(found.value)) else "feasible",
        gap=found.gap * unit,
        solver=found.solver,
        multipliers=dict(zip(model.ids, (found.multipliers * unit).tolist(), strict=True)),
    )
