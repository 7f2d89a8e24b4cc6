"""Reading one sheet: as moments, as a dated table, or as attributes."""

from dataclasses import dataclass, replace

import numpy as np

from steerfolio.market.cells.containers import Budget
from steerfolio.market.cells.grid import Grid
from steerfolio.market.cells.numbers import distinct, is_missing, is_number
from steerfolio.market.cells.sheets import NO_VALUES
from steerfolio.market.dataset import Moments
from steerfolio.market.log import Log, counted, quoted
from steerfolio.market.options import FileOptions, ReadOptions
from steerfolio.market.reading import ColumnPreview, FilePreview
from steerfolio.market.tables.facts import Facts, find_header, read_facts, standard_name
from steerfolio.market.tables.finding import SEARCHED_ROWS, Table, find_tables, note_strays
from steerfolio.market.tables.layout import Column, find_layout
from steerfolio.market.tables.moments import holds_moments, read_moments
from steerfolio.market.tables.reshaping import reshaped, with_whole_keys
from steerfolio.market.tables.series import Series, read_series
from steerfolio.market.tables.vocabulary import asset_rank, date_rank, field_of

_MOST_COLUMNS = 60
_MOST_TABLES = 20


@dataclass(frozen=True, eq=False)
class Part:
    """What one file adds to the dataset."""

    preview: FilePreview
    content: Series | Facts | Moments


def file_options(name: str, options: ReadOptions) -> FileOptions:
    """A file's own options, or its archive's, over those of the whole upload."""
    parts = name.split("/")
    names = ("/".join(parts[:end]) for end in range(len(parts), 0, -1))
    own = next((options.files[key] for key in names if key in options.files), FileOptions())
    return replace(
        own,
        encoding=own.encoding or options.encoding,
        decimal=own.decimal or options.decimal,
        date_order=own.date_order or options.date_order,
        return_unit=own.return_unit or options.return_unit,
    )


def read_sheet(grid: Grid, options: ReadOptions, budget: Budget, log: Log) -> Part | None:
    """None for a sheet of notes inside a workbook or an archive."""
    name = log.file or ""
    own = file_options(name, options)
    if not len(grid):
        if "/" not in name:
            log.refuse_file("The file is empty.")
        _pass_over("It is empty", log)
        return None
    base = FilePreview(name, "moments", len(grid), 0, encoding=grid.encoding, separator=grid.separator)
    if holds_moments(grid):
        moments = read_moments(grid, budget, log)
        return Part(replace(base, assets=len(moments.mean)), moments)
    tables = [] if own.content == "attributes" else find_tables(with_whole_keys(grid), own, log)
    if tables and (own.content is not None or not _describes_assets(tables[0])):
        return _dated_part(tables, base, own, options, budget, log)
    header = find_header(grid)
    top = [grid.row(index)[:_MOST_COLUMNS] for index in range(min(len(grid), SEARCHED_ROWS))]
    promised = None if tables or own.content else _history_header(top, header)
    if promised is not None:
        _refuse_undated(grid, promised, log)
    if header is not None:
        return _facts_part(grid, read_facts(grid, header, own, options.attributes, log), base)
    if "/" not in name or sum(is_number(cell) for row in top for cell in row) >= 5:
        log.refuse_file(
            "No table was found. Give a header row, and under it a row per date (such as 2024-01-31) "
            "or per asset."
        )
    _pass_over("It holds no table", log)
    return None


def _pass_over(why: str, log: Log) -> None:
    log.leave_out("file", log.file or "", f"{why}.")
    log.warn("file_left_out", f"{why}, and was left out.")


def _history_header(top: list[list[str]], header: int | None) -> int | None:
    """The row that announces dated rows, in a sheet where none were found."""
    for index, row in enumerate(top[: (header or 0) + 4]):
        if (index == header or any(map(field_of, row))) and _promises_dates(row):
            return index
    return None


def _refuse_undated(grid: Grid, header: int, log: Log) -> None:
    column = next(k for k, text in enumerate(grid.row(header)) if date_rank(text) is not None)
    text = next(iter(grid.sample(np.arange(header + 1, len(grid))[:1], column)), "")
    if is_missing(text):
        log.refuse_file(f"There are no dates under the header. {NO_VALUES}")
    line, place = grid.place(header + 1, column, grid.row(header)[column])
    log.refuse(f"{quoted(text)} is not a date. Write dates like 2024-01-31.", row=line, column=place)


