"""A second look at a portfolio: what rounding did to it, and where its risk comes from."""

from collections.abc import Mapping

import numpy as np

from steerfolio.methods.breaches import Breach, breaches
from steerfolio.model.estimates import Estimates
from steerfolio.model.model import Model
from steerfolio.model.objectives import Variance
from steerfolio.model.universe import Universe
from steerfolio.outcome.trades import Trades


def after_rounding(model: Model, trades: Trades) -> tuple[dict[str, float] | None, list[Breach]]:
    """The objectives of the invested part, and the limits that the account breaks with its cash counted."""
    weights = {position.asset: position.weight for position in trades.positions if position.weight}
    invested = sum(weights.values())
    return model.values_of({asset: w / invested for asset, w in weights.items()}), breaches(model, weights)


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
