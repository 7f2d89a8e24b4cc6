"""Reading a dated table into blocks of prices, returns and volumes."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from steerfolio.arrays import Mask, Matrix
from steerfolio.market.cells.containers import Budget
from steerfolio.market.cells.numbers import CURRENCY, from_percent
from steerfolio.market.log import Log
from steerfolio.market.options import Content, DateOrder, Decimal, FileOptions, Role, Unit
from steerfolio.market.tables.blocks import Block, Keep, Kind, pivot
from steerfolio.market.tables.content import (
    RETURN_CODES,
    decide_content,
    decide_return_unit,
    looks_like_one_asset,
)
from steerfolio.market.tables.facts import standard_name
from steerfolio.market.tables.finding import Table
from steerfolio.market.tables.layout import FEW_COLUMNS, Column, Layout, ask_for_price
from steerfolio.market.tables.values import Values, cell_fault, read_values
from steerfolio.market.tables.vocabulary import (
    content_named,
    could_be_ticker,
    field_of,
    key,
    names_other_field,
    scale_named,
    stem_of,
    words_of,
)

_KINDS: dict[Content, Kind] = {"prices": "price", "returns": "return", "closes": "close", "volumes": "volume"}
# CRSP marks a quote midpoint, on a day without trades, with a minus sign. Its returns are fractions.
_CRSP_PRICES = ("prc", "altprc", "dlyprc", "mthprc")
_CRSP_RETURNS = ("ret", "dlyret", "mthret")
_CURRENCY_HEADERS = ("currency", "ccy", "crncy", "curcdd", "wahrung")


@dataclass(frozen=True, eq=False)
class Series:
    """What a dated table gave, and the conventions that it was read by."""

    blocks: list[Block]
    labels: dict[str, dict[str, str]]
    currencies: set[str]
    columns: list[Column]
    decimal: Decimal
    date_order: DateOrder | None
    content: Content | None
    return_unit: Unit | None


def read_series(
    table: Table, layout: Layout, options: FileOptions, keep: Keep, budget: Budget, log: Log
) -> Series:
    values = read_values(table, layout, options, budget, log)
    named = content_named(table.title) or content_named(stem_of(log.file or ""))
    alone = len(values.assets or {column.asset for column in values.columns}) == 1
    is_benchmark = options.content == "benchmark" or (
        options.content is None and named == "benchmark" and alone
    )
    content = _content(table, layout, values, None if named == "benchmark" else named, options, log)
    role: Role = _KINDS[content] if content else "ignore"
    values = replace(values, columns=[replace(column, role=column.role or role) for column in values.columns])
    blocks, unit = _blocks(table, values, options, keep, log)
    log.stop_on_faults()
    if is_benchmark:
        blocks, content = (
            [replace(block, is_benchmark=True) for block in blocks if block.kind == blocks[0].kind],
            "benchmark",
        )
    columns = [replace(column, role=column.role or role) for column in layout.columns]
    labels = _labels(table, values, columns)
    return Series(
        blocks, labels, _currencies(table, columns), columns, values.decimal, values.date_order, content, unit
    )


def _content(
    table: Table, layout: Layout, values: Values, named: Content | None, options: FileOptions, log: Log
) -> Content | None:
    """What the columns hold whose headers name only assets, if there are any."""
    places = [k for k, column in enumerate(values.columns) if column.role is None]
    if not places:
        return None
    columns, percent = [values.columns[k] for k in places], values.percent[:, places]
    content = options.content if options.content in _KINDS else None
    if content is None:
        if names_other_field(stem_of(log.file or "")):
            log.refuse(
                "By its name, the table holds neither closing prices nor returns nor volumes. Leave it out.",
                log.setting("Leave this file out", skip=True),
                log.setting("They are prices", content="prices"),
            )
        numbers = values.numbers[np.ix_(np.lexsort((values.days[:, 0], values.which)), np.array(places))]
        if layout.shape == "wide" and _seem_fields(columns, numbers, named):
            ask_for_price(table, columns, log, or_assets=True)
        mostly_percent = percent.sum() > np.count_nonzero(~np.isnan(numbers)) / 2
        content = "returns" if mostly_percent else decide_content(numbers, named, values.days_apart, log)
    if content != "returns" and percent.any():
        row, column = divmod(int(percent.argmax()), len(places))
        ignore = log.setting("Ignore the column", columns={columns[column].header: "ignore"})
        cell_fault(
            table, row, columns[column], f"A percentage stands among {content}. Remove it.", log, ignore
        )
    return content


def _seem_fields(columns: list[Column], numbers: Matrix, named: Content | None) -> bool:
    """Whether columns that would be taken for assets may be the fields of one."""
    if len(columns) > FEW_COLUMNS:
        return False
    if any(field_of(column.header) and not could_be_ticker(column.header) for column in columns):
        return True
    tickers = all(re.fullmatch(r"[A-Z0-9.^=-]+", column.header) for column in columns)
    return not (tickers and named) and looks_like_one_asset(numbers)


def _blocks(
    table: Table, values: Values, options: FileOptions, keep: Keep, log: Log
) -> tuple[list[Block], Unit | None]:
    """A block for each role and date column, those of the main role first, and the unit of the returns."""
    groups = defaultdict(list)
    for place, column in enumerate(values.columns):
        groups[column.role, values.panels[place]].append(place)
    kinds = {str(kind): kind for kind in _KINDS.values()}
    main = next((kind for kind in kinds.values() if any(kind == role for role, _ in groups)), "price")
    blocks, unit = [], None
    for (role, panel), places in sorted(groups.items(), key=lambda group: group[0][0] != main):
        rows = np.flatnonzero(~np.isnat(values.days[:, panel]))
        if not len(rows):
            continue
        part = np.ix_(rows, np.array(places))
        columns, numbers = [values.columns[k] for k in places], values.numbers[part]
        kind = kinds.get(str(role)) or (
            "return" if main == "return" or np.mean(numbers < 0) > 0.1 else "price"
        )
        if kind == "return":
            numbers[np.isin(numbers, RETURN_CODES) & ~values.percent[part]] = np.nan
            unit = (
                unit
                or options.return_unit
                or _return_unit(table, columns, numbers, values.percent[part], values.days_apart, log)
            )
            numbers = _simple_returns(
                table, columns, numbers, values.percent[part] | (unit == "fraction"), log
            )
        else:
            numbers = _amounts(kind, columns, numbers, table.head[-1] if table.head else [], log)
        if values.assets and role != "benchmark":
            names, which = values.assets, values.which[rows, None]
        else:
            names = [c.asset if c.asset and role != "benchmark" else c.header for c in columns]
            which = np.arange(len(names))[None, :]
        # Repeated rows repeat in every field, so they are reported for the main one only.
        pivoted = pivot(values.days[rows, panel], names, which, numbers, keep, log if role == main else None)
        blocks.append(Block(log.file or "", kind, *pivoted, is_benchmark=role == "benchmark"))
    return blocks, unit


def _field(column: Column) -> str:
    """A column's header, unless that is only the name of its asset."""
    return "" if column.header == column.asset else column.header


