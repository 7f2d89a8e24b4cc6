"""The role of each column of a dated table, and with that the table's shape."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from steerfolio.market.cells.numbers import distinct, is_missing, is_number
from steerfolio.market.log import Log, quoted
from steerfolio.market.options import FileOptions, Role
from steerfolio.market.reading import Shape
from steerfolio.market.tables.finding import Table
from steerfolio.market.tables.headers import Headers, read_headers
from steerfolio.market.tables.vocabulary import (
    Field,
    asset_named,
    asset_rank,
    calendar_part,
    could_be_ticker,
    field_of,
    key,
)

VALUE_ROLES: tuple[Role, ...] = ("price", "close", "return", "volume", "benchmark")
FEW_COLUMNS = 14
_MOST_CHOICES = 12
_NARROW = 80
_UNNAMED_VALUES = re.compile(r"values?|wert|valor|valeur|level|obsvalue|0|")
_IDENTIFIER = re.compile(r"(?i:[ _.](id|code|key|no|number))$|[a-z](Id|ID|Code)$")
_ADJUSTING = re.compile(r"adj|ajust|bereinigt|ajexdi|cfacpr|split.?(factor|ratio|coef)|复权", re.IGNORECASE)
_COUNTER = re.compile(r"unnamed\d+|index|row|nr?|no|")


@dataclass(frozen=True)
class Column:
    """`role` is None for numbers that the header does not explain. `asset` is None in a long table."""

    index: int
    header: str
    role: Role | None
    asset: str | None = None


@dataclass(frozen=True)
class Layout:
    shape: Shape
    columns: list[Column]
    width: int


def find_layout(table: Table, options: FileOptions, log: Log) -> Layout:
    headers = read_headers(table)
    columns = [
        Column(index, text or f"column {index + 1}", "date" if index in table.date_columns else None)
        for index, text in enumerate(headers.texts)
        if index < headers.width or table.grid.separator is None
    ]
    several = headers.assets is not None and len(set(headers.assets) - {""}) > 1
    asset_column = None if several else _asset_column_of(table, headers, options)
    given = set(options.columns.values()) - {"date", "ignore", "benchmark"}
    as_fields = (
        options.asset or (len(columns) <= FEW_COLUMNS and len(given) > 1) or _has_one_value(headers, table)
    )
    if asset_column is not None:
        columns[asset_column] = replace(columns[asset_column], role="asset")
        shape: Shape = "long"
    elif headers.assets is not None:
        only = None if several else options.asset
        columns = [replace(column, asset=only or headers.assets[column.index]) for column in columns]
        shape = "multi_header" if several else "single"
    elif headers.are_fields or as_fields:
        columns = [replace(column, asset=options.asset or asset_named(log.file or "")) for column in columns]
        shape = "single"
    else:
        return Layout("wide", _assets_as_columns(table, headers, columns, options, log), headers.width)
    return Layout(shape, _fields_as_columns(table, columns, options, log), headers.width)


def _asset_column_of(table: Table, headers: Headers, options: FileOptions) -> int | None:
    """The column that names each row's asset: by its header, or because it tells repeated dates apart."""
    free = [
        k
        for k, text in enumerate(headers.texts)
        if k not in table.date_columns and text not in options.columns
    ]
    for index, text in enumerate(headers.texts):
        if options.columns.get(text or f"column {index + 1}") == "asset":
            return index
    ranked = sorted((rank, k) for k in free if (rank := asset_rank(headers.texts[k])) is not None)
    for _, index in ranked:
        if not _is_numeric(table, index):
            return index
        # Numbers can be names too (PERMNO, 7203), unless they count rows or are the prices of a ticker ID.
        cells = table.grid.sample(table.rows, index)
        whole = all(cell.isdigit() for cell in cells if cell)
        counts = key(headers.texts[index]) == "id" and _counts(table, index)
        if (
            any(cells)
            and not counts
            and (headers.are_fields or (whole and not could_be_ticker(headers.texts[index])))
        ):
            return index
    dates, day = distinct(table.grid.take(table.rows, table.date_columns[:1]))
    if len(dates) > 0.75 * len(day) or len(free) > _NARROW or len(table.date_columns) > 1:
        return None
    for index in (k for k in free if not _is_numeric(table, k) or _IDENTIFIER.search(headers.texts[k])):
        names, name = distinct(table.grid.take(table.rows, [index]))
        if 1 < len(names) < len(day) and len(np.unique(day * len(names) + name)) > 0.95 * len(day):
            return index
    return None


