"""The cells of one sheet as text, whatever the file's format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from steerfolio.arrays import Indices
from steerfolio.market.options import Decimal

TEXT = pa.large_string()
_BLOCK = 1 << 18
_FIRST_BLOCK = 1 << 12


@dataclass(frozen=True, eq=False)
class Grid:
    """Trimmed cells, row after row in one Arrow array, without the empty rows. Rows may differ in width.

    `lines` are the rows' numbers in the file. `usual_decimal` is the mark to take where the numbers prove
    none. In a grid that was turned, `turned_lines` are the numbers in the file of what are now columns.
    """

    cells: pa.Array
    starts: Indices
    widths: Indices
    lines: Indices
    encoding: str | None = None
    separator: str | None = None
    usual_decimal: Decimal | None = None
    turned_lines: Indices | None = None

    @staticmethod
    def of(cells: pa.Array, widths: Indices, lines: Indices | None = None) -> "Grid":
        """From all cells in reading order and each row's width, which is at least 1."""
        cells = pc.utf8_trim_whitespace(cells)
        starts = np.cumsum(widths) - widths
        filled = pc.not_equal(cells, "").to_numpy(zero_copy_only=False)
        kept = np.flatnonzero(np.logical_or.reduceat(filled, starts)) if len(starts) else starts
        return Grid(cells, starts[kept], widths[kept], kept + 1 if lines is None else lines[kept])

    def __len__(self) -> int:
        return len(self.starts)

    def row(self, index: int) -> list[str]:
        texts: list[str] = self.cells.slice(self.starts[index], self.widths[index]).to_pylist()
        return texts

    def take(self, rows: Indices, columns: Sequence[int] | Indices) -> pa.Array:
        """The cells of a rectangle in reading order, empty beyond the end of a row."""
        across = np.asarray(columns, dtype=np.intp)
        beyond = (across >= self.widths[rows, None]).ravel()
        index = (self.starts[rows, None] + across).ravel()
        if not beyond.any():
            return self.cells.take(index)
        return pc.fill_null(self.cells.take(pa.array(index, mask=beyond)), "")

    def blocks(self, rows: Indices, columns: Sequence[int]) -> Iterator[pa.Array]:
        """The same, some whole rows at a time. The first block is small, as it often settles a question."""
        across = np.asarray(columns, dtype=np.intp)
        first, step = (size // max(len(across), 1) + 1 for size in (_FIRST_BLOCK, _BLOCK))
        for part in np.split(rows, range(first, len(rows), step)):
            yield self.take(part, across)

    def sample(self, rows: Indices, column: int, most: int = 40) -> list[str]:
        """Some cells from all over a column."""
        texts: list[str] = self.take(rows[:: len(rows) // most + 1], [column]).to_pylist()
        return texts

    def turned(self, rows: Indices, width: int) -> "Grid":
        """The first `width` cells of `rows`, with rows and columns exchanged."""
        cells = self.take(rows, range(width)).take(np.arange(len(rows) * width).reshape(-1, width).T.ravel())
        grid = Grid.of(cells, np.full(width, len(rows)))
        return replace(
            grid, encoding=self.encoding, usual_decimal=self.usual_decimal, turned_lines=self.lines[rows]
        )

    def place(self, row: int, column: int, header: str = "") -> tuple[int, str]:
        """Where a cell stands in the file: its line, and its column by header or else by number."""
        if self.turned_lines is not None:
            return int(self.turned_lines[column]), str(self.lines[row])
        return int(self.lines[row]), header or str(column + 1)


def packed(rows: Iterator[Sequence[str]]) -> tuple[pa.Array, Indices]:
    """Cells and widths for `Grid.of`, with few Python strings alive at a time."""
    parts, batch, widths, size = [], [], [], 0
    for row in rows:
        batch.append(row or [""])
        widths.append(len(batch[-1]))
        size += widths[-1]
        if size > _BLOCK:
            parts.append(pa.array(list(chain.from_iterable(batch)), TEXT))
            batch, size = [], 0
    parts.append(pa.array(list(chain.from_iterable(batch)), TEXT))
    return pa.concat_arrays(parts), np.array(widths, dtype=np.intp)
