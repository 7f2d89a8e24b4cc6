"""The assets, dates and numbers in a table's rows. Every cell that cannot be read is noted as a fault."""

from bisect import bisect
from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Dates, Indices, Mask, Matrix
from steerfolio.market.cells.containers import Budget
from steerfolio.market.cells.dates import parse_dates
from steerfolio.market.cells.numbers import decide_decimal, distinct, is_missing, is_number, parse_numbers
from steerfolio.market.cells.sheets import NO_VALUES
from steerfolio.market.log import MOST_FAULTS, Log, quoted
from steerfolio.market.options import DateOrder, Decimal, FileOptions
from steerfolio.market.reading import Remedy
from steerfolio.market.tables.finding import Table, check_widths
from steerfolio.market.tables.layout import VALUE_ROLES, Column, Layout

# CRSP writes a letter for a missing return.
_LETTER_CODES = frozenset("ABCDESTP")


@dataclass(frozen=True, eq=False)
class Values:
    """`numbers` and `percent` (which cells had that sign) have a column for each of `columns`.

    `days` has a column for each date column, and `panels` says which of them each of `columns` belongs to.
    In a long table, `which` is each row's place in `assets`; otherwise `assets` is empty.
    """

    columns: list[Column]
    numbers: Matrix
    percent: Mask
    days: Dates
    panels: Indices
    assets: list[str]
    which: Indices
    decimal: Decimal
    date_order: DateOrder | None

    @property
    def days_apart(self) -> float:
        steps = np.diff(np.unique(self.days[~np.isnat(self.days)])).astype(float)
        return float(np.median(steps)) if len(steps) else 1.0


def read_values(table: Table, layout: Layout, options: FileOptions, budget: Budget, log: Log) -> Values:
    grid = table.grid
    columns = [column for column in layout.columns if column.role in (*VALUE_ROLES, None)]
    if not columns:
        log.refuse_file("The table has dates, but no column of numbers.")
    assets, which = _assets_by_row(table, layout, log)
    budget.check_table(0, len(assets) or len({column.asset for column in columns}), log)
    check_widths(grid, table.rows, layout.width, options, log)
    if len(log.faults) >= min(len(table.rows) / 2, MOST_FAULTS):
        # With the fields out of line, complaints about single cells would only mislead.
        log.stop_on_faults()
    evidence = [column.index for column in layout.columns if column.role not in ("date", "asset")]
    decimal = options.decimal or decide_decimal(grid.blocks(table.rows, evidence), grid.usual_decimal, log)
    numbers, percent = _read_numbers(table, columns, decimal, options, log)
    panels = np.array([max(bisect(table.date_columns, column.index) - 1, 0) for column in columns])
    filled = np.column_stack(
        [~np.isnan(numbers[:, panels == k]).all(axis=1) for k in range(len(table.date_columns))]
    )
    days, order = _read_dates(table, layout, filled, options, log)
    log.stop_on_faults()
    if not filled.any():
        log.refuse_file(f"The table holds no numbers. {NO_VALUES}")
    budget.check_table(len(np.unique(days)), len(assets), log)
    return Values(columns, numbers, percent, days, panels, assets, which, decimal, order)


def cell_fault(table: Table, row: int, column: Column, message: str, log: Log, *choices: Remedy) -> None:
    """Note a fault in one of the table's rows, counted from 0."""
    both = column.asset not in (None, column.header) and any(column.asset in line for line in table.head)
    header = f"{column.asset} {column.header}" if both else column.header
    line, name = table.grid.place(table.rows[row], column.index, header)
    log.fault(message, *choices, row=line, column=name)


def _assets_by_row(table: Table, layout: Layout, log: Log) -> tuple[list[str], Indices]:
    column = next((column for column in layout.columns if column.role == "asset"), None)
    if column is None:
        return [], np.zeros(len(table.rows), dtype=np.intp)
    names, which = distinct(table.grid.take(table.rows, [column.index]))
    if "" in names:
        for row in log.with_room(np.flatnonzero(which == names.index(""))):
            cell_fault(table, row, column, "The row names no asset. Fill it in, or remove the row.", log)
    return names, which


def _read_numbers(
    table: Table, columns: list[Column], decimal: Decimal, options: FileOptions, log: Log
) -> tuple[Matrix, Mask]:
    width, start = len(columns), 0
    values, percent = np.empty(len(table.rows) * width), np.empty(len(table.rows) * width, dtype=bool)
    amounts = np.array([column.role in ("price", "close", "volume") for column in columns])
    lettered = np.array([column.role == "return" or options.content == "returns" for column in columns])
    for texts in table.grid.blocks(table.rows, [column.index for column in columns]):
        numbers = parse_numbers(texts, decimal, options.missing)
        values[start : start + len(texts)], percent[start : start + len(texts)] = (
            numbers.values,
            numbers.percent,
        )
        faulty = np.flatnonzero(numbers.unreadable | (numbers.percent.reshape(-1, width) & amounts).ravel())
        kinds, kind = distinct(texts.take(faulty))
        coded = (
            np.array([text in _LETTER_CODES for text in kinds], dtype=bool)[kind] & lettered[faulty % width]
        )
        for at in log.with_room(faulty[~coded]):
            text, (row, column) = texts[at].as_py(), divmod(start + at, width)
            cause = (
                f"does not fit the file's decimal mark, {decimal!r}" if is_number(text) else "is not a number"
            )
            message = (
                f"{quoted(text)} {'is a percentage' if numbers.percent[at] else cause}. Correct "
                "or empty the cell."
            )
            remedy = log.setting(f"Treat {quoted(text)} as missing", missing=[text])
            cell_fault(table, row, columns[column], message, log, remedy)
        start += len(texts)
    return values.reshape(-1, width), percent.reshape(-1, width)


def _read_dates(
    table: Table, layout: Layout, filled: Mask, options: FileOptions, log: Log
) -> tuple[Dates, DateOrder | None]:
    """A date may be absent only where the numbers that belong to it are not `filled`."""
    texts, index = distinct(table.grid.take(table.rows, table.date_columns))
    parsed, order = parse_dates(texts, options.date_order, log)
    absent = np.array([is_missing(text) for text in texts])[index]
    for at in log.with_room(np.flatnonzero(np.isnat(parsed)[index] & (filled.ravel() | ~absent))):
        text, (row, panel) = texts[index[at]], divmod(at, filled.shape[1])
        cause = f"{quoted(text)} is not a date like the others" if text else "The date is missing"
        cell_fault(
            table,
            row,
            layout.columns[table.date_columns[panel]],
            f"{cause}. Correct it, or remove the row.",
            log,
        )
    return parsed[index].reshape(filled.shape), order
