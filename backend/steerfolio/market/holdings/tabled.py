"""Holdings under headers, as brokers export them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from steerfolio.market.cells.numbers import CURRENCY, is_missing, is_number
from steerfolio.market.holdings.statement import cash_in, positions_in, sections_of
from steerfolio.market.holdings.words import (
    CASH,
    KINDS,
    MONEY_FUND,
    TICKER,
    TOTAL,
    TRADE,
    Column,
    Kind,
    columns_of,
    heads_trades,
)
from steerfolio.market.holdings.written import Rows, Subject, Written
from steerfolio.market.log import Log

TRANSACTIONS = "This lists purchases and sales, not what is held now. Export your positions instead."


@dataclass
class _Table:
    header: list[str]
    columns: dict[Column, int]
    rows: list[tuple[int, list[str]]]

    def cells(self, row: list[str]) -> dict[Column, str]:
        return {column: row[at] if at < len(row) else "" for column, at in self.columns.items()}


def tabled(rows: Rows, kind: Kind | None, log: Log) -> list[Written]:
    """The rows under each header of holdings, which repeats when there are several accounts."""
    found = []
    if sections := sections_of(rows):
        rows, found = positions_in(sections, log), cash_in(sections, log)
    for table in _tables(rows):
        if "amount" in table.columns and "weights" not in table.columns:
            table.columns[kind or _kind_of_amounts(table, log)] = table.columns["amount"]
        found += filter(None, (_written(table, row, cells, log) for row, cells in table.rows))
    return found


def _tables(rows: Rows) -> Iterator[_Table]:
    table = None
    for row, cells in [*rows, (0, [])]:
        columns = columns_of(cells) if cells else None
        if columns or not cells or heads_trades(cells):
            if table:
                yield table
            table = _Table(cells, columns, []) if columns and not heads_trades(cells) else None
        elif table:
            table.rows.append((row, cells))


def _kind_of_amounts(table: _Table, log: Log) -> Kind:
    texts = [text for _, row in table.rows if is_number(text := table.cells(row)["amount"])]
    if texts and all("%" in text for text in texts):
        return "weights"
    if all(re.search(rf"{CURRENCY}|[.,]\d\d$", text) for text in texts):
        return "values"
    raise log.refusal(
        "An amount may be shares or money, and nothing in the file tells which. Say which (option `kind`).",
        log.setting("Shares", kind="shares"),
        log.setting("Money", kind="values"),
    )


def _written(table: _Table, row: int, cells: list[str], log: Log) -> Written | None:
    cell = table.cells(cells)
    if TRADE.fullmatch(cell.get("side", "")):
        log.refuse(TRANSACTIONS, row=row)
    if cell.get("level", "summary").lower() != "summary":  # A lot is part of the position above it.
        return None
    subject, filled = _subject(row, cell, cells), [text for text in cells if not is_missing(text)]
    texts = {kind: text for kind in KINDS if not is_missing(text := cell.get(kind, ""))}
    numbers = list(filter(is_number, filled))
    if "%" not in texts.get("weights", "%") and "%" in table.header[table.columns["weights"]]:
        texts["weights"] += "%"
    if not filled or (not texts and len(filled) < 2 and not TICKER.fullmatch(subject.symbol)):
        return None  # a rule, a title or a disclaimer
    if TOTAL.fullmatch(cells[0]) and not any(map(is_number, texts.values())):
        return None  # a total whose cells are not under the headers
    if not texts and len(numbers) == 1 and CASH.fullmatch(subject.label):
        texts["values"] = numbers[0]  # Fidelity puts pending activity under another header.
    return Written(subject, texts, cell.get("price", ""))


def _subject(row: int, cell: Mapping[Column, str], cells: list[str]) -> Subject:
    return Subject(
        row,
        cell.get("symbol", "").strip("-–") and cell["symbol"],
        cell.get("name", ""),
        cell.get("isin", ""),
        cell.get("date", ""),
        short=cell.get("side", "").lower() == "short",
        money_fund=any(map(MONEY_FUND.search, cells)),
    )
