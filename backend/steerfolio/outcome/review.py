"""What can be said of any portfolio: the limits that it breaks, and where its risk comes from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from steerfolio.checks import listed
from steerfolio.model.estimates import Estimates
from steerfolio.model.limits import Limit, limits_of
from steerfolio.model.model import Model
from steerfolio.model.objectives import Variance
from steerfolio.model.region import BINDS, percent
from steerfolio.model.universe import Universe
from steerfolio.outcome.trades import Trades


@dataclass(frozen=True)
class Breach:
    """`limit` is its path in the constraints, and `value` the farthest that the portfolio is past it."""

    limit: str
    level: float
    value: float
    message: str


def after_rounding(model: Model, trades: Trades) -> tuple[dict[str, float] | None, list[Breach]]:
    """The objectives of the invested part, and the limits that the account breaks with its cash counted."""
    weights = {position.asset: position.weight for position in trades.positions if position.weight}
    invested = sum(weights.values())
    return model.values_of({asset: w / invested for asset, w in weights.items()}), breaches(model, weights)


def breaches(model: Model, weights: Mapping[str, float]) -> list[Breach]:
    found = []
    for limit in limits_of(model.problem.constraints):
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
            held = model.problem.holdings or {}
            return [("Turnover", sum(abs(weights.get(a, 0) - held.get(a, 0)) for a in {*weights, *held}))]
    return [(limit.name, weights.get(limit.name, 0.0))]


def risk_shares(model: Model, weights: Mapping[str, float]) -> dict[str, float]:
    """Each holding's part of the variance, x_i (Qx)_i / x'Qx. They sum to 1, and a hedge's is negative."""
    stated = (objective.covariance for objective in model.objectives if isinstance(objective, Variance))
    covariance = next(stated, None) or Estimates(Universe(model.problem)).covariance
    vector = model.vector(weights)
    held = np.flatnonzero(vector)
    parts = vector[held] * covariance.times(held, vector[held])[held]
    return {
        model.assets[at]: float(part / (parts.sum() or 1.0)) for at, part in zip(held, parts, strict=True)
    }
