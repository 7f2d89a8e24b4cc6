"""Text to a grid: finding the separator and splitting the lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from steerfolio.market.cells.containers import Budget
from steerfolio.market.cells.date_forms import written_date
from steerfolio.market.cells.grid import TEXT, Grid, packed
from steerfolio.market.cells.numbers import is_number
from steerfolio.market.log import Log, quoted

# How much each separator is trusted. One space stands for any run of them, and two for a run of two or more.
_SEPARATORS = {"\t": 1.0, ";": 1.0, "|": 1.0, ",": 1.0, "  ": 0.8, " ": 0.8, "~": 0.8, "^": 0.7, ":": 0.7}
_SAMPLE_LINES = 60
_SAMPLE_TEXT = 1 << 21


def split_text(text: str, separator: str | None, budget: Budget, log: Log) -> Grid:
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*(?=\n)', text):
        separator, text = separator or declared[1], text[declared.end() :]
    if separator is not None and separator != "  " and (len(separator) != 1 or separator in '"\r\n'):
        log.refuse(f"{quoted(separator)} cannot be a separator. Give one character.")
    separator = separator or _find_separator(text[:_SAMPLE_TEXT])
    spaced = separator.startswith(" ")
    budget.spend_cells(text.count("\n") + (0 if spaced else text.count(separator)), log)
    if spaced:
        budget.spend_cells(sum(1 for _ in re.finditer(rf"\S{separator} *(?=\S)", text)), log)
    grid = _split_quoted(text, separator, log) if '"' in text else _split_plain(text, separator)
    # Where commas part the fields, a writer of decimal commas has to quote numbers.
    bare_numbers = separator == "," and not re.search(r'"[^\d"\n,]{0,4}\d{1,3}[.,]\d{3}', text)
    return replace(grid, separator=separator, usual_decimal="." if bare_numbers else None)


def _find_separator(text: str) -> str:
    """The separator that gives most rows the same width, and most cells that are a number or a date."""
    text = "\n".join(text.split("\n", 1000)[:1000])
    text = re.sub(r'"[^"]*"', lambda cell: '"0"' if cell[0][1].isdigit() else '"x"', text)
    lines = [line for line in text.split("\n") if line.strip(" \t,;")]
    # A long preamble must not outvote the table under it.
    lines = lines[: _SAMPLE_LINES // 2] + lines[_SAMPLE_LINES // 2 :][-_SAMPLE_LINES // 2 :]

    def score(separator: str) -> float:
        present = [line for line in lines if separator in line.strip(" ")]
        rows = [row for line in present if len(row := _fields(line, separator)) > 1]
        if not rows:
            return 0
        width, count = Counter(map(len, rows)).most_common(1)[0]
        cells = [cell.strip() for row in [row for row in rows if len(row) == width][-5:] for cell in row[:12]]
        clean = sum(is_number(cell) or bool(written_date(cell)) for cell in cells) / len(cells)
        return _SEPARATORS[separator] * (count + len(rows)) * (1 + clean)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    return max(scores, key=scores.__getitem__) if any(scores.values()) else ","


def _fields(line: str, separator: str) -> list[str]:
    try:
        return next(_reader(iter([line]), separator), [])
    except csv.Error:
        return []


def _reader(lines: Iterator[str], separator: str, strict: bool = False) -> Iterator[list[str]]:
    if separator == "  ":
        lines, separator = (re.sub(r"  +", "\t", line.strip()) for line in lines), "\t"
    elif separator == " ":
        lines = (line.strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _split_plain(text: str, separator: str) -> Grid:
    lines = pc.split_pattern(pa.array([text], TEXT), "\n").values
    if separator.startswith(" "):
        rows = pc.split_pattern_regex(pc.utf8_trim_whitespace(lines), f"{separator}+")
    else:
        rows = pc.split_pattern(lines, separator)
    return Grid.of(rows.values, np.diff(rows.offsets.to_numpy()).astype(np.intp))


def _split_quoted(text: str, separator: str, log: Log) -> Grid:
    numbers: list[int] = []
    cells, widths = packed(_records(text, separator, numbers, log))
    if '="' in text:
        # ="0700" is how exports keep a spreadsheet from dropping the zero.
        cells = pc.replace_substring_regex(cells, r'^="(.*)"$', r"\1")
    return Grid.of(cells, widths, np.array(numbers, dtype=np.intp))


def _records(text: str, separator: str, numbers: list[int], log: Log) -> Iterator[list[str]]:
    """Each record, while its first line's number is added to `numbers`."""
    pending: list[str] = []

    def lines() -> Iterator[str]:
        for found in re.finditer(r"[^\n]*\n|[^\n]+", text):
            pending.append(found[0])
            yield found[0]

    line = 1
    try:
        for record in _reader(lines(), separator):
            if len(pending) > 1:
                # A stray quote would otherwise swallow the rows after it without a word.
                list(islice(_reader(iter(pending), separator, strict=True), 1))
            numbers.append(line)
            yield record
            line += len(pending)
            pending.clear()
    except csv.Error:
        log.refuse_file("A quotation mark opens a cell and never closes it. Close or remove it.", row=line)
