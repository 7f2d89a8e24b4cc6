"""A posterior as it is handed out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from steerfolio.engine.portfolio import Portfolio
from steerfolio.methods.bayes.pooling import Diagnostics, Moments


@dataclass(frozen=True)
class Holding:
    """An asset's probability of being held, and the moments of its weight."""

    asset: str
    probability: float
    mean: float
    sd: float
    error: float | None


@dataclass(frozen=True)
class MeanPortfolio:
    """The mean of the draws. It holds whatever any draw holds, so it may break the limits on holdings."""

    weights: Mapping[str, float]
    values: Mapping[str, float]
    feasible: bool


@dataclass(frozen=True)
class Posterior:
    """`alpha` is the Pareto weights, and if they are free `densities` has their heights in equal bins.

    `values` are the objectives over the draws, in natural units. An asset is held if it has more than
    `held_above`. `portfolio` is feasible and efficient: the engine's optimum at the mean of `alpha`.
    """

    alpha: Mapping[str, Moments]
    densities: Mapping[str, Sequence[float]]
    values: Mapping[str, Moments]
    assets: Sequence[Holding]
    held_above: float
    mean: MeanPortfolio
    portfolio: Portfolio
    h: float | None
    diagnostics: Diagnostics
    warnings: Sequence[str] = ()
    explanation: Sequence[str] = ()
