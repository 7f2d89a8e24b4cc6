"""Where a search starts when the engine goes first: its solutions, and the assets that look worth trying."""

from collections.abc import Sequence

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix
from steerfolio.engine.goals import Chebyshev
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.engine.solve import task_of
from steerfolio.engine.working_set import optimise
from steerfolio.methods.frontier import adjustable_weights
from steerfolio.methods.repair import Feasible
from steerfolio.plan import Checkpoint, within

RUNNERS_UP = 6  # at each seed, this many assets that the convex optimum does not hold join the search


def seeded_start(
    landscape: Landscape, count: int, chosen: Mask, checkpoint: Checkpoint
) -> tuple[Feasible, Matrix]:
    """The region on a short list of assets, and about `count` solutions as weights over that list."""
    model = landscape.model
    among = [id for id, used in zip(model.ids, chosen, strict=True) if used]
    seeds = adjustable_weights(landscape, count, among, within(checkpoint, 0, 0.7)).portfolios
    feasible = Feasible(landscape, _short_list(landscape, seeds, chosen, within(checkpoint, 0.7, 1)))
    return feasible, np.array([model.vector(seed.weights)[feasible.assets] for seed in seeds])


def _short_list(
    landscape: Landscape, seeds: Sequence[Portfolio], chosen: Mask, checkpoint: Checkpoint
) -> Indices:
    """What is held now or by any solution, and what the convex frontier holds or nearly holds beside each."""
    model, allowed = landscape.model, landscape.model.region.upper > 0
    known = [model.vector(other.weights) for other in (*seeds, landscape.centre, *landscape.corners)]
    listed = np.any([*known, model.region.turnover.holdings], axis=0)
    for done, (seed, weights) in enumerate(zip(seeds, known, strict=False)):
        checkpoint(done / len(seeds))
        goal = Chebyshev(chosen.astype(float), landscape.point(seed.values))
        relaxed = optimise(task_of(landscape, goal), weights, np.flatnonzero(weights))
        outside = np.flatnonzero(allowed & (relaxed.weights == 0))
        listed[relaxed.held] = True
        listed[outside[np.argsort(relaxed.reduced_costs[outside], kind="stable")[:RUNNERS_UP]]] = True
    return np.flatnonzero(listed & allowed)
