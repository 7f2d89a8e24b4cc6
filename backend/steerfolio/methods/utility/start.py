"""Algorithm 2: which objectives can beat the disagreement point, and weights that beat it on all of those."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from steerfolio.arrays import Mask, Vector
from steerfolio.engine.goals import Chebyshev, Weighted
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.errors import SolverError

MATCHED = 1e-6  # the largest loss, in ranges, that counts as none
# Beside the least variance a rounding error e buys √e of another objective, so smaller gains prove nothing.
GAIN = 2e-4


@dataclass(frozen=True, eq=False)
class Start:
    """`balanced` has the largest least gain. If that is a loss, nothing is `matched`.

    `limits` is the disagreement point, eased by rounding so that `balanced` meets it.
    """

    balanced: Portfolio
    matched: bool
    limits: Vector
    improvable: Mask
    average: Vector


def find_start(landscape: Landscape, point: Vector) -> Start:
    """For each objective seek a portfolio better there than `point` and worse nowhere; average them."""
    model, count = landscape.model, len(point)
    balanced = _balanced(landscape, point)
    z = landscape.point(balanced.values)
    matched, limits = bool((z - point).max() <= MATCHED), np.maximum(point, z)
    improvable, found = np.zeros(count, dtype=bool), []
    # `balanced` is efficient, so if it only equals the point there is nothing to seek.
    for j in range(count if matched and (point - z).max() > GAIN else 0):
        witness = _best_in(landscape, j, limits, balanced)
        if point[j] - landscape.point(witness.values)[j] > GAIN:
            improvable[j] = True
            found.append(model.vector(witness.weights))
    return Start(balanced, matched, limits, improvable, np.mean(found or [model.vector(balanced.weights)], 0))


def _balanced(landscape: Landscape, point: Vector) -> Portfolio:
    """Under limits on holdings a rough search will do if it gains everywhere; a verdict needs a full one."""
    goal = Chebyshev(np.ones(len(point)), point)
    found = landscape.optimum(goal, effort=0)
    if found.status == "optimal" or goal.value(landscape.point(found.values)) < -GAIN:
        return found
    own = replace(found, weights=landscape.model.problem.holdings or found.weights)
    return landscape.optimum(goal, [found, own, *landscape.corners])


def _best_in(landscape: Landscape, j: int, limits: Vector, known: Portfolio) -> Portfolio:
    # A search under limits on holdings is dear, and an average of its answers would break those limits.
    if landscape.model.region.discrete and limits[j] - landscape.point(known.values)[j] > GAIN:
        return known
    with suppress(SolverError):  # The limits may leave room for nothing but what is known.
        return landscape.minimise(Weighted(np.eye(len(limits))[j]), limits, [known]) or known
    return known
