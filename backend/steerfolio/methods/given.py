"""A portfolio that comes from elsewhere, such as a study, taken as it is."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Vector
from steerfolio.checks import listed, require, require_assets, require_share
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.errors import InfeasibleError
from steerfolio.methods.breaches import breaches
from steerfolio.methods.findings import assessed
from steerfolio.methods.scalar import Solution
from steerfolio.model.model import Model

GIVEN = "given"  # in place of a solver's name
ROUNDING = 1e-6  # by which weights may miss their sum
_MOST_TOLD = 4

Start = Portfolio | Mapping[str, float]


@dataclass(frozen=True)
class Given:
    """These weights, if they meet every constraint. The gap bounds what all objectives could gain at once."""

    weights: Mapping[str, float]

    def solve(self, landscape: Landscape) -> Solution:
        weights = _checked(landscape.model, self.weights)
        return Solution(assessed(landscape, weights, np.ones(len(landscape.scale), dtype=bool), GIVEN))


def as_portfolio(landscape: Landscape, start: Start) -> Portfolio:
    return start if isinstance(start, Portfolio) else Given(start).solve(landscape).portfolio


def _checked(model: Model, given: Mapping[str, float]) -> Vector:
    require_assets(given, model.problem.dataset.assets, "the weights")
    for asset, weight in given.items():
        require_share(weight, f"The weight of {asset}")
    total = sum(given.values())
    require(abs(total - 1) <= ROUNDING, f"The weights sum to {total:.8g}. Give weights that sum to 1.")
    allowed = set(model.equal_weights())
    barred = [asset for asset, weight in given.items() if weight and asset not in allowed]
    broken = (
        [("assets", f"It holds {listed(barred)}, which this problem does not allow.")]
        if barred
        else [(breach.limit, breach.message) for breach in breaches(model, given)]
    )
    if broken:
        told = " ".join(text for _, text in broken[:_MOST_TOLD])
        raise InfeasibleError(
            f"This portfolio is outside the limits. {told} Change its weights, or loosen the limits.",
            [{"limit": limit, "message": text} for limit, text in broken],
        )
    weights = model.vector(given)
    # A sum that is 1 but for binary fractions leaves every weight exactly as it came.
    return weights if abs(total - 1) < 1e-12 else weights / total
