"""The anchored rule: weights that pass through the current portfolio, tilted by the marks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from steerfolio.arrays import Mask, Vector
from steerfolio.checks import require
from steerfolio.engine.goals import Chebyshev
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.errors import SolverError
from steerfolio.methods.scalar import achieve, scaled_levels, words
from steerfolio.methods.wishes import Wish
from steerfolio.model.display import sentence

NEAREST = 1e-3  # distances from the ideal are floored here, so that no emphasis is infinite
MARGIN = 1e-8  # limits are this much tighter than "no worse", to take up the solver's rounding
NOISE = 2e-9
MOVED = 1e-4
VISIBLE = 0.02  # a step of factor s should move some objective by this part of its range, times s − 1


def anchor(z: Vector) -> Vector:
    """The emphasis for which the portfolio at z is the q = 1 solution."""
    return 1 / np.maximum(z, NEAREST)


def same(landscape: Landscape, one: Mapping[str, float], other: Mapping[str, float]) -> bool:
    """Whether two portfolios' values cannot be told apart."""
    return bool(np.abs(landscape.point(one) - landscape.point(other)).max() < MOVED)


@dataclass(frozen=True, eq=False)
class Move:
    """A wish, from one portfolio. No answer is worse than `limits` on any objective."""

    landscape: Landscape
    current: Portfolio
    now: Vector
    improve: Mask
    keep: Mask
    emphasis: Vector
    limits: Vector
    aims: Vector
    least: float

    @classmethod
    def of(cls, landscape: Landscape, current: Portfolio, wish: Wish, steps: Vector) -> "Move":
        now = landscape.point(current.values)
        marks = np.array([wish.marks.get(id, "keep") for id in landscape.model.ids])
        improve, impair = marks == "improve", marks == "impair"
        levels = scaled_levels(landscape, wish.levels, "the levels")
        if (wrong := improve & np.isfinite(levels) & (levels >= now)).any():
            require(False, f"The level for {words(landscape, wrong)} is no better than now. Ask for more.")
        if (wrong := impair & (levels < now - MARGIN)).any():
            require(False, f"The level for {words(landscape, wrong)} is better than now. Give a worse one.")
        emphasis = anchor(now) * steps ** (1.0 * improve - impair)
        limits, aims = np.where(impair, np.maximum(levels, now), now), np.where(improve, levels, np.inf)
        least = VISIBLE * (min(float(steps[improve].min()), 2.0) - 1)
        return cls(landscape, current, now, improve, ~improve & ~impair, emphasis, limits, aims, least)

    def candidates(self) -> tuple[list[Portfolio], str | None]:
        """A portfolio for each q, and what needs explaining."""
        if np.isfinite(self.aims).any():
            return self._toward_levels()
        found = self._solve(self.limits, np.zeros(len(self.now)))
        if any(self._gains(other) and self._distance(other) >= self.least for other in found):
            return found, None
        # The weights have little grip here, so test directly whether the wish can be met.
        farthest = self._farthest(self.improve.astype(float))
        room = float((self.now - self._point(farthest))[self.improve].min())
        if room >= MOVED:
            limits = np.where(self.improve, self.now - min(0.99 * room, self.least), self.limits)
            return self._solve(limits, np.zeros(len(self.now)), farthest), None
        if any(map(self._gains, found)):
            return found, self._why(farthest)
        return [self.current] * len(found), self._why(farthest)

    def _toward_levels(self) -> tuple[list[Portfolio], str | None]:
        """Go as far toward the levels as can be, and ask no more of those objectives."""
        aimed = np.isfinite(self.aims)
        way = np.where(aimed, self.now - self.aims, np.inf)
        farthest = self._farthest(1 / way)
        share = float(((self.now - self._point(farthest)) / way)[aimed].min())
        if share < 1 and share * way[aimed].max() < MOVED:
            return [self.current] * len(way), replace(self, improve=aimed)._why(farthest)
        reached = self.now - min(share * (1 - 1e-6), 1.0) * np.where(aimed, way, 0.0)
        limits = np.where(aimed, reached, self.limits)
        found = self._solve(limits, np.where(aimed | self.keep, limits, 0.0), farthest)
        short = (
            f"the level for {words(self.landscape, aimed)} is out of reach: this goes {share:.0%} of the way"
        )
        return found, None if share > 1 - 1e-6 else sentence(short)

    def _solve(self, limits: Vector, reference: Vector, fallback: Portfolio | None = None) -> list[Portfolio]:
        """A q whose solve ends no better than the limits, as it can at an end of the frontier, stays put."""
        fallback, found = fallback or self.current, []
        near = [fallback]
        for q in range(1, len(self.now) + 1):
            try:
                answer = achieve(self.landscape, self.emphasis, reference, q, limits - MARGIN, near)
            except SolverError:
                if self._has_room(limits):
                    raise
                answer = None
            found.append(self._checked(answer, fallback))
            near = [found[-1], fallback]
        return found

    def _has_room(self, limits: Vector) -> bool:
        """Whether any portfolio is clearly inside the limits; where none is, a solver has nothing to hold."""
        limited = np.isfinite(limits)
        goal = Chebyshev(limited.astype(float), np.where(limited, limits, 0.0))
        return goal.value(self._point(self.landscape.optimum(goal, [self.current]))) < -1e-6

    def _farthest(self, direction: Vector) -> Portfolio:
        """The portfolio that improves most along a direction."""
        limits = np.where(direction > 0, np.inf, self.limits)
        try:
            found = self.landscape.minimise(Chebyshev(direction, self.now), limits - MARGIN, [self.current])
        except SolverError:
            if self._has_room(limits):
                raise
            found = None
        return self._checked(found, self.current)

    def _checked(self, answer: Portfolio | None, fallback: Portfolio) -> Portfolio:
        if answer is None or (self._point(answer) > self.limits + NOISE).any():
            return fallback
        return answer

    def _why(self, farthest: Portfolio) -> str:
        landscape, wanted = self.landscape, words(self.landscape, self.improve)
        if (best := self.improve & (self.now < MOVED)).any():
            verb = "is" if best.sum() == 1 else "are"
            return sentence(f"{words(landscape, best)} {verb} already at the best that your limits allow")
        cannot = f"{wanted} cannot improve{' together' * int(self.improve.sum() > 1)} from here"
        if landscape.model.region.discrete and farthest.status != "optimal":
            cannot += ", as far as the search can tell"
        held = ~self.improve & np.isfinite(self.limits)
        enough = np.array([held[i] and self._frees(np.arange(len(held)) == i) for i in range(len(held))])
        if enough.any():
            return sentence(
                f"{cannot}: {words(landscape, enough).replace(' and ', ' or ')} would have to give"
            )
        if held.sum() > 1 and self._frees(held):
            return sentence(f"{cannot}: several of {words(landscape, held)} would have to give")
        return sentence(f"{cannot}, whatever else gives: one of them would have to give to the other")

    def _frees(self, released: Mask) -> bool:
        """Whether the wish could be met if these objectives gave way too."""
        farthest = replace(self, limits=np.where(released, np.inf, self.limits))._farthest(
            self.improve.astype(float)
        )
        return bool((self.now - self._point(farthest))[self.improve].min() >= MOVED)

    def _point(self, portfolio: Portfolio) -> Vector:
        return self.landscape.point(portfolio.values)

    def _gains(self, portfolio: Portfolio) -> bool:
        return bool((self.now - self._point(portfolio))[self.improve].max() >= MOVED)

    def _distance(self, portfolio: Portfolio) -> float:
        return float(np.abs(self._point(portfolio) - self.now).max())
