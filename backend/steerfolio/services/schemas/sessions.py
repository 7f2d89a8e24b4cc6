"""Sessions and their iterations."""

from datetime import date, datetime
from typing import Literal, Self
from uuid import UUID

from pydantic import Field, model_validator

from steerfolio.checks import require
from steerfolio.market.dataset import Notice
from steerfolio.methods.wishes import Mark, Rule, Wish
from steerfolio.services.schemas.accounts import Owner
from steerfolio.services.schemas.base import LARGEST_COUNT, In, Name, Number, Out, Paging, Values
from steerfolio.services.schemas.datasets import AssetLabels, DatasetSummary
from steerfolio.services.schemas.methods import MethodIn, SolverName
from steerfolio.services.schemas.places import Place
from steerfolio.services.schemas.portfolios import Point, PortfolioOut
from steerfolio.services.schemas.problems import ProblemIn

__all__ = ["Place"]  # It has its own module only because methods name places too.


class PlaceQuery(In):
    iteration: int | None = Field(None, ge=0, le=LARGEST_COUNT)
    candidate: int | None = Field(None, ge=0, le=LARGEST_COUNT)

    def place(self) -> Place | None:
        if self.iteration is None or self.candidate is None:
            require(self.iteration == self.candidate, "Give both iteration and candidate, or neither.")
            return None
        return Place(iteration=self.iteration, candidate=self.candidate)


class IterationIn(In):
    """Where to move from, and either marks or a method."""

    origin: Place = Field(alias="from")
    marks: dict[str, Mark] | None = None
    levels: dict[str, Number] | None = Field(None, description="Improve up to, or worsen down to, a value.")
    step: Number | None = Field(None, description="Above 1. It adapts by itself unless given.")
    rule: Rule | None = Field(None, description="`anchored` unless given.")
    method: MethodIn | None = None

    @model_validator(mode="after")
    def _marks_or_method(self) -> Self:
        if (self.marks is None) == (self.method is None):
            raise ValueError("Give either marks or a method")
        if self.method and (self.levels, self.step, self.rule) != (None, None, None):
            raise ValueError("levels, step and rule go with marks. Leave them out when you give a method")
        if self.marks is not None and self.rule is None:
            self.rule = Wish.rule
        return self

    def wish(self) -> Wish:
        return Wish(**self.model_dump(include={"marks", "levels", "step", "rule"}, exclude_none=True))


class CandidateOut(Out):
    q: int | None
    portfolio: PortfolioOut
    sentence: str | None = Field(description="What changed since the portfolio that the step began from.")
    same_as: int | None = Field(description="The index of an earlier candidate that is identical.")


class IterationOut(Out):
    number: int
    parent: int | None
    origin: Place | None = Field(None, serialization_alias="from")
    marks: dict[str, Mark] | None = None
    levels: Values | None = None
    step: float | None = None
    rule: Rule | None = None
    method: MethodIn | None = None
    weights: Values | None = Field(serialization_alias="lambda")
    reference: Values | None = Field(None, description="The point that the method measured from.")
    candidates: list[CandidateOut]
    message: str | None
    created_at: datetime


class SessionIn(In):
    problem: ProblemIn
    name: Name | None = Field(None, description="The dataset's name unless given.")
    solver: SolverName = "auto"
    forked_from: UUID | None = Field(None, description="The session whose problem this one changes.")


class SessionPaging(Paging):
    shared: bool = Field(False, description="Those that others share with you, in place of your own.")


class SessionChange(In):
    name: Name


class ShortlistedIn(Place):
    name: Name | None = Field(None, description="Such as `Step 2 B`, unless given.")


class ShortlistedOut(Out):
    iteration: int
    candidate: int
    name: str


class ObjectiveOut(Out):
    """A figure is `factor` × value (linear), `factor` × √value (root) or `factor` / value (inverse)."""

    id: str
    label: str
    unit: str
    higher_is_better: bool = Field(description="Of the figure.")
    shape: Literal["linear", "root", "inverse"]
    factor: float


class Window(Out):
    start: date
    end: date
    returns: int


class Scale(Out):
    """Stored with a session, so that its steps stay comparable whatever a later release computes."""

    objectives: list[ObjectiveOut]
    ideal: Values
    nadir: Values
    ideal_figures: Values
    nadir_figures: Values


class Context(Out):
    window: Window | None
    notices: list[Notice]
    equal_weight: Point | None
    holdings: Point | None


class SessionSummary(Out):
    id: UUID
    name: str
    owner: Owner
    created_at: datetime
    updated_at: datetime
    forked_from: UUID | None
    dataset: DatasetSummary
    objectives: list[ObjectiveOut]
    iteration_count: int
    decision: Place | None


class SessionOut(Context, Scale, SessionSummary):
    problem: ProblemIn
    solver: str
    assets: dict[str, AssetLabels] = Field(description="Those that have a name or a sector.")
    iterations: list[IterationOut]
    shortlist: list[ShortlistedOut]
