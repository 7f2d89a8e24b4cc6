"""The frontier by adjustable weights: split the simplex of weights where its solutions lie farthest apart."""

import bisect
import heapq
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix, Vector
from steerfolio.checks import require
from steerfolio.engine.goals import Chebyshev, Weighted
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.engine.sums import weighted_optima
from steerfolio.errors import SolverError

MOST_POINTS = 5000
SAME = 1e-5  # points nearer than this, in ranges, are one
LEAST_EDGE = 1e-4
AT_ONCE = 48  # the longest edges are solved together, ahead of their turns
OFF_CENTRE = 0.48  # on a flat face, the exact middles of two edges can coincide
UNEVEN = 0.8  # a split of the rim must leave no part longer than this share of the edge
ASIDE = 0.2  # how far from an inner edge's middle its split may lie, as a share of its length

Spot = list[float]  # z, as plain numbers: arrays this short cost more than the arithmetic


@dataclass(frozen=True)
class Frontier:
    """Two objectives give portfolios in order along the curve; with three, triangles join them."""

    portfolios: Sequence[Portfolio]
    triangles: Sequence[tuple[int, int, int]]


def points_to_draw(landscape: Landscape, objectives: int) -> int:
    """Enough points for a smooth picture, or fewer where each is dear."""
    discrete = landscape.model.region.discrete
    if landscape.model.by_date:
        return 25 if objectives == 2 and not discrete else 50
    if discrete:  # drawn as separate points
        return 70
    return 80 if objectives == 2 else 300


def adjustable_weights(
    landscape: Landscape,
    points: int,
    among: Sequence[str] | None = None,
    progress: Callable[[float], None] | None = None,
) -> Frontier:
    """Up to `points` efficient portfolios, spread over the frontier of all objectives or of `among`."""
    ids = landscape.model.ids
    chosen = landscape.model.by_objective(dict.fromkeys(among or ids, 1.0), 0.0, "the frontier") > 0
    count = int(chosen.sum())
    require(count >= 2, "A frontier needs at least two different objectives.")
    require(count <= points <= MOST_POINTS, f"points is {points}. Give {count} to {MOST_POINTS}.")
    mesh = _Mesh(landscape, chosen)
    for _ in range(3 * points):  # A split may find only a point that is already there.
        if len(mesh.portfolios) == points or not mesh.split_longest():
            break
        if progress is not None:
            progress(len(mesh.portfolios) / points)
    return mesh.frontier()


def nondominated(points: Matrix, tolerance: float = 0.0) -> Mask:
    """Which rows no other row matches everywhere and beats somewhere by more than the tolerance."""
    return np.array(
        [not ((points <= z).all(axis=1) & (points < z - tolerance).any(axis=1)).any() for z in points]
    )


def _shortens(a: Spot, b: Spot, z: Spot) -> bool:
    return max(math.dist(a, z), math.dist(b, z)) <= UNEVEN * math.dist(a, b)


def _halves(a: Spot, b: Spot, z: Spot) -> bool:
    middle = [(one + other) / 2 for one, other in zip(a, b, strict=True)]
    return math.dist(z, middle) < ASIDE * math.dist(a, b)