def _is_numeric(table: Table, column: int) -> bool:
    cells = [
        cell
        for cell in table.grid.sample(table.rows, column)
        if cell and (cell == "NA" or not is_missing(cell))
    ]
    return sum(map(is_number, cells)) >= len(cells) / 2


def _counts(table: Table, column: int) -> bool:
    """Whether a column numbers the rows, as pandas and R do."""
    cells = table.grid.take(table.rows[:20], [column]).to_pylist()
    if len(cells) < 2 or not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in cells):
        return False
    steps = np.abs(np.diff([int(cell) for cell in cells]))
    return bool(np.mean(steps == 1) > 0.8) and len(set(cells)) == len(cells)


def _has_one_value(headers: Headers, table: Table) -> bool:
    others = [text for k, text in enumerate(headers.texts[: headers.width]) if k not in table.date_columns]
    return len(others) == 1 and _UNNAMED_VALUES.fullmatch(key(others[0])) is not None


def _assets_as_columns(
    table: Table, headers: Headers, columns: list[Column], options: FileOptions, log: Log
) -> list[Column]:
    if not any(headers.texts):
        log.refuse_file("The table has no header. Add a first row that names the date column and each asset.")

    def role(column: Column) -> Role | None:
        text = headers.texts[column.index]
        if column.role or column.header in options.columns:
            return column.role or options.columns[column.header]
        if _COUNTER.fullmatch(key(text)) and not could_be_ticker(text) and _counts(table, column.index):
            return "ignore"
        if calendar_part(text) and not _has_decimals(table, column.index):
            return "ignore"
        if not text or (text[0] in "#$" and is_missing(text)):
            if _holds_numbers(table, column.index):
                log.warn("column_left_out", f"Column {column.index + 1} names no asset, and was left out.")
            return "ignore"
        if not could_be_ticker(text) and len(columns) <= _NARROW and _holds_words(table, column.index):
            log.warn(
                "column_left_out", f"The column {quoted(text)} holds words, not numbers, and was left out."
            )
            return "ignore"
        return "benchmark" if key(text).startswith("benchmark") else None

    return [replace(column, role=role(column), asset=column.header) for column in columns]


def _has_decimals(table: Table, column: int) -> bool:
    return not all(cell.isalnum() for cell in table.grid.sample(table.rows, column) if cell)


def _holds_numbers(table: Table, column: int) -> bool:
    return any(map(is_number, table.grid.sample(table.rows, column, 1000)))


def _holds_words(table: Table, column: int) -> bool:
    cells = [cell for cell in table.grid.sample(table.rows, column) if not is_missing(cell)]
    return len(cells) > 2 and not any(char.isdigit() for cell in cells for char in cell)


def _fields_as_columns(table: Table, columns: list[Column], options: FileOptions, log: Log) -> list[Column]:
    by_asset = defaultdict(list)
    for column in columns:
        if column.role is None and column.asset != "":
            by_asset[column.asset].append(column)
        elif column.role is None and _holds_numbers(table, column.index) and not _counts(table, column.index):
            log.warn(
                "column_left_out", f"The column {quoted(column.header)} names no asset, and was left out."
            )
    roles: dict[int, Role | None] = {}
    for fields in by_asset.values():
        roles |= _choose(table, fields, options, log)
    if not any(role in (*VALUE_ROLES, None) for role in roles.values()):
        ask_for_price(table, [column for column in columns if column.role is None], log)
    return [replace(column, role=column.role or roles.get(column.index, "ignore")) for column in columns]


