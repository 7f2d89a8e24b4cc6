"""What swapping one holding for another asset can gain at most, for all such pairs at once."""

import numpy as np

from steerfolio.arrays import Indices, Matrix
from steerfolio.engine.optimum import Optimum
from steerfolio.engine.task import Task
from steerfolio.model.objectives import Variance


def swap_bounds(task: Task, found: Optimum, held: Indices, entrants: Indices) -> Matrix | None:
    """Lower bounds on the goal's change, a row per leaver and a column per entrant.

    With the multipliers fixed, the Lagrangian is a quadratic whose least value on the new holdings has a
    closed form, and by weak duality bounds the goal there. None if variance gives it no curvature.
    """
    objectives = task.space.model.objectives
    place = next((i for i, objective in enumerate(objectives) if isinstance(objective, Variance)), None)
    if place is None or found.miss or len(held) < 2 or found.multipliers[place] < 1e-6:
        return None
    variance, rate = objectives[place], 2 * found.multipliers[place] / task.space.scale[place]
    assert isinstance(variance, Variance)
    if not variance.strictly_convex(held):
        return None
    # The curvature of the holdings against every asset, and a last row for the budget.
    rows = np.vstack([rate * variance.covariance.rows(held), np.ones(len(found.weights))])
    inverse = np.linalg.inv(np.column_stack([rows[:, held], np.append(np.ones(len(held)), 0.0)]))
    displaced = inverse @ rows[:, entrants]  # by each holding, per unit of an entrant
    novelty = np.maximum(rate * variance.alone()[entrants] - (rows[:, entrants] * displaced).sum(axis=0), 0.0)
    displaced, stiffness = displaced[:-1], 1 / np.diag(inverse)[:-1, None]
    weights, costs = found.weights[held, None], found.reduced_costs
    amount = (stiffness * displaced * weights - costs[entrants]) / (
        novelty + stiffness * displaced**2 + 1e-12
    )
    amount = np.clip(amount, task.region.min_position, task.upper[entrants])
    curved = novelty * amount**2 + stiffness * (weights - displaced * amount) ** 2
    return np.asarray(costs[entrants] * amount - costs[held, None] * weights + curved / 2)
