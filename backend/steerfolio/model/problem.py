"""A problem as the investor states it. What can be checked without the data is checked here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, get_args

from steerfolio.checks import require, require_finite, require_one_of, require_positive, require_share
from steerfolio.market.dataset import Dataset

MOST_OBJECTIVES = 8

MeanEstimator = Literal["sample", "bayes_stein", "attribute", "black_litterman"]
CovarianceEstimator = Literal["sample", "ledoit_wolf", "exponential"]
Liquidity = Literal["shares", "value"]
MissingRule = Literal["exclude", "median", "worst"]


@dataclass(frozen=True)
class View:
    """The belief that an asset returns `value`, or beats `versus` by that much."""

    asset: str
    value: float
    versus: str | None = None
    confidence: float = 0.5

    def __post_init__(self) -> None:
        require_finite(self.value, f"The view on {self.asset}")
        require(self.asset != self.versus, f"A view compares {self.asset} with itself. Name another asset.")
        require(0 < self.confidence <= 1, f"Confidence in the view on {self.asset} must be in (0, 1].")


@dataclass(frozen=True)
class Estimator:
    """How means and covariance are estimated. Views, if any, adjust whichever mean is chosen.

    With `yearly`, the views and the values of `mean_attribute` are returns per year, not per return period.
    """

    mean: MeanEstimator = "sample"
    covariance: CovarianceEstimator = "sample"
    half_life: float | None = None
    mean_attribute: str | None = None
    views: Sequence[View] = ()
    yearly: bool = False

    def __post_init__(self) -> None:
        require_one_of(self.mean, get_args(MeanEstimator), "The estimator of means")
        require_one_of(self.covariance, get_args(CovarianceEstimator), "The estimator of covariance")
        require(
            self.half_life is None or (self.covariance == "exponential" and 1 <= self.half_life <= 1e6),
            "half_life is a number of periods, at least 1, and goes with covariance 'exponential'.",
        )
        require(
            self.mean in ("sample", "attribute") if self.mean_attribute else self.mean != "attribute",
            "To take expected returns from an attribute, give mean 'attribute' and its mean_attribute.",
        )


@dataclass(frozen=True)
class Group:
    """Limits on the total weight of listed assets, or of those whose attribute passes a test."""

    name: str
    assets: Sequence[str] | None = None
    attribute: str | None = None
    equals: str | float | None = None
    above: float | None = None
    below: float | None = None
    min: float | None = None
    max: float | None = None

    def __post_init__(self) -> None:
        tested = any(test is not None for test in (self.equals, self.above, self.below))
        require(
            (self.attribute is not None) == tested == (self.assets is None),
            f"Group {self.name} needs either assets, or an attribute with equals, above or below.",
        )
        require((self.min, self.max) != (None, None), f"Group {self.name} limits nothing. Give a min or max.")
        for side in ("min", "max"):
            require_share(getattr(self, side), f"The {side} of group {self.name}")
        for side in ("above", "below"):
            require_finite(getattr(self, side), f"'{side}' of group {self.name}")


@dataclass(frozen=True)
class Constraints:
    """The investor's limits, as fractions of the money invested. All of them hold together."""

    max_weight: float | None = None
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    exclude: Sequence[str] = ()
    groups: Sequence[Group] = ()
    min_assets: int | None = None
    max_assets: int | None = None
    min_position: float | None = None
    max_turnover: float | None = None

    def __post_init__(self) -> None:
        require_share(self.max_weight, "max_weight")
        require_share(self.min_position, "min_position")
        require_positive(self.min_assets, "min_assets")
        require_positive(self.max_assets, "max_assets")
        for asset, (least, most) in self.bounds.items():
            require(0 <= least <= most <= 1, f"The bounds of {asset} must be 0 <= least <= most <= 1.")
        require(0 <= (self.max_turnover or 0) <= 2, "max_turnover counts buys plus sales: give 0 to 2.")
        names = [group.name for group in self.groups]
        require(len(set(names)) == len(names), "Two groups have the same name. Give each its own.")


@dataclass(frozen=True)
class Problem:
    """What to optimise, over which assets and dates, within which limits.

    `missing` says what becomes of an asset that lacks an attribute which the problem uses.
    """

    dataset: Dataset
    objectives: Sequence[str] = ("variance", "return", "illiquidity")
    horizon: int = 1
    start: date | None = None
    end: date | None = None
    assets: Sequence[str] | None = None
    holdings: Mapping[str, float] | None = None
    liquidity: Liquidity = "shares"
    cvar_level: float = 0.95
    estimator: Estimator = Estimator()
    constraints: Constraints = field(default_factory=Constraints)
    missing: MissingRule = "exclude"

    def __post_init__(self) -> None:
        count = len(self.objectives)
        require(2 <= count <= MOST_OBJECTIVES, f"Choose 2 to {MOST_OBJECTIVES} objectives, not {count}.")
        require(len(set(self.objectives)) == count, "An objective is listed twice. List each once.")
        require(self.horizon >= 1, f"horizon is {self.horizon}. Give a number of periods, at least 1.")
        require((self.start or date.min) < (self.end or date.max), "start must come before end.")
        require(0 < self.cvar_level < 1, f"cvar_level is {self.cvar_level}. Give a fraction such as 0.95.")
        require_one_of(self.liquidity, get_args(Liquidity), "liquidity")
        require_one_of(self.missing, get_args(MissingRule), "missing")
        check_holdings(self.holdings or {})


def check_holdings(holdings: Mapping[str, float]) -> None:
    for asset, weight in holdings.items():
        require_share(weight, f"The holding of {asset}")
    total = sum(holdings.values())
    require(total <= 1 + 1e-6, f"Holdings sum to {total:.6g}. Give fractions that sum to at most 1.")