def _choose(table: Table, columns: list[Column], options: FileOptions, log: Log) -> dict[int, Role | None]:
    """The roles of one asset's fields. Whatever is not named here is ignored."""
    given = {
        column.index: options.columns[column.header] for column in columns if column.header in options.columns
    }
    free = [column for column in columns if column.index not in given]
    best = _best_of_each(table, free, log)
    plain = best.get("close", best.get("last"))
    unadjusted = best.get("unadjusted", plain)
    found: dict[Role, int | None] = {"volume": best.get("volume"), "benchmark": best.get("benchmark")}
    if "return" in given.values() or (
        "total_return" in best and not ("adjusted" in best or "price" in given.values())
    ):
        found |= {"return": best.get("total_return"), "close": unadjusted}
    elif "adjusted" in best:
        found |= {"price": best["adjusted"], "close": unadjusted}
    elif plain is not None and plain != unadjusted:  # Beside an "Unadjusted Close", "Close" is adjusted.
        found |= {"price": plain, "close": unadjusted}
    elif unadjusted is not None or "price" in given.values():
        found |= {"price": unadjusted}
    else:
        found |= {"return": best.get("return")}
    roles: dict[int, Role | None] = {
        k: role for role, k in found.items() if k is not None and role not in given.values()
    }
    roles |= given
    if "adjusted" not in best and "price" in roles.values():
        _warn_of_adjustments(table, [column for column in free if column.index not in roles], log)
    if not {"price", "return", "close"} & set(roles.values()):
        unknown = [
            c
            for c in free
            if not field_of(c.header) and _is_numeric(table, c.index) and not _counts(table, c.index)
        ]
        unknown = [c for c in unknown if any(table.grid.sample(table.rows, c.index))]
        if len(unknown) == 1 and not any(field_of(c.header) for c in free if c.index not in roles):
            roles[unknown[0].index] = None
        elif unknown:
            ask_for_price(table, unknown, log)
    return roles


def _warn_of_adjustments(table: Table, ignored: list[Column], log: Log) -> None:
    for column in ignored:
        if _ADJUSTING.search(column.header) and len(set(table.grid.sample(table.rows, column.index))) > 1:
            log.warn(
                "adjustment_unused",
                f"The column {quoted(column.header)} is not used, so the prices may lack its adjustment.",
                log.setting(f"{column.header} is the price", columns={column.header: "price"}),
            )
            return


def _best_of_each(table: Table, columns: list[Column], log: Log) -> dict[Field, int]:
    """The best-named column of each field. Two different ones of equal claim are a question."""
    claims = defaultdict(list)
    for column in columns:
        if (found := field_of(column.header)) and found[0] != "other" and not _is_volatility(table, column):
            claims[found[0]].append((found[1], column.index, column))
    best: dict[Field, int] = {}
    for field, rivals in claims.items():
        (rank, index, first), *others = sorted(rivals)
        for other_rank, other_index, other in others:
            if other_rank == rank and table.grid.take(table.rows, [index]) != table.grid.take(
                table.rows, [other_index]
            ):
                log.refuse(
                    f"Columns {index + 1} ({quoted(first.header)}) and {other_index + 1} "
                    f"({quoted(other.header)}) "
                    "are the same field with different numbers. Remove one, or add a row "
                    "that names their assets.",
                    *(
                        log.setting(f"Ignore {c.header}", columns={c.header: "ignore"})
                        for c in (first, other)
                        if first.header != other.header
                    ),
                )
        best[field] = index
    return best


def _is_volatility(table: Table, column: Column) -> bool:
    """Vol is short for that too."""
    cells = table.grid.sample(table.rows, column.index) if key(column.header) == "vol" else []
    return (
        bool(cells)
        and sum(bool(re.fullmatch(r"0[.,]\d*[1-9]\d*(e0)?|.*%", c)) for c in cells) > len(cells) / 2
    )


def ask_for_price(table: Table, columns: list[Column], log: Log, *, or_assets: bool = False) -> None:
    headers = list(dict.fromkeys(column.header for column in columns if _is_numeric(table, column.index)))
    named = {"asset": asset_named(log.file or "")} if or_assets else {}
    choices = [
        log.setting(f"{h} is the price", columns={h: "price"}, **named) for h in headers[:_MOST_CHOICES]
    ]
    if or_assets:
        choices.append(log.setting("Each column is an asset", content="prices"))
    log.refuse(
        "No header is known as a closing price or a return, though the columns seem to be "
        "fields of one asset. "
        'Head the price column "Close", or give its role in the option `columns`.',
        *choices,
        log.setting("Leave this file out", skip=True),
    )
