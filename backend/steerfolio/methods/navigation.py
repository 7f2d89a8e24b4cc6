"""Moving along the frontier: drag one objective, go to a point, or look between two portfolios."""

import heapq
import itertools
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from steerfolio.arrays import Indices, Vector
from steerfolio.checks import require
from steerfolio.engine.goals import Chebyshev, Weighted
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.errors import SolverError
from steerfolio.methods.given import Start, as_portfolio
from steerfolio.methods.scalar import Solution, scaled_levels, words
from steerfolio.methods.steering import Step, step_by
from steerfolio.model.program import Program

MOST_BETWEEN = 8
SPARE = 1e-4  # the weight of the sum beside the largest change
LOCK_PLAY = 1e-8  # in ranges: a lock at an objective's best must leave the solver some room
REACHED = 1e-4  # in ranges
STRAIGHT = 4e-3  # in ranges: a piece of a path is split until its middle is this near its chord
LONGEST_PIECE = 0.35  # of a path's span: a longer one may bend both ways and have a straight middle
NARROWEST = 1e-7
MOST_KNOTS = 120
SEARCHED_KNOTS = 16  # under limits on holdings, where each knot is a search


@dataclass(frozen=True)
class Drag:
    """Take one objective to a level. Locked ones get no worse, and the rest share the change evenly."""

    start: Start
    objective: str
    level: float
    locked: Sequence[str] = ()

    def solve(self, landscape: Landscape) -> Solution:
        track = _Track(landscape, as_portfolio(landscape, self.start), self.objective, self.locked)
        level = float(scaled_levels(landscape, {self.objective: self.level}, "the drag")[track.dragged])
        portfolio = track.at(level)
        display = landscape.model.displays[self.objective]
        miss, there = track.level_of(portfolio) - level, display.text(portfolio.values[self.objective])
        locks = f" with {words(landscape, np.isfinite(track.locks))} locked" if self.locked else ""
        message = None
        if miss > REACHED:
            message = f"{display.label} goes no further than {there}{locks}."
        elif miss < -REACHED:
            message = f"{display.label} stops at {there}{locks}: giving up the rest would gain nothing."
        return Solution(portfolio, message=message)


@dataclass(frozen=True)
class GoTo:
    """The efficient portfolio at a point, which names some or all of the objectives."""

    point: Mapping[str, float]

    def solve(self, landscape: Landscape) -> Solution:
        require(self.point, "The point is empty. Give a value for at least one objective.")
        z = scaled_levels(landscape, self.point, "the point")
        goal = Chebyshev(1.0 * np.isfinite(z), np.nan_to_num(z, posinf=0.0))
        return Solution(landscape.optimum(goal), reference=dict(self.point))


@dataclass(frozen=True)
class Between:
    """The efficient portfolio that lies a share of the way from one portfolio to another."""

    first: Start
    second: Start
    share: float = 0.5

    def __post_init__(self) -> None:
        require(0 <= self.share <= 1, f"share is {self.share}. Give a fraction from 0 to 1.")

    def solve(self, landscape: Landscape) -> Solution:
        ends = [as_portfolio(landscape, end) for end in (self.first, self.second)]
        first, second = (landscape.point(end.values) for end in ends)
        # In proportion to the differences, so that the answer stays between the two on every objective.
        weights = 1 / np.maximum(np.abs(second - first), 1e-3)
        goal = Chebyshev(weights / weights.max(), first + self.share * (second - first))
        return Solution(landscape.optimum(goal, ends))


