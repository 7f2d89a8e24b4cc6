"""Making small uploads, and looking at what was read from them."""

import io
import zipfile
from textwrap import dedent

import numpy as np
import pytest
from pydantic import TypeAdapter

from steerfolio.errors import BadDataError
from steerfolio.market.options import ReadOptions, Upload
from steerfolio.market.reader import read_files

OPTIONS = TypeAdapter(ReadOptions)


def upload(name, content):
    return Upload(name, dedent(content).lstrip("\n").encode() if isinstance(content, str) else content)


def read(files, options=None, limits=None):
    """Read {name: text or bytes}, or one text, with options as the page would send them."""
    files = files if isinstance(files, dict) else {"table.csv": files}
    uploads = [upload(name, content) for name, content in files.items()]
    return read_files(uploads, OPTIONS.validate_python(options or {}), limits, least_assets=1)


def refused(files, options=None):
    with pytest.raises(BadDataError) as caught:
        read(files, options)
    return caught.value.details


def column(reading, asset, table="prices"):
    """An asset's values, with None for a missing one."""
    values = getattr(reading.dataset, table)[:, reading.dataset.assets.index(asset)]
    return [None if np.isnan(value) else value for value in values.tolist()]


def dates(reading):
    return reading.dataset.dates.astype(str).tolist()


def warned(reading, code):
    return [warning for warning in reading.warnings if warning.code == code]


def wide(start="2024-01-01", days=None, **series):
    """A wide table on business days from `start`, or on `days`. None is an empty cell."""
    rows = list(zip(*series.values(), strict=True))
    days = np.busday_offset(start, np.arange(len(rows))) if days is None else days
    lines = [
        [day, *("" if cell is None else cell for cell in row)] for day, row in zip(days, rows, strict=True)
    ]
    return "\n".join(",".join(map(str, line)) for line in [["date", *series], *lines]) + "\n"


def walk(count, seed=0, start=100):
    return np.round(start * np.cumprod(1 + np.random.default_rng(seed).normal(0, 0.01, count)), 4).tolist()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(sheets):
    from openpyxl import Workbook

    book, buffer = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()
