"""Finding a table of dated rows in a grid, among titles, notes, footers and other tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from steerfolio.arrays import Indices, Mask
from steerfolio.market.cells.date_forms import written_date
from steerfolio.market.cells.grid import Grid
from steerfolio.market.cells.numbers import distinct, is_missing, is_number
from steerfolio.market.log import MOST_FAULTS, Log, counted, quoted
from steerfolio.market.options import FileOptions
from steerfolio.market.tables.vocabulary import asset_rank, date_rank

SEARCHED_ROWS = 200
_SEARCHED_COLUMNS = 80
_HEAD_ROWS = 12


@dataclass(frozen=True, eq=False)
class Table:
    """`head` holds the rows above the data, each as wide as the table. Side-by-side series have a date column
    each. `strays` are the rows among and after the data that belong to no table."""

    grid: Grid
    head: list[list[str]]
    rows: Indices
    date_columns: tuple[int, ...]
    strays: list[int] = field(default_factory=list)

    @property
    def width(self) -> int:
        return len(self.head[0]) if self.head else int(self.grid.widths[self.rows].max())

    @property
    def title(self) -> str:
        """The last line above the header that holds a single text."""
        filled = ([cell for cell in row if cell] for row in reversed(self.head))
        return next((cells[0] for cells in filled if len(cells) == 1 and date_rank(cells[0]) is None), "")


def find_tables(grid: Grid, options: FileOptions, log: Log) -> list[Table]:
    """The tables with a row per date, from the top. A table with its dates across is turned."""
    above: list[list[str]] = []
    for index in range(min(len(grid), SEARCHED_ROWS)):
        row = grid.row(index)
        if grid.turned_lines is None and _has_dates_across(grid, index, row):
            return _turned_tables(grid, index, options, log)
        column = _date_column(grid, index, row, above[-_HEAD_ROWS:], options)
        if column is not None:
            return _tables_from(grid, _first_row(above, column), _date_columns(row, column, above[-3:]))
        above.append(row)
    return []


def check_widths(grid: Grid, rows: Indices, width: int, options: FileOptions, log: Log) -> None:
    """Refuse rows that do not line up with a header of `width`: their numbers would change columns."""
    if grid.separator is None:
        return
    widths = grid.widths[rows]
    for row in rows[widths > width]:
        if len(log.faults) >= MOST_FAULTS:
            break
        if any(grid.row(row)[width:]):
            log.fault(
                f"The row has more fields ({grid.widths[row]}) than the header ({width}). A number with "
                "a comma may have lost its quotes, or a column its header. Export the file again.",
                row=int(grid.lines[row]),
            )
    for row in () if options.short_rows else rows[(widths < width) & (widths > 1)][:MOST_FAULTS]:
        log.fault(
            f"The row has fewer fields ({grid.widths[row]}) than the header ({width}). Complete it, or set "
            "the option `short_rows` if the absent fields are the last ones.",
            log.setting("The absent fields are the last ones", short_rows=True),
            row=int(grid.lines[row]),
        )


def filled_width(row: Sequence[str]) -> int:
    return next((index + 1 for index in reversed(range(len(row))) if row[index]), 0)


def note_strays(table: Table, log: Log) -> None:
    """Say which rows were passed over: with a warning if they might have been data."""
    grid, strays = table.grid, table.strays
    if not strays:
        return
    line, _ = grid.place(strays[0], table.date_columns[0])
    first = quoted(" ".join(filter(None, grid.row(strays[0]))))
    reason = f"{counted(len(strays), 'row')} without a date, from {first} on."
    log.leave_out("rows", f"from row {line}", reason)
    if strays[0] < table.rows[-1] or any(_has_numbers(grid.row(row)) for row in strays[:SEARCHED_ROWS]):
        log.warn("rows_left_out", f"Left out from row {line}: {reason}")


def _is_date(text: str, bare: bool = False) -> bool:
    written = written_date(text)
    return written is not None and (bare or not written.bare)


def _cell(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _has_numbers(row: Sequence[str], besides: int = -1) -> bool:
    return any(is_number(cell) for index, cell in enumerate(row) if cell and index != besides)


def _has_dates_across(grid: Grid, index: int, row: list[str]) -> bool:
    """Labels and then only dates, over rows of numbers."""
    width = filled_width(row)
    first = next((k for k, cell in enumerate(row[:_SEARCHED_COLUMNS]) if _is_date(cell, bare=True)), 0)
    dates = row[first:width][:SEARCHED_ROWS]
    written = [w for cell in dates if (w := written_date(cell)) and w.mark != "count"]
    if first == 0 or len(written) < max(2, 0.9 * len(dates)):
        return False
    below = [grid.row(k) for k in range(index + 1, min(index + 6, len(grid)))]
    if any(_is_date(cell) for other in below for cell in other[: first + 1]):
        return False
    if written[0].bare and not (np.diff([w.first for w in written]) ** 2 <= 1).all():
        return False
    values = [cell for other in below[:1] for cell in other[first:width][:SEARCHED_ROWS]]
    readable = all(is_number(cell) or is_missing(cell) for cell in values[:2])
    return (readable or len(written) > 3) and any(_has_numbers(other[first:]) for other in below)


def _turned_tables(grid: Grid, header: int, options: FileOptions, log: Log) -> list[Table]:
    """The rows under a header of dates, up to where that header is repeated for a further table."""
    row = grid.row(header)
    width = filled_width(row)
    below = np.arange(header + 1, len(grid))
    ends = grid.take(below, [width - 1]).to_pylist()
    starts = [header, *(int(k) for k, end in zip(below, ends, strict=True) if end == row[width - 1])]
    tables = []
    for start, stop in zip(starts, [*starts[1:], len(grid)], strict=True):
        rows = np.arange(start, stop)
        rows = rows[grid.widths[rows] > 1]
        check_widths(grid, rows, width, options, log)
        turned = replace(grid.turned(rows, width), separator=None)
        tables += find_tables(turned, options, log)[:1]
    return tables


def _date_column(
    grid: Grid, index: int, row: list[str], above: list[list[str]], options: FileOptions
) -> int | None:
    """The column of dates, if this is a row of data."""
    chosen = {header for header, role in options.columns.items() if role == "date"}
    ranked = []
    for column in sorted({*range(min(len(row), _SEARCHED_COLUMNS)), len(row) - 1}):
        written = written_date(row[column])
        if written is None:
            continue
        headers = [_cell(other, column) for other in above]
        if headers and options.columns.get(headers[-1], "date") != "date":
            continue
        ranks = [-1 if header in chosen else date_rank(header) for header in headers]
        rank = min((rank for rank in ranks if rank is not None), default=None)
        by_place = (
            column == 0 and written.mark != "count" and not (headers and asset_rank(headers[-1]) is not None)
        )
        if (
            written.bare
            and rank is None
            and not (by_place or (column == 0 and grid.turned_lines is not None))
        ):
            continue
        below = grid.take(np.arange(index + 1, min(index + 4, len(grid))), [column]).to_pylist()
        goes_on = any(_is_date(cell, written.bare) for cell in below[: 1 if rank is None else 3])
        if (goes_on and _has_numbers(row, column)) or (rank is not None and filled_width(row) > 1):
            ranked.append((rank != -1, written.form == "year", rank is None, rank, column))
    return min(ranked)[-1] if ranked else None


def _first_row(above: list[list[str]], column: int) -> int:
    """Where the data begin: the first rows may have no numbers yet, or a faulty date."""
    first = len(above)
    while first and (written := written_date(_cell(above[first - 1], column))) and written.form != "year":
        if written.bare and not any(map(is_missing, above[first - 1])):
            break
        first -= 1
    for header in reversed(range(max(first - _HEAD_ROWS, 0), first)):
        if date_rank(_cell(above[header], column)) is not None and len(above[header]) > 1:
            between = range(header + 1, first)
            data = (
                k for k in between if _has_numbers(above[k]) and asset_rank(_cell(above[k], column)) is None
            )
            return next(data, first)
    return first


def _date_columns(row: list[str], first: int, above: list[list[str]]) -> tuple[int, ...]:
    """Series side by side repeat the header of the first date column, or that of the column after it."""
    header = _cell(above[-1], first) if above else ""
    named = date_rank(header) is not None

    def is_another(column: int) -> bool:
        other = _cell(above[-1], column) if above else ""
        alike = other.rstrip("0123456789._") == header.rstrip("0123456789._") or not other
        follows_alike = bool(above) and _cell(above[-1], column + 1) == _cell(above[-1], first + 1)
        dated = (alike or (follows_alike and not named)) and _is_date(row[column], bare=named and bool(other))
        return dated and column + 1 < len(row)

    return (first, *filter(is_another, range(first + 2, len(row))))


def _tables_from(grid: Grid, first: int, columns: tuple[int, ...]) -> list[Table]:
    """Split the rows from `first` on into tables: a new one begins under each new header."""
    rows = np.arange(first, len(grid))
    dated = _dated(grid, rows, columns)
    last_dated = int(rows[dated][-1])
    parts = [([grid.row(k) for k in range(max(first - _HEAD_ROWS, 0), first)], first, list[int]())]
    is_data = np.ones(len(grid), dtype=bool)
    undated = rows[~dated]
    for run in np.split(undated, np.flatnonzero(np.diff(undated) > 1) + 1) if len(undated) else ():
        head, _, strays = parts[-1]
        if run[-1] > last_dated:
            faulty = [k for k in run[:SEARCHED_ROWS] if _is_misdated(grid.row(k), columns[0])]
            footer = [int(k) for k in run if k not in faulty]
            is_data[footer] = False
            strays += footer
            continue
        texts = [grid.row(k) for k in run]
        if all(text in head for text in texts):
            is_data[run] = False
        elif run[0] > first and _is_header(texts[-1], columns[0], head):
            is_data[run] = False
            parts.append((texts[-_HEAD_ROWS:], int(run[-1]) + 1, []))
        else:
            notes = [int(k) for k, text in zip(run, texts, strict=True) if not _has_numbers(text)]
            is_data[notes] = False
            strays += notes
    stops = [start for _, start, _ in parts[1:]] + [len(grid)]
    return [
        _table(grid, head, start + np.flatnonzero(is_data[start:stop]), columns, strays)
        for (head, start, strays), stop in zip(parts, stops, strict=True)
    ]


def _dated(grid: Grid, rows: Indices, columns: Sequence[int]) -> Mask:
    texts, index = distinct(grid.take(rows, columns))
    dated = np.array([_is_date(text, bare=True) for text in texts])[index]
    return np.asarray(dated.reshape(len(rows), -1).any(axis=1))


def _is_misdated(row: list[str], column: int) -> bool:
    return _cell(row, column)[:1].isdigit() and _has_numbers(row, column)


def _is_header(row: list[str], column: int, head: list[list[str]]) -> bool:
    names = [cell for index, cell in enumerate(row) if index != column and not is_missing(cell)]
    as_wide = len(names) >= max(filled_width(head[-1]) - 1 if head else 0, 1) / 2
    return row in head or date_rank(_cell(row, column)) is not None or (as_wide and not _has_numbers(names))


def _table(
    grid: Grid, head: list[list[str]], rows: Indices, columns: tuple[int, ...], strays: list[int]
) -> Table:
    width = max([int(grid.widths[rows].max()), *map(len, head)])
    return Table(grid, [row + [""] * (width - len(row)) for row in head], rows, columns, strays)
