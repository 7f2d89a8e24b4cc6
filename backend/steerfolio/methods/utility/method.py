"""The method: check what is asked, find the disagreement point, and choose the way to the most utility."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from steerfolio.arrays import Mask, Vector
from steerfolio.checks import listed, require, require_one_of
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.errors import BadRequestError, InfeasibleError
from steerfolio.methods.scalar import Solution, scaled_levels, words
from steerfolio.methods.utility.ascent import applies, ascend
from steerfolio.methods.utility.conic import maximise
from steerfolio.methods.utility.functions import LeastGain, MeanGain
from steerfolio.methods.utility.start import MATCHED, Start, find_start

Kind = Literal["cobb_douglas", "leontief", "ces"]
Named = Literal["equal_weight", "holdings", "nadir"]
Scale = Literal["range", "raw"]

NEAR_ZERO = 1e-6  # nearer 0 than this, ρ gives Cobb-Douglas to within rounding
STEEPEST = -1e6  # below this, ρ gives Leontief to within rounding
LEAST_LOG = -600.0  # a share of e to this is still above 0


@dataclass(frozen=True)
class Utility:
    """Maximise a utility of the gains over a disagreement point. `rho` and `kappa` are for CES.

    A missing `alpha` is 1, and one of 0 asks only that the objective be no worse.
    """

    utility: Kind = "cobb_douglas"
    alpha: Mapping[str, float] | None = None
    disagreement: Named | Mapping[str, float] = "equal_weight"
    rho: float = -0.5
    kappa: float = 1.0
    scale: Scale = "range"

    def __post_init__(self) -> None:
        require_one_of(self.utility, get_args(Kind), "The utility")
        require_one_of(self.scale, get_args(Scale), "The scale")
        if isinstance(self.disagreement, str):
            require_one_of(self.disagreement, get_args(Named), "The disagreement point")
        require(
            self.rho != 0 and -math.inf < self.rho <= 1,
            f"rho is {self.rho}. Give a number up to 1 other than 0; for 0, choose cobb_douglas.",
        )
        require(0 < self.kappa <= 1, f"kappa is {self.kappa}. Give a number above 0 and up to 1.")
        for id, value in (self.alpha or {}).items():
            require(0 <= value < math.inf, f"alpha for {id} is {value}. Give a number that is 0 or more.")

    def solve(self, landscape: Landscape) -> Solution:
        alpha = landscape.model.by_objective(self.alpha or {}, 1.0, "alpha")
        require(alpha.any(), "Every alpha is 0. Give at least one above 0.")
        reference = self.point(landscape)
        point = landscape.point(reference)
        start = find_start(landscape, point)
        if not start.matched:
            raise _unmatched(landscape, reference, start.balanced)
        portfolio = start.balanced
        if start.improvable.any():
            # The reduced problem: objectives that cannot gain leave the utility, and stay as limits.
            alpha = alpha if alpha[start.improvable].any() else np.ones(len(alpha))
            goal = self.goal(landscape, point, np.where(start.improvable, alpha, 0.0))
            portfolio = _most_utility(landscape, goal, start)
        return Solution(portfolio, reference=reference, message=_outcome(landscape, point, start, portfolio))

    def point(self, landscape: Landscape) -> dict[str, float]:
        """The disagreement point, in natural values."""
        model = landscape.model
        if not isinstance(self.disagreement, str):
            levels = scaled_levels(landscape, self.disagreement, "the disagreement point")
            missing = [id for id, level in zip(model.ids, levels, strict=True) if np.isinf(level)]
            require(
                not missing, f"The disagreement point lacks {listed(missing)}. Give every objective a value."
            )
            return {id: float(self.disagreement[id]) for id in model.ids}
        if self.disagreement == "nadir":
            return landscape.nadir
        weights = (
            model.equal_weights() if self.disagreement == "equal_weight" else model.problem.holdings or {}
        )
        total = sum(weights.values())
        require(total > 0, "There are no holdings to beat. Give holdings, or start from equal weights.")
        values = model.values_of({asset: weight / total for asset, weight in weights.items()})
        if values is None:
            lost = [a for a, weight in weights.items() if weight and model.values_of({a: 1.0}) is None]
            raise BadRequestError(
                f"The holdings cannot be valued, as this problem has no figures for {listed(lost)}. "
                "Remove them from the holdings, or type the values to beat."
            )
        return values

    def goal(self, landscape: Landscape, point: Vector, alpha: Vector) -> MeanGain | LeastGain:
        """The utility over gains in ranges. Raw units only change α, so they are folded into it."""
        used = alpha > 0
        logs = np.log(alpha[used])
        units = np.log(landscape.scale[used]) * (self.scale == "raw")
        if self.utility == "leontief":
            return LeastGain(point, used, _relative(-logs - units))
        if self.utility == "ces" and self.rho < STEEPEST:
            return LeastGain(point, used, _relative(-units))
        rho = self.rho if self.utility == "ces" and abs(self.rho) >= NEAR_ZERO else 0.0
        shares = _relative(logs + rho * units)
        return MeanGain(point, used, shares / shares.sum(), rho)


def _relative(logs: Vector) -> Vector:
    """Numbers over the largest of them, from their logarithms."""
    return np.asarray(np.exp(np.maximum(logs - logs.max(), LEAST_LOG)))


def _most_utility(landscape: Landscape, goal: MeanGain | LeastGain, start: Start) -> Portfolio:
    if isinstance(goal, MeanGain) and landscape.solver == "auto" and applies(landscape, goal):
        climbed = ascend(landscape, goal, start.average)
        if climbed.status == "optimal":
            return climbed
    return maximise(landscape, goal, start.limits, start.balanced)


def _outcome(landscape: Landscape, point: Vector, start: Start, portfolio: Portfolio) -> str | None:
    level: Mask = landscape.point(portfolio.values) > point - MATCHED
    searched, gained = start.balanced.status != "optimal", words(landscape, ~level)
    if not start.improvable.any():
        if searched:
            return "The search found nothing better than the starting portfolio. This one matches it."
        return (
            "The starting portfolio is already efficient: within the limits, every gain costs something else."
        )
    if not start.improvable.all():
        why = "The search found no gain" if searched else "Nothing can be gained"
        return (
            f"{why} on {words(landscape, ~start.improvable)} without a loss elsewhere. "
            f"This portfolio matches the starting one there, and improves on {gained}."
        )
    if level.any():
        return (
            f"This utility puts all the gain into {gained}, "
            f"and only matches the starting portfolio on {words(landscape, level)}."
        )
    return None


def _unmatched(landscape: Landscape, reference: Mapping[str, float], nearest: Portfolio) -> InfeasibleError:
    model = landscape.model
    losses = landscape.point(nearest.values) - landscape.point(reference)
    short = [id for id, loss in zip(model.ids, losses, strict=True) if loss > MATCHED]
    shown = listed(
        f"{display.word} {display.text(nearest.values[id])} against {display.text(reference[id])}"
        for id, display in model.displays.items()
        if id in short
    )
    proven = losses.max() - nearest.gap > 0
    verdict = (
        "The starting portfolio cannot be matched" if proven else "The search found no match for the start"
    )
    return InfeasibleError(
        f"{verdict} within the limits. The nearest has {shown}. Loosen the limits, or start elsewhere.",
        [{"limit": f"disagreement.{id}", "value": reference[id], "mend": nearest.values[id]} for id in short],
    )
