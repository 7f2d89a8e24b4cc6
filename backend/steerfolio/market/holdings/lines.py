"""A holdings file as lines: what each names, and its shares, value and weight."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pyarrow as pa

from steerfolio.checks import listed
from steerfolio.market.cells.containers import Budget, unpack
from steerfolio.market.cells.grid import TEXT, Grid
from steerfolio.market.cells.numbers import decide_decimal, is_number, parse_number
from steerfolio.market.cells.sheets import parquet_grid, text_grid, workbook_grids
from steerfolio.market.holdings.tabled import TRANSACTIONS, tabled
from steerfolio.market.holdings.typed import typed
from steerfolio.market.holdings.words import CURRENCY_CODE, Kind, columns_of, heads_trades
from steerfolio.market.holdings.written import HOW, Rows, Subject, Written
from steerfolio.market.log import Log, quoted
from steerfolio.market.options import Decimal, FileOptions, Limits, Upload
from steerfolio.market.tables.vocabulary import is_known

_LIMITS = Limits(bytes=20_000_000, cells=500_000)
_MOST_ROWS = 25_000
_ROUNDED_PRICE = 0.02
_OTHER_MARK: dict[Decimal, Decimal] = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}
_DOLLARS = re.compile(r"(?<!R)[$£]\d{1,3},\d{3}")


@dataclass(frozen=True)
class Line:
    subject: Subject
    amounts: Mapping[Kind, float]


def read_lines(upload: Upload, kind: Kind | None, decimal: Decimal | None, log: Log) -> list[Line]:
    """`kind` says what numbers are where the file does not. Weights come back as fractions."""
    grid, rows, written = _holdings(upload, kind, log)
    texts = [text for one in written for text in one.texts.values()]
    usual = grid.usual_decimal or ("." if any(map(_DOLLARS.search, texts)) else None)
    mark = decimal or decide_decimal(
        [pa.array(texts or [""], TEXT), *_other_numbers(rows, written)], usual, log
    )
    lines = [Line(one.subject, _amounts(one, mark, log)) for one in written]
    log.stop_on_faults()
    _warn_of_currencies(rows, written, log)
    return _as_fractions(lines, written)


def _holdings(upload: Upload, kind: Kind | None, log: Log) -> tuple[Grid, Rows, list[Written]]:
    sheets = [(grid, _rows(grid, log)) for grid in _grids(upload, log)]
    found = [(grid, rows, written) for grid, rows in sheets if (written := tabled(rows, kind, log))]
    if len(found) > 1:
        log.refuse("Several sheets or files list holdings, and may list them twice. Send only one.")
    if found:
        return found[0]
    if any(heads_trades(cells) for _, rows in sheets for _, cells in rows):
        log.refuse(TRANSACTIONS)
    for grid, rows in sheets[:1]:
        if written := typed(rows, grid.separator, kind, log):
            return grid, rows, written
    raise log.refusal(f"No holdings were found. {HOW}")


def _other_numbers(rows: Rows, written: Sequence[Written]) -> list[pa.Array]:
    """Prices and gains beside the holdings, which may show the decimal mark where the amounts do not."""
    held = {one.subject.row for one in written}
    numbers = [
        cell for row, cells in rows if row in held and len(cells) > 2 for cell in cells if is_number(cell)
    ]
    return [pa.array(numbers, TEXT)] if numbers else []


def _warn_of_currencies(rows: Rows, written: Sequence[Written], log: Log) -> None:
    held = {one.subject.row for one in written}
    cells = (cell for row, cells in rows if row in held or columns_of(cells) for cell in cells)
    if len(codes := sorted({code for cell in cells for code in CURRENCY_CODE.findall(cell)})) > 1:
        message = (
            f"Amounts in {listed(codes)} are not converted. Cash is taken to be in the prices' currency."
        )
        log.warn("currencies", message)


def _grids(upload: Upload, log: Log) -> Iterator[Grid]:
    budget = Budget(_LIMITS)
    for source in unpack(upload.name, upload.data, budget, log) if upload.data.strip() else ():
        if source.format == "text":
            yield text_grid(source, FileOptions(), is_known, budget, log)
        elif source.format == "parquet":
            yield parquet_grid(source, budget, log)
        else:
            yield from (grid for _, grid in workbook_grids(source, budget, log))


def _rows(grid: Grid, log: Log) -> Rows:
    if len(grid) > _MOST_ROWS:
        log.over_limit("rows", _MOST_ROWS)
    return [(int(grid.lines[index]), grid.row(index)) for index in range(len(grid))]


def _amounts(written: Written, decimal: Decimal, log: Log) -> dict[Kind, float]:
    amounts = {}
    for kind, text in written.texts.items():
        number = parse_number(text, decimal)
        if number is not None and abs(number) < 1e15:
            amounts[kind] = number
        elif kind != "weights" or len(written.texts) == 1:
            log.fault(_unreadable(text, decimal), row=written.subject.row)
    if doubtful := _in_other_mark(written, amounts, decimal):
        other = _MARK_NAMES[_OTHER_MARK[decimal]]
        log.fault(
            f"{quoted(doubtful)} fits the row's price only with a decimal {other}, "
            f"but the file is read with a {_MARK_NAMES[decimal]}. Write all numbers one way.",
            row=written.subject.row,
        )
    return amounts


def _unreadable(text: str, decimal: Decimal) -> str:
    if parse_number(text, decimal) is None and is_number(text):
        return (
            f"{quoted(text)} is not a number with a decimal {_MARK_NAMES[decimal]}, which the file is read "
            "with. Write all numbers one way."
        )
    return f"{quoted(text)} is not a number that can be held. Correct it."


def _in_other_mark(written: Written, amounts: Mapping[Kind, float], decimal: Decimal) -> str | None:
    """An amount such as 3.000, where shares times price prove that it was meant the other way."""
    price, shares, value = parse_number(written.price, decimal), amounts.get("shares"), amounts.get("values")
    if not (price and shares and value) or math.isclose(shares * price, value, rel_tol=_ROUNDED_PRICE):
        return None
    texts, other = written.texts, _OTHER_MARK[decimal]
    other_shares = parse_number(texts["shares"], other) or shares
    other_value = parse_number(texts["values"], other) or value
    if math.isclose(shares * price, other_value, rel_tol=_ROUNDED_PRICE):
        return texts["values"]
    return texts["shares"] if math.isclose(other_shares * price, value, rel_tol=_ROUNDED_PRICE) else None


def _as_fractions(lines: list[Line], written: Sequence[Written]) -> list[Line]:
    """Weights with no percent sign are in percent if they are too large to be fractions."""
    bare = [
        line
        for line, one in zip(lines, written, strict=True)
        if "weights" in line.amounts and "%" not in one.texts["weights"]
    ]
    if sum(line.amounts["weights"] for line in bare) <= 2.02 and all(
        line.amounts["weights"] <= 1 for line in bare
    ):
        return lines
    rows = {line.subject.row for line in bare}
    return [
        replace(line, amounts={**line.amounts, "weights": line.amounts["weights"] / 100})
        if line.subject.row in rows
        else line
        for line in lines
    ]
