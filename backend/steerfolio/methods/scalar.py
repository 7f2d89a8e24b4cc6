"""Methods that turn stated preferences into one scalar goal: achievement, weighted sum and bounds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from steerfolio.arrays import Mask, Vector
from steerfolio.checks import listed, require, require_finite, require_positive
from steerfolio.engine.goals import Achievement, Chebyshev, Goal, Weighted
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.errors import InfeasibleError, SolverError

WIDEST_EMPHASES = 1e9
FARTHEST = 1e4  # ranges from the ideal; past this a number was given in the wrong unit


@dataclass(frozen=True)
class Solution:
    """`weights` is λ, per natural unit of each objective. `message` is for what needs explaining."""

    portfolio: Portfolio
    weights: Mapping[str, float] | None = None
    reference: Mapping[str, float] | None = None
    message: str | None = None


class Method(Protocol):
    def solve(self, landscape: Landscape) -> Solution: ...


@dataclass(frozen=True)
class Asf:
    """Minimise the sum of the q largest weighted shortfalls from a reference, by default the ideal."""

    q: int = 1
    emphasis: Mapping[str, float] = field(default_factory=dict)
    reference: Mapping[str, float] | None = None

    def solve(self, landscape: Landscape) -> Solution:
        count = len(landscape.scale)
        require(1 <= self.q <= count, f"q is {self.q}. With {count} objectives, give 1 to {count}.")
        emphasis = emphasis_of(landscape, self.emphasis)
        reference = np.nan_to_num(scaled_levels(landscape, self.reference or {}, "the reference"), posinf=0.0)
        portfolio = achieve(landscape, emphasis, reference, self.q)
        if portfolio is None:
            raise SolverError("The solver found no portfolio. Loosen the tightest limit a little.")
        wished = landscape.ideal | dict(self.reference or {})
        return Solution(
            portfolio, lambda_of(landscape, emphasis), wished, self._outcome(landscape, portfolio)
        )

    def _outcome(self, landscape: Landscape, portfolio: Portfolio) -> str | None:
        if not self.reference:
            return None
        short = (
            landscape.point(portfolio.values)
            > scaled_levels(landscape, self.reference, "the reference") + 1e-6
        )
        if not short.any():
            return "Every wished-for level is met."
        return f"This comes nearest to your wish, but falls short on {words(landscape, short)}."


@dataclass(frozen=True)
class WeightedSum:
    """Minimise the sum of the objectives, each over its range and times its emphasis."""

    emphasis: Mapping[str, float] = field(default_factory=dict)

    def solve(self, landscape: Landscape) -> Solution:
        emphasis = emphasis_of(landscape, self.emphasis, zeros=True)
        return Solution(landscape.optimum(Weighted(emphasis)), lambda_of(landscape, emphasis))


@dataclass(frozen=True)
class Bounded:
    """Optimise one objective, with others no worse than their limits."""

    optimize: str
    limits: Mapping[str, float] = field(default_factory=dict)

    def solve(self, landscape: Landscape) -> Solution:
        goal = Weighted(landscape.model.by_objective({self.optimize: 1.0}, 0.0, "optimize"))
        limits = scaled_levels(landscape, self.limits, "the limits", far_is_fine=True)
        portfolio = landscape.minimise(goal, limits) if limits.min() > -FARTHEST else None
        if portfolio is None:
            raise self._out_of_reach(landscape, limits)
        return Solution(portfolio)

    def _out_of_reach(self, landscape: Landscape, limits: Vector) -> InfeasibleError:
        """Name the limits that conflict, and the nearest levels that can be had."""
        beyond = limits < -1e-9
        limited = beyond if beyond.any() else np.isfinite(limits)
        nearest = landscape.optimum(
            Chebyshev(limited.astype(float), np.where(limited, np.maximum(limits, -1.0), 0.0))
        )
        values = landscape.ideal if beyond.any() else nearest.values
        ids = [id for id, used in zip(landscape.model.ids, limited, strict=True) if used]
        ids = ids if beyond.any() else [id for id in ids if nearest.multipliers[id] > 1e-6] or ids
        asked = listed(f"{id} no worse than {self.limits[id]:.6g}" for id in ids)
        possible = listed(f"{id} {values[id]:.6g}" for id in ids)
        none = "The search found no portfolio" if landscape.model.region.discrete else "There is no portfolio"
        details = [{"limit": f"limits.{id}", "value": self.limits[id], "mend": values[id]} for id in ids]
        return InfeasibleError(f"{none} with {asked}. Loosen the limits: the nearest is {possible}.", details)


def achieve(
    landscape: Landscape,
    emphasis: Vector,
    reference: Vector,
    q: int,
    limits: Vector | None = None,
    near: Sequence[Portfolio] = (),
) -> Portfolio | None:
    """The efficient optimum of the achievement function, with z ≤ limits."""
    balanced = Chebyshev(emphasis, reference)
    goal: Goal = balanced if q == 1 else Achievement(emphasis, reference, q)
    if q == len(emphasis) and not reference.any():  # Nothing is better than the ideal, so no term is clipped.
        goal = Weighted(emphasis)
    found = landscape.minimise(goal, limits, near)
    if (
        found is not None
        and q > 1
        and reference.any()
        and balanced.value(landscape.point(found.values)) < 1e-7
    ):
        # The function is flat beyond an attainable reference. Share out what is to spare evenly.
        return landscape.minimise(balanced, limits, [found, *near]) or found
    return found


def emphasis_of(landscape: Landscape, given: Mapping[str, float], zeros: bool = False) -> Vector:
    for id, value in given.items():
        require_positive(None if zeros and value == 0 else value, f"The emphasis on {id}")
    emphasis = landscape.model.by_objective(given, 1.0, "the emphasis")
    require(emphasis.any(), "Every emphasis is 0. Give at least one above 0.")
    used = emphasis[emphasis > 0]
    require(
        used.min() >= 1 / WIDEST_EMPHASES and used.max() <= WIDEST_EMPHASES,
        f"Give emphases between {1 / WIDEST_EMPHASES:g} and {WIDEST_EMPHASES:g}.",
    )
    return emphasis


def scaled_levels(
    landscape: Landscape, given: Mapping[str, float], what: str, far_is_fine: bool = False
) -> Vector:
    """Natural values as z, infinite for an objective that has none."""
    model = landscape.model
    for id, value in given.items():
        require_finite(value, f"The value for {id} in {what}")
    with np.errstate(over="ignore"):
        z = (model.signs * model.by_objective(given, np.nan, what) - landscape.offset) / landscape.scale
    far = [id for id, level in zip(model.ids, z, strict=True) if abs(level) > FARTHEST]
    require(
        far_is_fine or not far,
        f"In {what}, {listed(far)} is far out of range. Give values per return period: 1% is 0.01.",
    )
    return np.where(np.isnan(z) | (z > FARTHEST), np.inf, z)


def lambda_of(landscape: Landscape, emphasis: Vector) -> dict[str, float]:
    """λ = emphasis / |nadir − ideal|."""
    return by_id(landscape, emphasis / landscape.scale)


def by_id(landscape: Landscape, numbers: Vector) -> dict[str, float]:
    return dict(zip(landscape.model.ids, numbers.tolist(), strict=True))


def words(landscape: Landscape, which: Mask) -> str:
    """Some of the objectives, as a person would list them."""
    displays = landscape.model.displays.values()
    return listed(display.word for display, chosen in zip(displays, which, strict=True) if chosen)
