"""A holdings file as lines: what each names, and its shares, value and weight."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pyarrow as pa

from steerfolio.market.cells.containers import Budget, unpack
from steerfolio.market.cells.grid import TEXT, Grid
from steerfolio.market.cells.numbers import CURRENCY, decide_decimal, is_missing, is_number, parse_number
from steerfolio.market.cells.sheets import parquet_grid, text_grid, workbook_grids
from steerfolio.market.holdings.words import CASH, KINDS, TICKER, Column, Kind, columns_of, heads_trades
from steerfolio.market.log import Log, quoted
from steerfolio.market.options import Decimal, FileOptions, Limits, Upload
from steerfolio.market.tables.vocabulary import is_known

_LIMITS = Limits(bytes=20_000_000, cells=500_000)
_MOST_ROWS = 25_000
_LONGEST_LINE = 300
_HOW = 'Give a line per holding, such as "AAPL 10", or a table with a Symbol and a Shares, Value or Weight column.'

Rows = Sequence[tuple[int, list[str]]]


@dataclass(frozen=True)
class Line:
    row: int
    symbol: str
    name: str
    amounts: Mapping[Kind, float]


@dataclass(frozen=True)
class _Written:
    row: int
    symbol: str
    name: str
    texts: Mapping[Kind, str]


def read_lines(upload: Upload, kind: Kind | None, decimal: Decimal | None, log: Log) -> list[Line]:
    """`kind` says what the bare numbers of typed lines are. Weights come back as fractions."""
    tables = [(grid, rows, list(_tabled(rows))) for grid in _grids(upload, log) for rows in [_rows(grid, log)]]
    found = [(grid, written) for grid, _, written in tables if written]
    found = found or [(grid, _typed(rows, grid.separator, kind, log)) for grid, rows, _ in tables[:1]]
    if not found or not found[0][1]:
        log.refuse(f"No holdings were found. {_HOW}")
    if len(found) > 1:
        log.refuse("Several sheets or files list holdings, and may list them twice. Send only one.")
    grid, written = found[0]
    texts = pa.array([text for one in written for text in one.texts.values()] or [""], TEXT)
    mark = decimal or decide_decimal([texts], grid.usual_decimal, log)
    lines = [Line(one.row, one.symbol, one.name, _amounts(one, mark, log)) for one in written]
    log.stop_on_faults()
    return _as_fractions(lines, written)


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


def _tabled(rows: Rows) -> Iterator[_Written]:
    """The rows under each header of holdings, which repeats when there are several accounts."""
    if any(cells[:2] == ["Open Positions", "Header"] for _, cells in rows):
        yield from _statement_cash(rows)
        kept = (["Open Positions", "Header"], ["Open Positions", "Data"])
        rows = [(row, cells[2:]) for row, cells in rows if cells[:2] in kept]
    columns: dict[Column, int] | None = None
    for row, cells in rows:
        if heads_trades(cells):
            columns = None
        elif header := columns_of(cells):
            columns, in_percent = header, "weights" in header and "%" in cells[header["weights"]]
        elif columns:
            cell = {column: cells[at] for column, at in columns.items() if at < len(cells)}
            texts = {kind: text for kind in KINDS if not is_missing(text := cell.get(kind, ""))}
            if in_percent and "%" not in texts.get("weights", "%"):
                texts["weights"] += "%"
            # A lot is part of the position above it. Other words alone in a row are a title or a disclaimer.
            is_remark = not texts and sum(map(bool, cells)) < 2 and not TICKER.fullmatch(cell.get("symbol", ""))
            if cell.get("level", "summary").lower() == "summary" and not is_remark:
                yield _Written(row, cell.get("symbol", ""), cell.get("name", ""), texts)


def _statement_cash(rows: Rows) -> list[_Written]:
    """Interactive Brokers states cash in sections of its own. The first found counts."""
    starts = (["Cash Report", "Data", "Ending Cash", "Base Currency Summary"], ["Net Asset Value", "Data", "Cash"])
    found = [
        _Written(row, "Cash", "", {"values": cells[at]})
        for start, at in zip(starts, (4, 6), strict=True)
        for row, cells in rows
        if cells[: len(start)] == start and at < len(cells)
    ]
    return found[:1]


def _typed(rows: Rows, separator: str | None, kind: Kind | None, log: Log) -> list[_Written]:
    """Lines with no header: a name, then one number."""
    pairs = []
    for row, cells in rows:
        line = (separator or "\t").join(cells).rstrip(",;\t ")
        if pair := _split(line):
            pairs.append((row, *pair))
        else:
            log.fault(f"{quoted(line)} is not a name and one number. {_HOW}", row=row)
    log.stop_on_faults()
    numbers = [parse_number(text, ".") or parse_number(text, ",") or 0.0 for _, _, text in pairs]
    fractions = all(0 <= number < 1 for number in numbers) and sum(numbers) <= 1.01
    bare = kind or ("weights" if fractions else "shares")
    return [_Written(row, symbol, "", {_kind_of(symbol, text, bare): text}) for row, symbol, text in pairs]


def _split(line: str) -> tuple[str, str] | None:
    for gap in re.finditer(r"\s*[,;:=|\t]\s*|\s+", line[:_LONGEST_LINE]):
        name, number = line[: gap.start()], line[gap.end() :]
        if name and is_number(number):
            # "AAPL 10 150" and "AAPL,10,150" may be a count and a price.
            several = re.search(r"\d +\d", number) or (gap[0] == "," and "," in number)
            return None if several else (name, number)
        if re.search(r"[,;|\t]", gap[0]) or (gap.start() and is_number(number.split(" ")[0])):
            return None
    return None


def _kind_of(symbol: str, text: str, bare: Kind) -> Kind:
    if "%" in text:
        return "weights"
    is_money = re.search(CURRENCY, text) or (bare == "shares" and symbol != "CASH" and CASH.fullmatch(symbol))
    return "values" if is_money else bare


def _amounts(written: _Written, decimal: Decimal, log: Log) -> dict[Kind, float]:
    amounts = {}
    for kind, text in written.texts.items():
        number = parse_number(text, decimal)
        if number is not None and abs(number) < 1e15:
            amounts[kind] = number
        elif kind != "weights" or len(written.texts) == 1:
            log.fault(f"{quoted(text)} is not a number that can be held. Correct it.", row=written.row)
    return amounts


def _as_fractions(lines: list[Line], written: Sequence[_Written]) -> list[Line]:
    """Weights with no percent sign are in percent if they are too large to be fractions."""
    bare = [
        line
        for line, one in zip(lines, written, strict=True)
        if "weights" in line.amounts and "%" not in one.texts["weights"]
    ]
    if sum(line.amounts["weights"] for line in bare) <= 2.02 and all(line.amounts["weights"] <= 1 for line in bare):
        return lines
    rows = {line.row for line in bare}
    return [
        replace(line, amounts={**line.amounts, "weights": line.amounts["weights"] / 100}) if line.row in rows else line
        for line in lines
    ]