def _amounts(kind: Kind, columns: list[Column], numbers: Matrix, headers: list[str], log: Log) -> Matrix:
    """Prices without CRSP's signs, and volumes in shares."""
    fields = [_field(column) for column in columns]
    if kind != "volume":
        signed = [key(field) in _CRSP_PRICES for field in fields]
        return np.where(signed, np.abs(numbers), numbers) if any(signed) else numbers
    if (key(fields[0]) == "成交量" and scale_named(fields[0]) == 1) or "ts_code" in headers:
        log.warn("volume_unit", "Chinese sources often give volumes in lots of 100. They stay as given.")
    if key(fields[0]) in ("vo", "turnoverbyvolume"):
        log.warn("volume_unit", "Datastream gives most volumes in thousands of shares. They stay as given.")
    scales = {field: scale_named(field) for field in set(fields)}
    return numbers * [scales[field] for field in fields] if max(scales.values()) > 1 else numbers


def _told(table: Table, columns: list[Column], log: Log) -> str:
    return " ".join([table.title, stem_of(log.file or ""), _field(columns[0])])


def _return_unit(
    table: Table, columns: list[Column], numbers: Matrix, percent: Mask, days_apart: float, log: Log
) -> Unit:
    """The unit of the cells that have no percent sign."""
    told, unsigned = _told(table, columns, log), numbers[~percent]
    words = set(words_of(told))
    # A workbook shows 2% under a header with "%" and stores 0.02, and pandas' pct_change gives fractions.
    says_percent = "%" in told or bool(words & {"percent", "pct", "prozent"})
    if says_percent and table.grid.separator and "change" not in words:
        return "percent"
    if percent.any() and not np.any(np.abs(unsigned) > 0):
        return "percent"
    if (
        _field(columns[0]).lower() in _CRSP_RETURNS
        and not np.any(unsigned < -1)
        and not np.mean(np.abs(unsigned) > 0.5) > 0.1
    ):
        return "fraction"
    return decide_return_unit(unsigned, days_apart, log)


def _simple_returns(
    table: Table, columns: list[Column], numbers: Matrix, fractions: Mask, log: Log
) -> Matrix:
    if not fractions.all():
        numbers = np.where(fractions, numbers, from_percent(numbers))
    if {"log", "logret", "logreturn", "logreturns"} & set(words_of(_told(table, columns, log))):
        log.warn("log_returns", "The returns are called logarithmic, and were turned into simple returns.")
        return np.expm1(np.minimum(numbers, 100))
    return numbers


def _labels(table: Table, values: Values, columns: list[Column]) -> dict[str, dict[str, str]]:
    """Each asset's last name and sector in a long table. Their columns get the role "attribute"."""
    labels: dict[str, dict[str, str]] = {}
    for place, column in enumerate(columns if values.assets else ()):
        name = standard_name(column.header)
        wanted = name in ("name", "sector") or column.role == "attribute"
        if wanted and column.role in ("ignore", "attribute") and name not in labels:
            last = table.rows[::-1][np.unique(values.which[::-1], return_index=True)[1]]
            texts = table.grid.take(last, [column.index]).to_pylist()
            label = name if name in ("name", "sector") else column.header
            labels[label] = {asset: text for asset, text in zip(values.assets, texts, strict=True) if text}
            columns[place] = replace(column, role="attribute")
    return labels


def _currencies(table: Table, columns: list[Column]) -> set[str]:
    """Those that the table names: by signs on its prices, or in a column."""
    prices = [column.index for column in columns if column.role in ("price", "close")]
    named = [
        column.index
        for column in columns
        if column.role == "ignore" and key(column.header) in _CURRENCY_HEADERS
    ]
    signs = re.findall(CURRENCY, " ".join(table.grid.take(table.rows[[0, -1]], prices).to_pylist()))
    return {*signs, *table.grid.take(table.rows, named).unique().to_pylist()} - {""}
