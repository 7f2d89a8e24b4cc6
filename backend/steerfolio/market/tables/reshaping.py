"""Tables that lack a header, or keep their dates or fields in an unusual place, put in the usual form."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from steerfolio.arrays import Indices
from steerfolio.market.cells.containers import Budget
from steerfolio.market.cells.date_forms import written_date
from steerfolio.market.cells.grid import TEXT, Grid
from steerfolio.market.cells.numbers import distinct, is_number, parse_number
from steerfolio.market.log import Log
from steerfolio.market.options import FileOptions
from steerfolio.market.tables.finding import Table, check_widths, filled_width
from steerfolio.market.tables.vocabulary import (
    asset_rank,
    calendar_part,
    could_be_ticker,
    date_rank,
    field_of,
)

_TITLE_ROWS = 12
_SEARCHED_COLUMNS = 12
_LEAST_MERGED = 0.4
_EVENT = r"^[\d.,:/ ]+ (Dividend|Stock Splits?|Capital Gains?)$"


def with_whole_keys(grid: Grid) -> Grid:
    """The grid with a whole date, and in a long table an asset, in every row."""
    return _unmerged(_with_whole_dates(grid))


def _replaced(grid: Grid, places: Indices, texts: pa.Array) -> Grid:
    changed = np.zeros(len(grid.cells), dtype=bool)
    changed[places] = True
    return replace(grid, cells=pc.replace_with_mask(grid.cells, pa.array(changed), texts))


def _unmerged(grid: Grid) -> Grid:
    """pandas and pivot tables write the outer of date and asset only where it changes."""
    for header in range(min(len(grid) - 2, _TITLE_ROWS)):
        keys = grid.take(np.array([header]), [0, 1]).to_pylist()
        if not any(date_rank(a) is not None and asset_rank(b) is not None for a, b in (keys, keys[::-1])):
            continue
        rows = np.arange(header + 1, len(grid))
        outer, inner = (pc.not_equal(grid.take(rows, [k]), "").to_numpy(zero_copy_only=False) for k in (0, 1))
        blank = ~outer & inner
        # A few empty cells are faults, and a wide table's second column may be a ticker such as ID.
        if not outer[0] or blank.mean() < _LEAST_MERGED or is_number(grid.sample(rows[:1], 1)[0]):
            break
        above = np.maximum.accumulate(np.where(outer, rows, 0))
        return _replaced(grid, grid.starts[rows[blank]], grid.take(above[blank], [0]))
    return grid


def _with_whole_dates(grid: Grid) -> Grid:
    """Columns of year, month and day become a column of dates, in the place of the year."""
    for header in range(min(len(grid) - 1, _TITLE_ROWS)):
        parts = [calendar_part(text) for text in grid.row(header)[:_SEARCHED_COLUMNS]]
        if "year" not in parts or "month" not in parts:
            continue
        if any((written := written_date(text)) and not written.bare for text in grid.row(header + 1)):
            break
        columns = [parts.index(part) for part in ("year", "month", "day") if part in parts]
        rows = header + 1 + np.flatnonzero(grid.widths[header + 1 :] > max(columns))
        days = pc.binary_join_element_wise(*(grid.take(rows, [k]) for k in columns), pa.scalar("-", TEXT))
        texts = pa.concat_arrays([pa.array(["Date"], TEXT), days])
        return _replaced(grid, grid.starts[np.r_[header, rows]] + columns[0], texts)
    return grid


def reshaped(table: Table, options: FileOptions, budget: Budget, log: Log) -> Table:
    table = _without_events(table, log)
    if len(table.date_columns) > 1:
        return table
    if all(filled_width(row) < 4 for row in table.head):
        table = _with_bar_headers(table, log)
    if not table.head:
        return table
    table = _with_index_header(table)
    column = _column_of_fields(table, options)
    return table if column is None else _unstacked(table, column, options, budget, log)


def _without_events(table: Table, log: Log) -> Table:
    """Yahoo's web table has a row such as "0.24 Dividend" between the prices."""
    cells = table.grid.take(table.rows, [table.date_columns[0] + 1])
    events = pc.match_substring_regex(cells, _EVENT).to_numpy(zero_copy_only=False)
    if events.all() or not events.any():
        return table
    log.leave_out("rows", "dividends and splits", "They hold no prices.")
    return replace(table, rows=table.rows[~events])


