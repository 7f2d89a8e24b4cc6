"""A file's sheets as grids: text, Excel workbooks and Parquet."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from steerfolio.market.cells.containers import CHUNK, DAMAGE, Budget, Source
from steerfolio.market.cells.delimited import split_text
from steerfolio.market.cells.grid import TEXT, Grid, packed
from steerfolio.market.cells.text import decode
from steerfolio.market.log import Log
from steerfolio.market.options import FileOptions

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["\']([A-Z]{1,3})(\d{1,9})["\'][^<>]*(?<!/)>')
_PARQUET_BATCH = 1 << 16
NO_VALUES = (
    "If the cells are formulas that show #NAME? or #N/A, the sheet was saved without their values: "
    "refresh them, paste them as values and save again."
)


def text_grid(
    source: Source, options: FileOptions, known: Callable[[str], bool], budget: Budget, log: Log
) -> Grid:
    text, encoding = decode(source.data, options.encoding, known, log)
    grid = _unwrapped(split_text(text, options.separator, budget, log), budget, log)
    return replace(grid, encoding=encoding)


def workbook_grids(source: Source, budget: Budget, log: Log) -> Iterator[tuple[str, Grid]]:
    """Each sheet that holds anything, by name, with the values that were saved for its formulas."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        sized = source.data.startswith(b"PK")
        if sized:
            _spend_on_sheets(source.data, budget, log)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            budget.spend_cells(0 if sized else sheet.height * sheet.width, log)
            rows = sheet.to_python(skip_empty_area=False)
            grid = Grid.of(*packed([_cell_text(cell) for cell in row] for row in rows))
            if len(grid):
                yield name, _unwrapped(grid, budget, log)
    except (CalamineError, *DAMAGE):
        log.refuse_file("The workbook is damaged or locked by a password. Save it again as xlsx or CSV.")


def parquet_grid(source: Source, budget: Budget, log: Log) -> Grid:
    import pyarrow.parquet as pq

    try:
        about = pq.read_metadata(pa.BufferReader(source.data))
        budget.spend_cells(about.num_rows * about.num_columns, log)
        size = sum(about.row_group(index).total_byte_size for index in range(about.num_row_groups))
        budget.spend_bytes(max(size - len(source.data), 0), log)
        # Texts stay in their dictionaries until it is known how much they expand to.
        file = pq.ParquetFile(pa.BufferReader(source.data), read_dictionary=about.schema.names)
        names = [re.sub(r"__index_level_\d+__", "", name) for name in file.schema_arrow.names]
        parts = [pa.array(names, TEXT)]
        for batch in file.iter_batches(_PARQUET_BATCH, use_threads=False):
            cells = pa.concat_arrays([_column_text(column, budget, log) for column in batch.columns])
            parts.append(cells.take(np.arange(len(cells)).reshape(len(names), -1).T.ravel()))
    except (pa.ArrowException, OSError, KeyError):
        log.refuse_file("The Parquet file is damaged or has nested columns. Write it again as a flat table.")
    grid = Grid.of(pa.concat_arrays(parts), np.full(about.num_rows + 1, len(names)))
    return replace(grid, usual_decimal=".")


def _column_text(column: pa.Array, budget: Budget, log: Log) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        texts = pc.cast(column.dictionary, TEXT)
        budget.spend_bytes(pc.sum(pc.binary_length(texts).take(column.indices)).as_py() or 0, log)
        column = texts.take(column.indices)
    return pc.fill_null(pc.cast(column, TEXT), "")


def _cell_text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if not isinstance(cell, float):
        return str(cell)
    # With an exponent, a true number reads the same whichever decimal mark the sheet's text cells use.
    text = repr(cell)
    return text[:-2] if text.endswith(".0") else text if "e" in text else f"{text}e0"


def _spend_on_sheets(data: bytes, budget: Budget, log: Log) -> None:
    """A sheet is loaded as a full rectangle, so one far cell can take all memory. Measure it first."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            height = width = 0
            rest = b""
            with archive.open(member) as stream:
                while chunk := stream.read(CHUNK):
                    if found := _FILLED_CELL.findall(rest + chunk):
                        letters, rows = zip(*found, strict=True)
                        height = max(height, *map(int, set(rows)))
                        width = max(width, *map(_column_number, set(letters)))
                    rest = chunk[-256:]
            budget.spend_cells(height * width, log)


def _column_number(letters: bytes) -> int:
    return int(sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))))


def _unwrapped(grid: Grid, budget: Budget, log: Log) -> Grid:
    """A CSV file opened with the wrong separator and saved again has each whole line in one cell."""
    if not len(grid) or grid.widths.max() > 1:
        return grid
    inner = split_text("\n".join(grid.take(np.arange(len(grid)), [0]).to_pylist()), None, budget, log)
    return replace(inner, lines=grid.lines) if len(inner) == len(grid) else grid
