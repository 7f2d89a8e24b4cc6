"""The frontier by a plain grid of weights, whose solutions bunch where the frontier bends."""

import itertools
import math
from collections.abc import Callable

import numpy as np
from scipy.spatial import Delaunay

from steerfolio.arrays import Mask, Matrix
from steerfolio.engine.goals import Weighted
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.methods.frontier import SAME, Frontier, nondominated


def lattice(objectives: int, most: int) -> Matrix:
    """The finest even grid on the simplex that has at most this many points."""
    steps = 1
    while math.comb(steps + objectives, objectives - 1) <= most:
        steps += 1
    bars = np.array(list(itertools.combinations(range(steps + objectives - 1), objectives - 1)))
    return np.asarray((np.diff(bars, prepend=-1, append=steps + objectives - 1) - 1) / steps)


def weight_grid(
    landscape: Landscape, points: int, chosen: Mask, progress: Callable[[float], None]
) -> Frontier:
    grid = lattice(int(chosen.sum()), points)
    solved: list[Portfolio] = []
    for weights in grid @ np.eye(len(chosen))[chosen]:
        solved.append(landscape.optimum(Weighted(weights), solved[-1:]))
        progress(len(solved) / len(grid))
    z = np.array([landscape.point(portfolio.values) for portfolio in solved])
    first = np.array([(np.abs(z - point).max(axis=1) < SAME).argmax() for point in z])
    kept = np.unique(first)
    kept = kept[nondominated(z[kept], SAME)]
    kept = kept[np.argsort(z[kept, chosen.argmax()], kind="stable")]
    number = {old: new for new, old in enumerate(kept.tolist())}
    cells = first[Delaunay(grid[:, :2]).simplices].tolist() if chosen.sum() == 3 else []
    whole = {tuple(sorted(cell)) for cell in cells if len(number.keys() & cell) == 3}
    return Frontier(
        [solved[old] for old in number], [(number[a], number[b], number[c]) for a, b, c in sorted(whole)]
    )
