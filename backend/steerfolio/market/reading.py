"""What the reader answers: the dataset, its warnings, and a preview of how each file was understood."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from steerfolio.market.dataset import Dataset, Frequency, Notice
from steerfolio.market.options import Content, DateOrder, Decimal, Role, Unit

Shape = Literal["wide", "long", "single", "multi_header", "assets_in_rows", "attributes", "moments"]
LeftOutKind = Literal["file", "table", "rows", "column", "asset"]


@dataclass(frozen=True)
class Remedy:
    """One click: merge `options` into the upload's options (objects by key, lists joined) and read again."""

    label: str
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Finding(Notice):
    """A warning about an upload, with what can be done about it."""

    file: str | None = None
    remedies: tuple[Remedy, ...] = ()


@dataclass(frozen=True)
class ColumnPreview:
    header: str
    role: Role
    example: str


@dataclass(frozen=True)
class FilePreview:
    """How one file was read. `name` is its key in `ReadOptions.files`; `columns` may be cut short."""

    name: str
    shape: Shape
    rows: int
    assets: int
    content: Content | None = None
    asset: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    return_unit: Unit | None = None
    table: int = 1
    tables: tuple[str, ...] = ()
    columns: tuple[ColumnPreview, ...] = ()
    column_count: int = 0


@dataclass(frozen=True)
class LeftOut:
    kind: LeftOutKind
    name: str
    reason: str
    file: str | None = None


@dataclass(frozen=True)
class AttributePreview:
    """`unit` is how the file wrote a yield; `known` counts the assets that have a value."""

    name: str
    kind: Literal["number", "text"]
    known: int
    better: Literal["high", "low"] | None = None
    unit: Unit | None = None


@dataclass(frozen=True)
class Chart:
    """An asset's prices (or the growth of 1), thinned to a few dozen points that keep the extremes."""

    asset: str
    dates: tuple[str, ...]
    values: tuple[float | None, ...]


@dataclass(frozen=True)
class Preview:
    """Plain values only, so that it goes into JSON as it is. Assets with warnings are charted first."""

    kind: Literal["prices", "returns", "moments"]
    assets: int
    dates: int
    first_date: str | None
    last_date: str | None
    frequency: Frequency
    has_volumes: bool
    benchmark: str | None
    files: tuple[FilePreview, ...]
    attributes: tuple[AttributePreview, ...]
    left_out: tuple[LeftOut, ...]
    charts: tuple[Chart, ...]


@dataclass(frozen=True, eq=False)
class Reading:
    dataset: Dataset
    warnings: tuple[Finding, ...]
    preview: Preview
