"""Make an optimum Pareto optimal: a goal that ignores an objective can leave it worse than it need be."""

from dataclasses import replace

import numpy as np

from steerfolio.engine.goals import Weighted
from steerfolio.engine.optimum import Optimum
from steerfolio.engine.task import Task
from steerfolio.engine.working_set import optimise
from steerfolio.errors import SolverError

WEIGHED = 1e-5  # a multiplier above this shows that the goal cares about the objective
TIED = 1e-6  # an asset with a reduced cost below this may be in another optimum


def efficient(task: Task, found: Optimum) -> Optimum:
    """Of the portfolios that are as good as `found` on every objective, the best in total."""
    multipliers = found.multipliers.tolist()
    least = WEIGHED * max(*multipliers, 1e-2)
    if min(multipliers) > least:  # It minimises a sum with positive weights.
        return found
    weighed = found.multipliers > least
    # By complementary slackness, every other optimum holds only these assets.
    face = (task.upper > 0) & ((found.reduced_costs < TIED) | (found.weights > 0))
    tied = np.flatnonzero(face)
    objectives = task.space.model.objectives
    if len(tied) == 1 or any(objectives[i].strictly_convex(tied) for i in np.flatnonzero(weighed)):
        return found
    total = Weighted(np.ones(len(objectives)))
    second = replace(task, goal=total, limits=found.z + 1e-9, upper=np.where(face, task.upper, 0.0))
    try:
        better = optimise(second, found.weights, np.intersect1d(found.assets, tied))
    except SolverError:
        # The limits leave no room at all. Let them give a little, at a price that only a tie can pay.
        priced = replace(second, goal=Weighted(np.where(weighed, 1.0, WEIGHED)), limits=found.z + 1e-7)
        better = optimise(priced, found.weights, np.intersect1d(found.assets, tied))
    if better.miss or total.value(better.z) > total.value(found.z) - 1e-6:
        return found
    assert task.goal is not None
    return replace(found, weights=better.weights, z=better.z, value=task.goal.value(better.z))
