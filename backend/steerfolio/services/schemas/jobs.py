"""Jobs. A new kind is one line in `KINDS`."""

import operator
from dataclasses import dataclass
from datetime import datetime
from functools import reduce
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self
from uuid import UUID

from pydantic import Field, create_model, model_validator

from steerfolio.market.dataset import Notice
from steerfolio.methods.bayes.posterior import PosteriorPlan
from steerfolio.methods.comparison import ComparisonPlan
from steerfolio.methods.tracing import FrontierPlan
from steerfolio.outcome.backtest import BacktestPlan
from steerfolio.outcome.resample import ResamplePlan
from steerfolio.services.schemas.base import In, Number, Out, Paging, Values
from steerfolio.services.schemas.datasets import DatasetSummary
from steerfolio.services.schemas.options import ExactOptions, Options, options_of
from steerfolio.services.schemas.problems import ProblemIn
from steerfolio.services.schemas.sessions import ObjectiveOut, Window

USUAL_SECONDS, MOST_SECONDS = 7200.0, 86_400.0


@dataclass(frozen=True)
class Kind:
    """Studies are for analysts and admins."""

    options: type[Options]
    study: bool


KINDS = {
    "frontier": Kind(options_of(FrontierPlan), study=True),
    "comparison": Kind(options_of(ComparisonPlan), study=True),
    "posterior": Kind(options_of(PosteriorPlan), study=True),
    "exact": Kind(ExactOptions, study=False),
    "backtest": Kind(options_of(BacktestPlan), study=False),
    "resample": Kind(options_of(ResamplePlan), study=False),
}


class JobIn(In):
    """Long work on a problem, or on the problem of a session."""

    kind: str
    problem: ProblemIn | None = None
    session: UUID | None = Field(None, description="Its problem, solver and scale, in place of `problem`.")
    options: Options
    time_limit: Number = Field(USUAL_SECONDS, gt=0, le=MOST_SECONDS, description="Seconds of running.")

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.problem is None) == (self.session is None):
            raise ValueError("Give either a problem or a session")
        return self


def _request_of(name: str, kind: Kind) -> type[JobIn]:
    own: dict[str, Any] = {
        "kind": (Literal[name], ...),
        "options": (kind.options, Field(default_factory=kind.options)),
    }
    return create_model(f"{name.title()}JobIn", __base__=JobIn, **own)


if TYPE_CHECKING:
    AnyJobIn = JobIn
    KindName = str
else:
    AnyJobIn = Annotated[
        reduce(operator.or_, map(_request_of, KINDS, KINDS.values())), Field(discriminator="kind")
    ]
    KindName = Literal[tuple(KINDS)]


class JobPaging(Paging):
    session: UUID | None = Field(None, description="Only jobs that were started from this session.")
    kind: KindName | None = None


class Parts(Out):
    total: int
    done: int
    combined: int = Field(description="How many the result is made of.")


class Failure(Out):
    code: str = Field(description="Stable, for programs.")
    detail: str = Field(description="The cause, and what to do next.")
    errors: list[dict[str, Any]] = Field([], description="Each cause, as in a refusal.")


class JobContext(Out):
    """What was known at the start."""

    dataset: DatasetSummary
    objectives: list[ObjectiveOut]
    ideal: Values
    nadir: Values
    window: Window | None
    notices: list[Notice]


class JobSummary(Out):
    id: UUID
    kind: str
    state: Literal["queued", "running", "done", "failed", "cancelled"]
    progress: float = Field(description="From 0 to 1.")
    parts: Parts
    error: Failure | None
    session: UUID | None
    dataset: DatasetSummary
    seconds: float = Field(description="The running time so far.")
    time_limit: float
    created_at: datetime
    finished_at: datetime | None


class JobOut(JobContext, JobSummary):
    problem: ProblemIn
    options: dict[str, Any] = Field(description="With the defaults filled in.")
    partial: bool = Field(description="The result is made of only some of the parts.")
    result: dict[str, Any] | None = Field(description="Its fields depend on the kind.")
