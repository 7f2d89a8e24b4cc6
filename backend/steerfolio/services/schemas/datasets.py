"""Datasets, their upload, and what the set-up form may offer for one."""

from datetime import date, datetime
from typing import Literal
from uuid import UUID

from pydantic import Field, StrictBool

from steerfolio.market.dataset import Frequency, Notice
from steerfolio.market.reading import Finding, Preview
from steerfolio.services.schemas.base import In, Name, Out, Paging
from steerfolio.services.schemas.problems import ProblemIn


class DatasetFacts(Out):
    simulated: bool = Field(description="The numbers are invented. Say so wherever they are shown.")
    frequency: Frequency
    periods_per_year: float
    asset_count: int
    date_count: int
    start: date | None
    end: date | None
    has_volumes: bool
    warning_count: int


class DatasetSummary(DatasetFacts):
    id: UUID
    name: str
    archived: bool
    created_at: datetime


class DatasetOut(DatasetSummary):
    assets: list[str]
    warnings: list[Notice]


class UploadOut(DatasetFacts):
    """A dataset with the account of how it was read. A dry run has no `id` and no `created_at`."""

    id: UUID | None
    name: str
    archived: bool
    created_at: datetime | None
    assets: list[str]
    warnings: list[Finding]
    preview: Preview


class DatasetPaging(Paging):
    archived: bool = Field(False, description="List archived datasets too.")


class DatasetChange(In):
    name: Name | None = None
    archived: StrictBool | None = None


class TickersIn(In):
    tickers: list[str]
    period: Literal["1y", "2y", "5y", "10y", "max"] = Field("5y", description="Used when no dates are given.")
    start: date | None = None
    end: date | None = None
    interval: Literal["1d", "1wk", "1mo"] = "1d"


class TextFile(Out):
    name: str
    text: str


class TickersOut(Out):
    files: list[TextFile]
    warnings: list[Finding]


class Sample(Out):
    name: str
    description: str


class AssetLabels(Out):
    name: str | None
    sector: str | None


class ObjectiveOffer(Out):
    id: str
    label: str
    description: str
    needs_holdings: bool


class PresetOut(Out):
    id: str
    name: str
    description: str
    problem: ProblemIn


class AttributeRange(Out):
    """A derived attribute has no statistics here, because they depend on the problem's window."""

    name: str
    unit: str
    factor: float = Field(description="A value times this is in `unit`, as people read it.")
    min: float | None = None
    median: float | None = None
    max: float | None = None


class LabelCount(Out):
    value: str
    count: int


class Choices(Out):
    objectives: list[ObjectiveOffer]
    presets: list[PresetOut] = Field(description="Those that the data allow. The first is the default.")
    attributes: list[AttributeRange]
    labels: dict[str, list[LabelCount]]
    assets: dict[str, AssetLabels]
