"""A problem in JSON: the fields of `model.problem`, with an id in place of the dataset."""

from datetime import date
from typing import Self
from uuid import UUID

from pydantic import Field, StrictBool

from steerfolio.market.dataset import Dataset
from steerfolio.model.problem import (
    Constraints,
    CovarianceEstimator,
    Estimator,
    Group,
    Liquidity,
    MeanEstimator,
    MissingRule,
    Problem,
    View,
)
from steerfolio.services.schemas.base import Count, In, Number


class ViewIn(In):
    asset: str
    value: Number = Field(description="The expected return, or the lead over `versus`.")
    versus: str | None = None
    confidence: Number = View.confidence


class EstimatorIn(In):
    mean: MeanEstimator = Estimator.mean
    covariance: CovarianceEstimator = Estimator.covariance
    half_life: Number | None = Field(default=None, description="In periods, for the exponential covariance.")
    mean_attribute: str | None = None
    views: list[ViewIn] = Field(default=[])
    yearly: StrictBool = Field(default=False, description="Views and `mean_attribute` are returns per year.")

    def core(self) -> Estimator:
        return Estimator(**self.stated(views=tuple(View(**view.stated()) for view in self.views)))


class GroupIn(In):
    """Limits on the total weight of listed assets, or of those whose attribute passes a test."""

    name: str
    assets: list[str] | None = None
    attribute: str | None = None
    equals: str | Number | None = None
    above: Number | None = None
    below: Number | None = None
    min: Number | None = None
    max: Number | None = None


class ConstraintsIn(In):
    """Weights are fractions of the money invested."""

    max_weight: Number | None = None
    bounds: dict[str, tuple[Number, Number]] = Field(
        default={}, description="Least and most weight, by asset."
    )
    exclude: list[str] = Field(default=[])
    groups: list[GroupIn] = Field(default=[])
    min_assets: Count | None = None
    max_assets: Count | None = None
    min_position: Number | None = None
    max_turnover: Number | None = Field(default=None, description="Buys plus sales, from `holdings`.")

    def core(self) -> Constraints:
        return Constraints(**self.stated(groups=tuple(Group(**group.stated()) for group in self.groups)))


class ProblemIn(In):
    dataset: UUID
    objectives: list[str] = Field(default=list(Problem.objectives))
    horizon: Count = Field(default=Problem.horizon, description="The periods that one return spans.")
    start: date | None = None
    end: date | None = None
    assets: list[str] | None = None
    holdings: dict[str, Number] | None = Field(
        default=None, description="Weights held now. The rest is cash."
    )
    liquidity: Liquidity = Problem.liquidity
    cvar_level: Number = Problem.cvar_level
    estimator: EstimatorIn = EstimatorIn()
    constraints: ConstraintsIn = ConstraintsIn()
    missing: MissingRule = Field(
        default=Problem.missing, description="For an asset that lacks an attribute in use."
    )

    def core(self, dataset: Dataset) -> Problem:
        estimator, constraints = self.estimator.core(), self.constraints.core()
        return Problem(**self.stated(dataset=dataset, estimator=estimator, constraints=constraints))

    @classmethod
    def of(cls, problem: Problem, dataset_id: UUID) -> Self:
        fields = {name: getattr(problem, name) for name in cls.model_fields}
        return cls.model_validate(fields | {"dataset": dataset_id}, from_attributes=True)
