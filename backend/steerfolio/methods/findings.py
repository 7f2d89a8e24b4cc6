"""Weights that a study found, as portfolios that say how far they may be from the frontier."""

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix, Vector
from steerfolio.engine.efficiency import WEIGHED
from steerfolio.engine.goals import Chebyshev
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.optimum import CERTIFIED
from steerfolio.engine.portfolio import Portfolio
from steerfolio.engine.search import Search, restricted
from steerfolio.engine.solve import task_of
from steerfolio.engine.working_set import optimise
from steerfolio.errors import SolverError
from steerfolio.plan import Checkpoint

NEIGHBOURS = 2
SWAPS = 12
CROWD = 60  # a solve starts from this many of the largest holdings, as a search may hold every asset


def assessed(landscape: Landscape, weights: Vector, chosen: Mask, solver: str) -> Portfolio:
    """`gap` bounds the share of its range by which every chosen objective could improve at once.

    The bound leaves limits on holdings out, so under them it may be well above the truth.
    """
    model, z = landscape.model, landscape.scaled(weights[None])[0]
    largest = np.argsort(-weights, kind="stable")[: min(np.count_nonzero(weights), CROWD)]
    best = optimise(task_of(landscape, Chebyshev(chosen.astype(float), z)), weights, largest)
    gap = max(-best.bound, 0.0)
    # With a multiplier of zero, that objective alone might still improve.
    proven = gap <= 2 * CERTIFIED and (best.multipliers > WEIGHED).all()
    values = model.natural(model.minimised(weights[None])[0])
    return Portfolio(model.named(weights), values, "optimal" if proven else "feasible", gap, solver)


def polished(landscape: Landscape, front: Matrix, chosen: Mask, checkpoint: Checkpoint) -> Matrix:
    """Each row made efficient on its holdings, or on a neighbour's or swapped ones if those do better."""
    z, better = landscape.scaled(front)[:, chosen], front.copy()
    for row in range(len(front)):
        checkpoint(row / len(front))
        nearest = np.argsort(np.linalg.norm(z - z[row], axis=1), kind="stable")[: 1 + NEIGHBOURS]
        choices = (
            np.unique(front[nearest] > 0, axis=0) if landscape.model.region.discrete else [front[row] > 0]
        )
        for held in choices:
            better[row] = _improved(landscape, better[row], np.flatnonzero(held), chosen)
        # With a row per date, swaps for every point would take longer than the whole study.
        if landscape.model.region.discrete and not landscape.model.by_date:
            better[row] = _swapped(landscape, better[row], chosen)
    return better


def _swapped(landscape: Landscape, weights: Vector, chosen: Mask) -> Vector:
    """Weights that are no worse in any chosen objective, after trying the most promising swaps."""
    goal = Chebyshev(chosen.astype(float), landscape.scaled(weights[None])[0])
    search = Search(task_of(landscape, goal), weights, -np.inf, SWAPS)
    search.consider(frozenset(np.flatnonzero(weights).tolist()))
    search.improve()
    return search.best.weights if search.best is not None and search.best.value < 0 else weights


def _improved(landscape: Landscape, weights: Vector, held: Indices, chosen: Mask) -> Vector:
    """Weights that are no worse in any chosen objective."""
    region = landscape.model.region
    task = task_of(landscape, Chebyshev(chosen.astype(float), landscape.scaled(weights[None])[0]))
    try:
        best = optimise(restricted(task, held) if region.discrete else task, weights, held[:CROWD])
    except SolverError:  # The weights in hand are feasible, and their gap will say how good.
        return weights
    return best.weights if best.value < 0 and region.counts_fit(best.weights) else weights