def _promises_dates(header: list[str]) -> bool:
    """A header like "Date, Close" is a history whose dates could not be read, and no table of attributes."""
    dated = [text for text in header if date_rank(text) is not None]
    named = any(asset_rank(text) is not None for text in header)
    return bool(dated) and (not named or (any(map(field_of, header)) and not any(map(_is_figure, header))))


def _is_figure(header: str) -> bool:
    return standard_name(header) not in (None, "name")


def _describes_assets(table: Table) -> bool:
    """A table of attributes may have a date column too, but it has each asset once."""
    if not table.head or table.grid.turned_lines is not None:
        return False
    header = table.head[-1]
    named = [(rank, k) for k, text in enumerate(header) if (rank := asset_rank(text)) is not None]
    named = [(rank, k) for rank, k in named if k not in table.date_columns]
    if not named:
        return False
    names, _ = distinct(table.grid.take(table.rows, [min(named)[1]]))
    if len(names) < 0.9 * len(table.rows):
        return False
    dated = date_rank(header[table.date_columns[0]]) is not None
    if dated and sum(map(is_number, names[:50])) > len(names[:50]) / 2 and not any(map(_is_figure, header)):
        return False
    return not dated or not _promises_dates(header)


def _dated_part(
    tables: list[Table], base: FilePreview, own: FileOptions, options: ReadOptions, budget: Budget, log: Log
) -> Part:
    number = 1 if own.table is None else own.table
    if not 1 <= number <= len(tables):
        log.refuse(f"There is no table {number}: the file has {counted(len(tables), 'table')}.")
    table = reshaped(tables[number - 1], own, budget, log)
    titles = tuple(other.title or f"Table {k}" for k, other in enumerate(tables[:_MOST_TABLES], 1))
    if len(tables) > 1:
        others = [(k, title) for k, title in enumerate(titles, 1) if k != number]
        for _, title in others:
            log.leave_out("table", title, "One table of a file is read.")
        message = f"The file has {len(tables)} tables. Only table {number} is read."
        log.warn("several_tables", message, *(log.setting(f"Read {title}", table=k) for k, title in others))
    layout = find_layout(table, own, log)
    if unknown := own.columns.keys() - {column.header for column in layout.columns}:
        log.warn("unused_option", f"There is no column {quoted(min(unknown))} to give a role to.")
    series = read_series(table, layout, own, options.duplicates, budget, log)
    note_strays(table, log)
    assets = {asset for block in series.blocks for asset in block.assets}
    shown = list({column.header: column for column in reversed(series.columns)}.values())
    preview = replace(
        base,
        shape=layout.shape if table.grid.turned_lines is None else "assets_in_rows",
        rows=len(table.rows),
        assets=len(assets),
        content=series.content,
        asset=series.blocks[0].assets[0] if layout.shape == "single" else None,
        decimal=series.decimal,
        date_order=series.date_order,
        return_unit=series.return_unit,
        table=number,
        tables=titles,
        columns=_column_previews(table.grid, int(table.rows[0]), sorted(shown, key=lambda c: c.index)),
        column_count=len(shown),
    )
    return Part(preview, series)


def _facts_part(grid: Grid, facts: Facts, base: FilePreview) -> Part:
    columns = [Column(k, header, facts.roles.get(k, "ignore")) for k, header in enumerate(facts.headers)]
    preview = replace(
        base,
        shape="attributes",
        rows=len(facts.rows),
        assets=len(set(next(iter(facts.keys.values()), [])) - {""}),
        decimal=facts.decimal,
        columns=_column_previews(grid, int(facts.rows[0]), columns),
        column_count=len(columns),
    )
    return Part(preview, facts)


def _column_previews(grid: Grid, row: int, columns: list[Column]) -> tuple[ColumnPreview, ...]:
    columns = columns[:_MOST_COLUMNS]
    texts = grid.take(np.array([row]), [column.index for column in columns]).to_pylist()
    return tuple(
        ColumnPreview(column.header, column.role or "ignore", text.removesuffix("e0" * is_number(text))[:60])
        for column, text in zip(columns, texts, strict=True)
    )