def _with_bar_headers(table: Table, log: Log) -> Table:
    """MetaTrader, NinjaTrader and others write no header. The high and the low show what the columns are."""
    row, date = table.grid.row(table.rows[0]), table.date_columns[0]
    first = date + 1 + any(":" in text for text in row[date + 1 : date + 2])
    if date > 1 or filled_width(row) - first not in (4, 5, 6) or len(table.rows) < 5:
        return table
    texts = [table.grid.sample(table.rows, column) for column in range(first, first + 4)]
    bars = np.array(
        [[parse_number(t, ".") or parse_number(t, ",") for t in column] for column in texts], float
    )
    bars = bars[:, ~np.isnan(bars).any(axis=0)]
    start, high, low, close = bars
    crossing = (start > close).any() and (start < close).any()
    if not (crossing and (high == bars.max(axis=0)).all() and (low == bars.min(axis=0)).all()):
        return table
    header = ["Ticker"] * date + ["Date", "Time"][: first - date] + ["Open", "High", "Low", "Close"]
    header += ["Volume"] if filled_width(row) - first == 5 else []
    log.warn("no_header", f"There is no header. The columns are taken as {', '.join(header)}.")
    spare = [f"column {column + 1}" for column in range(len(header), filled_width(row))]
    return replace(table, head=[header + spare + [""] * (table.width - len(header + spare))])


def _with_index_header(table: Table) -> Table:
    """R writes no header over its row names, so that the header is one short."""
    header, grid = table.head[-1], table.grid
    if table.date_columns != (0,) or not header[0] or date_rank(header[0]) is not None:
        return table
    short = filled_width(header) == table.width - 1 and (grid.widths[table.rows] == table.width).all()
    # Without decimal points, the extra field may be the rest of a number with a decimal comma.
    pointed = any("." in text for text in grid.row(table.rows[0])[1:])
    if short and pointed and grid.separator and any(grid.sample(table.rows, table.width - 1)):
        return replace(table, head=[*table.head[:-1], ["", *header[:-1]]])
    return table


def _column_of_fields(table: Table, options: FileOptions) -> int | None:
    """The column that says of each row whether it holds closes, volumes or another field."""
    header = table.head[-1]
    for column, text in enumerate(header[:_SEARCHED_COLUMNS]):
        cells = table.grid.sample(table.rows, column)
        if column in table.date_columns or text in options.columns or any(map(is_number, cells)):
            continue
        others = (other for k, other in enumerate(header) if k != column and not could_be_ticker(other))
        names, _ = distinct(table.grid.take(table.rows, [column]))
        known = [name for name in names if field_of(name)]
        plain = any(_is_wanted(name) and not could_be_ticker(name) for name in known)
        if plain and (asset_rank(text) is None or len(known) > len(names) / 2):
            return None if any(map(field_of, others)) else column
    return None


def _is_wanted(name: str) -> bool:
    return (found := field_of(name)) is not None and found[0] != "other"


def _unstacked(table: Table, column: int, options: FileOptions, budget: Budget, log: Log) -> Table:
    """A column for each field. Each row keeps its line, and fills only its own field's columns."""
    grid, header = table.grid, table.head[-1][: filled_width(table.head[-1])]
    check_widths(grid, table.rows, len(header), options, log)
    names, which = distinct(grid.take(table.rows, [column]))
    fields = np.flatnonzero([_is_wanted(name) for name in names])
    rows, which = table.rows[np.isin(which, fields)], which[np.isin(which, fields)]
    values = [k for k, text in enumerate(header) if text and _holds_values(table, k, text)]
    labels = [k for k in range(table.width) if k != column and k not in values and k < len(header)]
    labels = sorted({*labels, *table.date_columns})
    sources = np.array(labels + values * len(fields), dtype=np.intp)
    owners = np.r_[np.full(len(labels), -1), np.repeat(fields, len(values))]
    budget.spend_cells(len(rows) * len(sources), log)
    head = [
        [table.head[-1][k] if owner < 0 else names[owner] for k, owner in zip(sources, owners, strict=True)]
    ]
    if len(values) > 1:
        head.insert(0, [""] * len(labels) + [header[k] for k in sources[len(labels) :]])
    spread = _spread(grid, rows, sources, owners, which)
    dates = (labels.index(table.date_columns[0]),)
    if table.strays:
        log.warn(
            "rows_left_out", f"Rows without a date were left out, from row {grid.lines[table.strays[0]]}."
        )
    return Table(spread, head, np.arange(len(rows)), dates)


def _holds_values(table: Table, column: int, header: str) -> bool:
    named = asset_rank(header) is not None and not could_be_ticker(header)
    return (
        column not in table.date_columns
        and not named
        and any(map(is_number, table.grid.sample(table.rows, column)))
    )


def _spread(grid: Grid, rows: Indices, sources: Indices, owners: Indices, which: Indices) -> Grid:
    own = (owners < 0) | (owners == which[:, None])
    cells = pc.if_else(pa.array(own.ravel()), grid.take(rows, sources), pa.scalar("", TEXT))
    widths = np.full(len(rows), len(sources))
    return replace(
        grid, cells=cells, starts=np.cumsum(widths) - widths, widths=widths, lines=grid.lines[rows]
    )
