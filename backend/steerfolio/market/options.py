"""What the reader is given: files, the corrections that a person made, and the limits of this install."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from steerfolio.market.dataset import Frequency

Decimal = Literal[".", ","]
DateOrder = Literal["day_first", "month_first", "year_first"]
Unit = Literal["fraction", "percent"]
Content = Literal["prices", "closes", "returns", "volumes", "benchmark", "attributes"]
Role = Literal["date", "asset", "price", "close", "return", "volume", "benchmark", "attribute", "ignore"]
RepairKind = Literal["split", "unit_flip", "jump", "stale", "gap"]

# Read by pydantic, so that a misspelt option is refused and not ignored.
_STRICT = {"extra": "forbid"}


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes = field(repr=False)


@dataclass(frozen=True)
class Limits:
    """The most that one upload may hold. Bytes are counted after unpacking."""

    bytes: int = 500_000_000
    assets: int = 20_000
    cells: int = 100_000_000


@dataclass(frozen=True)
class FileOptions:
    """Corrections to how one file is read. Whatever is left unset is worked out from the file.

    `content` says what the numbers of a table are when its headers name only assets. `columns` gives roles by
    header: `price` is the price that returns come from, and `close` the unadjusted price beside it. `asset`
    names the asset of a file that holds one. `table` counts from 1. `missing` lists further texts that mean
    "no value". `short_rows` accepts rows that stop early, and takes the absent fields to be the last ones.
    """

    __pydantic_config__ = _STRICT

    skip: bool = False
    encoding: str | None = None
    separator: str | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    return_unit: Unit | None = None
    table: int | None = None
    content: Content | None = None
    asset: str | None = None
    columns: Mapping[str, Role] = field(default_factory=dict)
    missing: tuple[str, ...] = ()
    short_rows: bool = False


@dataclass(frozen=True)
class AttributeOptions:
    """Which way an attribute is better, and whether its numbers are written in percent."""

    __pydantic_config__ = _STRICT

    better: Literal["high", "low"] | None = None
    unit: Unit | None = None


@dataclass(frozen=True)
class Repair:
    """Mend the faults of one kind: in every asset, in one, or in one on one ISO date."""

    __pydantic_config__ = _STRICT

    kind: RepairKind
    asset: str | None = None
    date: str | None = None


@dataclass(frozen=True)
class ReadOptions:
    """Corrections to a whole upload. An entry of `files` outranks the same option given here."""

    __pydantic_config__ = _STRICT

    files: Mapping[str, FileOptions] = field(default_factory=dict)
    encoding: str | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    return_unit: Unit | None = None
    frequency: Frequency | None = None
    benchmark: str | None = None
    duplicates: Literal["first", "last"] | None = None
    calendar: Literal["all", "shared"] | None = None
    exclude: tuple[str, ...] = ()
    repairs: tuple[Repair, ...] = ()
    attributes: Mapping[str, AttributeOptions] = field(default_factory=dict)
