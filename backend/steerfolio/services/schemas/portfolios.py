"""Portfolios and frontiers, and the requests that give one without a session."""

from collections.abc import Mapping
from typing import Literal, Self

from pydantic import Field, field_validator

from steerfolio.engine.portfolio import Portfolio
from steerfolio.market.dataset import Notice
from steerfolio.methods.frontier import MOST_POINTS
from steerfolio.model.model import Model
from steerfolio.services.schemas.base import In, Out, Values
from steerfolio.services.schemas.methods import MethodIn, SolverName
from steerfolio.services.schemas.problems import ProblemIn

Triangle = tuple[int, int, int]


def figures(model: Model, values: Mapping[str, float]) -> Values:
    return {objective: model.displays[objective].figure(value) for objective, value in values.items()}


class Point(Out):
    values: Values = Field(description="By objective, per return period and in the natural sign.")
    figures: Values = Field(description="The same for people: yearly, in percent.")

    @classmethod
    def at(cls, model: Model, values: Mapping[str, float]) -> Self:
        return cls(values=dict(values), figures=figures(model, values))


class PortfolioOut(Point):
    weights: dict[str, float] = Field(description="What is held, largest first. The sum is 1.")
    status: Literal["optimal", "feasible"]
    gap: float = Field(description="Bounds the distance from the optimum, with objectives in units of range.")
    solver: str
    binding: list[str] = Field(description="The limits that bind, in words.")
    multipliers: Values = Field(description="The price of each objective, in units of its range.")

    @classmethod
    def of(cls, model: Model, portfolio: Portfolio) -> Self:
        return cls(
            weights=dict(portfolio.weights),
            values=dict(portfolio.values),
            figures=figures(model, portfolio.values),
            status=portfolio.status,
            gap=portfolio.gap,
            solver=portfolio.solver,
            binding=model.region.binding(model.vector(portfolio.weights)),
            multipliers=dict(portfolio.multipliers),
        )

    def core(self) -> Portfolio:
        return Portfolio(**self.model_dump(exclude={"figures", "binding"}))


class SolveIn(In):
    problem: ProblemIn
    method: MethodIn
    solver: SolverName = "auto"


class SolveOut(Out):
    portfolio: PortfolioOut
    ideal: Values
    nadir: Values
    weights: Values | None = Field(serialization_alias="lambda")
    reference: Values | None
    message: str | None
    notices: list[Notice]


class FrontierIn(In):
    problem: ProblemIn
    points: int = Field(100, strict=True, ge=2, le=MOST_POINTS, description="The most to return.")


class FrontierOut(Out):
    portfolios: list[PortfolioOut] = Field(description="With two objectives, in order along the curve.")
    triangles: list[Triangle] = Field(description="Indices into `portfolios`, with three objectives.")
    notices: list[Notice]


class SurfaceIn(In):
    points: int | None = Field(None, ge=2, le=MOST_POINTS, description="By default, enough to draw.")
    among: list[str] = Field([], description="Two or three of the session's objectives. All by default.")

    @field_validator("among")
    @classmethod
    def _each_once(cls, among: list[str]) -> list[str]:
        if len(set(among)) < len(among):
            raise ValueError("An objective is listed twice. List each once")
        return among


class SurfaceOut(Out):
    """A frontier without weights, light enough to draw."""

    objectives: list[str]
    points: list[Point]
    triangles: list[Triangle]
    gaps: bool = Field(description="Limits on holdings break the frontier up: do not join its points.")
