"""A portfolio that comes from elsewhere, such as a study, taken as it is."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Vector
from steerfolio.checks import listed, require, require_assets, require_share
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.errors import InfeasibleError
from steerfolio.methods.findings import assessed
from steerfolio.methods.scalar import Solution
from steerfolio.model.model import Model
from steerfolio.model.region import Region, percent

GIVEN = "given"  # in place of a solver's name
ROUNDING = 1e-6  # by which weights may miss their sum or a limit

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
    weights = model.vector(given)
    breaches = (
        [("assets", f"it holds {listed(barred)}, which this problem does not allow")]
        if barred
        else [*_asset_breaches(model.region, weights), *_shared_breaches(model.region, weights)]
    )
    if breaches:
        raise InfeasibleError(
            f"This portfolio is outside the limits: {listed((text for _, text in breaches), 4)}. "
            "Change its weights, or loosen the limits.",
            [{"limit": limit, "message": text} for limit, text in breaches],
        )
    # A sum that is 1 but for binary fractions leaves every weight exactly as it came.
    return weights if abs(total - 1) < 1e-12 else weights / total


def _asset_breaches(region: Region, weights: Vector) -> Iterator[tuple[str, str]]:
    """Each limit on one asset that the weights break, and how."""
    limits = region.constraints
    for i in np.flatnonzero((weights > 0) | (region.lower > 0)):
        asset, weight = region.assets[i], weights[i]
        if weight > region.upper[i] + ROUNDING:
            limit = "max_weight" if region.upper[i] == limits.max_weight else f"bounds.{asset}"
            yield limit, f"{asset} is {percent(weight)}, above {percent(region.upper[i])}"
        elif weight < region.lower[i] - ROUNDING:
            yield f"bounds.{asset}", f"{asset} is {percent(weight)}, below {percent(region.lower[i])}"
        elif 0 < weight < region.min_position - ROUNDING:
            yield "min_position", f"{asset} is {percent(weight)}, below {percent(region.min_position)}"


def _shared_breaches(region: Region, weights: Vector) -> Iterator[tuple[str, str]]:
    limits, count = region.constraints, np.count_nonzero(weights)
    for group in limits.groups:
        name, members = group.name, region.members[group.name]
        most, least = weights[members.possibly].sum(), weights[members.surely].sum()
        if group.max is not None and most > group.max + ROUNDING:
            yield f"groups.{name}.max", f"{name} is {percent(most)}, above {percent(group.max)}"
        if group.min and least < group.min - ROUNDING:
            yield f"groups.{name}.min", f"{name} is {percent(least)}, below {percent(group.min)}"
    if limits.max_turnover is not None:
        held = np.flatnonzero(weights)
        turnover = region.turnover.values(held, weights[None, held])[0]
        if turnover > limits.max_turnover + ROUNDING:
            yield "max_turnover", f"turnover is {percent(turnover)}, above {percent(limits.max_turnover)}"
    if count > region.max_assets:
        yield "max_assets", f"it holds {count} assets, more than {region.max_assets}"
    if count < region.min_assets:
        yield "min_assets", f"it holds fewer than {region.min_assets} assets"