def between(landscape: Landscape, first: Portfolio, second: Portfolio, count: int = 3) -> Step:
    """A step whose candidates are evenly spaced between two portfolios."""
    require(1 <= count <= MOST_BETWEEN, f"count is {count}. Give 1 to {MOST_BETWEEN}.")
    steps = [step_by(landscape, first, Between(first, second, (i + 1) / (count + 1))) for i in range(count)]
    return replace(steps[count // 2], candidates=tuple(step.candidates[0] for step in steps))


@dataclass(frozen=True)
class Path:
    """What `Drag` gives at ascending levels. Between them interpolate linearly; beyond them, clamp.

    That is within 1% of each range of the exact answer, unless `approximate`.
    """

    levels: Sequence[float]
    values: Mapping[str, Sequence[float]]
    approximate: bool


def drag_path(landscape: Landscape, start: Portfolio, objective: str, locked: Sequence[str] = ()) -> Path:
    """Everything that a page needs to preview a drag."""
    model = landscape.model
    track = _Track(landscape, start, objective, locked, effort=0)
    knots, straight = track.knots(SEARCHED_KNOTS if model.region.discrete else MOST_KNOTS)
    levels = sorted(knots, reverse=bool(model.signs[track.dragged] < 0))
    return Path(
        levels=[landscape.natural(np.full(len(model.ids), level))[objective] for level in levels],
        values={id: [knots[level].values[id] for level in levels] for id in model.ids},
        approximate=model.region.discrete or not straight or start.status != "optimal",
    )


@dataclass(frozen=True, eq=False)
class _Shared(Chebyshev):
    """The largest change, and a little of the sum: what one objective cannot use goes to the others."""

    def write(self, program: Program, z: Indices) -> None:
        super().write(program, z)
        program.pay(z, SPARE * self.weights)

    def value(self, z: Vector) -> float:
        return super().value(z) + SPARE * float(self.weights @ z)


class _Track:
    """The curve on the frontier that one drag follows. Levels are in z."""

    def __init__(
        self,
        landscape: Landscape,
        start: Portfolio,
        objective: str,
        locked: Sequence[str],
        effort: int | None = None,
    ) -> None:
        model, here = landscape.model, landscape.point(start.values)
        self._moved = model.by_objective({objective: 1.0}, 0.0, "the drag") > 0
        held = model.by_objective(dict.fromkeys(locked, 1.0), 0.0, "the locks") > 0
        require(objective not in locked, f"{objective} is locked. Unlock it to drag it.")
        require(
            not (held | self._moved).all(),
            "Every other objective is locked. Unlock one, so that it can give.",
        )
        self._landscape, self._start, self._effort = landscape, start, effort
        self._goal = _Shared(np.where(held | self._moved, 0.0, 1.0), here)
        self.dragged, self.locks = int(self._moved.argmax()), np.where(held, here + LOCK_PLAY, np.inf)

    def level_of(self, portfolio: Portfolio) -> float:
        return float(self._landscape.point(portfolio.values)[self.dragged])

    @cached_property
    def _furthest(self) -> Portfolio:
        """The best that the dragged objective can be, with the locks."""
        if np.isinf(self.locks).all():
            return self._landscape.corners[self.dragged]
        goal = Weighted(self._moved.astype(float))
        return self._landscape.minimise(goal, self.locks, [self._start], self._effort) or self._start

    def at(self, level: float, near: Sequence[Portfolio] = ()) -> Portfolio:
        end = self.level_of(self._furthest)
        limits = np.where(self._moved, max(level, end), self.locks)
        near = near or [self._start, self._furthest]
        # At the very end the limits leave one point, which is known, and which a solver may fail to certify.
        with suppress(*([SolverError] if level < end + REACHED else [])):
            return self._landscape.minimise(self._goal, limits, near, self._effort) or self._furthest
        return self._furthest

    def knots(self, most: int) -> tuple[dict[float, Portfolio], bool]:
        """Portfolios by level, the most bent pieces split first; and whether all pieces ended straight."""
        first, here, loosest = self.level_of(self._furthest), self.level_of(self._start), self.at(np.inf)
        knots = {here: self._start}
        if first < here - NARROWEST:
            knots[first] = self.at(first)
        if self.level_of(loosest) > here + NARROWEST:
            knots[self.level_of(loosest)] = loosest
        span = max(knots) - min(knots)
        pieces = [(-np.inf, low, high) for low, high in itertools.pairwise(sorted(knots))]
        while pieces and len(knots) < most:
            _, low, high = heapq.heappop(pieces)
            middle = (low + high) / 2
            knots[middle] = self.at(middle, [knots[low], knots[high]])
            z = [self._landscape.point(knots[level].values) for level in (low, middle, high)]
            bend = float(np.abs(z[1] - (z[0] + z[2]) / 2).max())
            if high - low > NARROWEST and (
                bend > STRAIGHT or high - low > max(LONGEST_PIECE * span, REACHED)
            ):
                heapq.heappush(pieces, (-(bend + 0.01) * (high - low), low, middle))
                heapq.heappush(pieces, (-(bend + 0.01) * (high - low), middle, high))
        return knots, not pieces
