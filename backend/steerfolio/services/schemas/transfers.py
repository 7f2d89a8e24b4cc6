"""A session as a file that another install can import."""

from datetime import UTC, datetime
from typing import Annotated, Literal
from uuid import UUID

from pydantic import AwareDatetime, Field

from steerfolio.services.schemas.base import Count, In, Name, Number, Out
from steerfolio.services.schemas.methods import SolverName
from steerfolio.services.schemas.places import Place
from steerfolio.services.schemas.problems import ProblemIn
from steerfolio.services.schemas.sessions import IterationIn, SessionOut, ShortlistedIn
from steerfolio.services.sessions import MOST_SHORTLISTED
from steerfolio.services.steering import MOST_ITERATIONS

Numbers = dict[str, Number]
Factors = dict[str, Annotated[Number, Field(gt=0)]]
Moment = Annotated[
    AwareDatetime, Field(gt=datetime(2000, 1, 1, tzinfo=UTC), lt=datetime(3000, 1, 1, tzinfo=UTC))
]


class FiledDataset(In):
    name: str
    fingerprint: str = Field(description="SHA-256 of the dataset's content.")
    asset_count: Count
    date_count: Count


class FiledCandidate(In):
    q: Count | None
    weights: Numbers
    values: Numbers
    status: Literal["optimal", "feasible"]
    gap: Number = Field(ge=0)
    solver: Name
    multipliers: Numbers


class FiledIteration(In):
    request: IterationIn | None = Field(description="Null for the first alone.")
    emphasis: Factors
    steps: Factors
    weights: Numbers = Field(alias="lambda")
    reference: Numbers | None
    candidates: list[FiledCandidate] = Field(min_length=1, max_length=9)
    message: str | None
    created_at: Moment


class SessionFile(In):
    format: Literal["steerfolio-session"]
    version: Literal[1]
    name: Name
    dataset: FiledDataset
    problem: ProblemIn
    solver: SolverName
    ideal: Numbers
    nadir: Numbers
    iterations: list[FiledIteration] = Field(min_length=1, max_length=MOST_ITERATIONS)
    shortlist: list[ShortlistedIn] = Field(max_length=MOST_SHORTLISTED)
    decision: Place | None


class ImportQuery(In):
    dry_run: bool = Field(False, description="Check the file, and store nothing.")


class ImportOut(Out):
    dataset: UUID = Field(description="The dataset here that has the file's fingerprint.")
    portfolios: int = Field(description="How many were valued again and held against the limits.")
    largest_difference: float = Field(description="From the file's values, in units of an objective's range.")
    session: SessionOut | None = Field(description="Null in a dry run.")
