"""The limits that a portfolio breaks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from steerfolio.checks import listed
from steerfolio.model.limits import Limit, limits_of
from steerfolio.model.model import Model
from steerfolio.model.region import BINDS, percent


@dataclass(frozen=True)
class Breach:
    """`limit` is its path in the constraints, and `value` the farthest that the portfolio is past it."""

    limit: str
    level: float
    value: float
    message: str


def breaches(model: Model, weights: Mapping[str, float]) -> list[Breach]:
    # A least number of holdings brings a least position with it.
    constraints = replace(model.problem.constraints, min_position=model.region.min_position or None)
    found = []
    for limit in limits_of(constraints):
        side = -1 if "min" in limit.kind else 1
        measured = _measured(model, weights, limit)
        past = {subject: value for subject, value in measured if side * (value - limit.level) > BINDS}
        if past:
            told = listed(f"{subject} is {_amount(limit, value)}" for subject, value in past.items())
            worst = side * max(side * value for value in past.values())
            found.append(
                Breach(limit.path, limit.level, worst, f"{told}, though {limit.words(model.region)}.")
            )
    return found


def turnover(before: Mapping[str, float], after: Mapping[str, float]) -> float:
    """Buys plus sales."""
    return sum(abs(after.get(asset, 0) - before.get(asset, 0)) for asset in {**before, **after})


def _amount(limit: Limit, value: float) -> str:
    return f"{value:g}" if limit.kind.endswith("_assets") else percent(round(value, 6))


def _measured(model: Model, weights: Mapping[str, float], limit: Limit) -> Sequence[tuple[str, float]]:
    """Each thing that a limit applies to, with its amount."""
    match limit.kind:
        case "max_weight" | "min_position":
            return [(asset, weight) for asset, weight in weights.items() if weight]
        case "min_assets" | "max_assets":
            return [("The number of holdings", sum(weight > 0 for weight in weights.values()))]
        case "group_min" | "group_max":
            members = model.region.members[limit.name]
            counted = members.surely if limit.kind == "group_min" else members.possibly
            return [(limit.name, float(model.vector(weights)[counted].sum()))]
        case "max_turnover":
            return [("Turnover", turnover(model.problem.holdings or {}, weights))]
    return [(limit.name, weights.get(limit.name, 0.0))]