class _Mesh:
    """Solutions joined as their weights are. Splitting an edge joins its middle to the ends' common
    neighbours, so the simplices are always the cliques of the graph."""

    def __init__(self, landscape: Landscape, chosen: Mask) -> None:
        self._landscape, self._chosen = landscape, chosen
        self.portfolios: list[Portfolio] = []
        self._z: list[Spot] = []
        self._by_total: list[tuple[float, int]] = []
        self._weights: list[Vector] = []
        self._neighbours: list[set[int]] = []
        self._queue: list[tuple[float, int, int]] = []
        self._ahead: dict[tuple[int, int], tuple[Vector, Portfolio | None]] = {}
        ends = [(self._corner(i), np.eye(len(chosen))[i]) for i in np.flatnonzero(chosen).tolist()]
        corners = {self._add(corner, self._spot(corner), weights) for corner, weights in ends}
        for a, b in itertools.combinations(sorted(corners), 2):
            self._join(a, b)

    def _corner(self, i: int) -> Portfolio:
        """The objective's best. Among some of the objectives, its ties are broken by those alone."""
        landscape, corner = self._landscape, self._landscape.corners[i]
        if self._chosen.all() or landscape.model.objectives[i].strictly_convex(self._held(corner)):
            return corner
        limits = np.where(np.arange(len(self._chosen)) == i, landscape.point(corner.values) + 1e-7, np.inf)
        return landscape.minimise(Weighted(self._chosen.astype(float)), limits, [corner], effort=0) or corner

    def _held(self, portfolio: Portfolio) -> Indices:
        return np.flatnonzero(self._landscape.model.vector(portfolio.weights))

    def _spot(self, portfolio: Portfolio) -> Spot:
        return list((self._landscape.point(portfolio.values) * self._chosen).tolist())

    def _twin(self, z: Spot) -> int | None:
        first, last = (bisect.bisect(self._by_total, (sum(z) + side * SAME * len(z), 0)) for side in (-1, 1))
        near = (other for _, other in self._by_total[first:last])
        return min((i for i in near if np.abs(np.subtract(self._z[i], z)).max() < SAME), default=None)

    def _add(self, portfolio: Portfolio, z: Spot, weights: Vector) -> int:
        count = len(self.portfolios)
        if (twin := self._twin(z)) is not None:
            return twin
        self._z.append(z)
        bisect.insort(self._by_total, (sum(z), count))
        self.portfolios.append(portfolio)
        self._weights.append(weights / weights.sum())
        self._neighbours.append(set())
        return count

    def _join(self, a: int, b: int, urgency: float = np.inf) -> None:
        self._neighbours[a].add(b)
        self._neighbours[b].add(a)
        heapq.heappush(self._queue, (-min(math.dist(self._z[a], self._z[b]), urgency), a, b))

    def split_longest(self) -> bool:
        if not self._queue or -self._queue[0][0] < LEAST_EDGE:
            return False
        if self._queue[0][1:] not in self._ahead:
            self._solve_ahead()
        rank, a, b = heapq.heappop(self._queue)
        try:
            between = self._between(a, b)
        except SolverError:  # The edge stays long; every point that is shown was still certified.
            return True
        middle = len(self.portfolios)
        # Nothing new lies between the ends of a gap, such as limits on holdings leave.
        if self._add(*between) == middle:
            common = self._neighbours[a] & self._neighbours[b]
            self._neighbours[a].remove(b)
            self._neighbours[b].remove(a)
            # Across a bay of the rim splits do not shorten edges, and would take the whole budget.
            astray = len(common) > 1 and not _halves(self._z[a], self._z[b], self._z[middle])
            stuck = astray or math.dist(self._z[a], self._z[b]) > -1.01 * rank
            urgency = -0.7 * rank if stuck else np.inf
            for other in sorted(common | {a, b}):
                self._join(middle, other, urgency)
        return True

    def _solve_ahead(self) -> None:
        """Solve for the weights at which an edge's ends tie, which reach farthest beyond their chord."""
        longest = heapq.nsmallest(AT_ONCE, self._queue)
        edges = [(a, b) for _, a, b in longest if (a, b) not in self._ahead]
        first, second = np.array([[self._weights[end] for end in edge] for edge in edges]).swapaxes(0, 1)
        chords = np.array([self._z[b] for _, b in edges]) - [self._z[a] for a, _ in edges]
        lead, lag = (np.maximum((side * chords).sum(axis=1, keepdims=True), 0.0) for side in (first, -second))
        share = np.divide(lead, lead + lag, out=np.full_like(lead, 0.5), where=lead + lag > 0)
        weights = (1 - share) * first + share * second
        near = [[self.portfolios[end] for end in edge] for edge in edges]
        found = weighted_optima(self._landscape, weights, near)
        self._ahead.update(zip(edges, zip(weights, found, strict=True), strict=True))

    def _between(self, a: int, b: int) -> tuple[Portfolio, Spot, Vector]:
        landscape, near = self._landscape, [self.portfolios[a], self.portfolios[b]]
        weights, found = self._ahead.pop((a, b))
        found = found or landscape.optimum(Weighted(weights), near, effort=0)
        z = self._spot(found)
        # The rim may bend as it likes. Inside, a point far from the edge's middle would fold the surface.
        fits = _shortens if np.count_nonzero(weights) == 2 else _halves
        if self._twin(z) is None and fits(self._z[a], self._z[b], z):
            return found, z, weights
        # On a flat face solutions jump between its corners. Take their mixture, pushed onto the frontier.
        used = (self._weights[a] + self._weights[b] > 0).astype(float)
        middle = self._z[a] + OFF_CENTRE * np.subtract(self._z[b], self._z[a])
        mixed = landscape.optimum(Chebyshev(used, middle), near, effort=0)
        multipliers = landscape.model.by_objective(mixed.multipliers, 0.0, "the multipliers")
        return mixed, self._spot(mixed), used * (multipliers + 1e-12)

    def frontier(self) -> Frontier:
        z = np.array(self._z)
        # A search is not exact, so under limits on holdings one point may beat another.
        kept = (
            np.flatnonzero(nondominated(z, SAME))
            if self._landscape.model.region.discrete
            else np.arange(len(z))
        )
        if self._chosen.sum() == 2:
            kept = kept[np.argsort(z[kept, self._chosen.argmax()], kind="stable")]
        number = {old: new for new, old in enumerate(kept.tolist())}
        triangles = [
            (number[a], number[b], number[c])
            for a in (number if self._chosen.sum() == 3 else ())
            for b, c in itertools.combinations(sorted(self._neighbours[a] & number.keys()), 2)
            if a < b and c in self._neighbours[b]
        ]
        return Frontier([self.portfolios[old] for old in number], triangles)
