"""A reading as text, for the command line."""

import math
from collections.abc import Iterator

import numpy as np

from steerfolio.market.dataset import Dataset
from steerfolio.market.reading import FilePreview, Reading

CSV_HEADER = ("asset", "date", "price", "volume", "return")
_MOST_COLUMNS = 16


def csv_rows(dataset: Dataset) -> Iterator[tuple[str, ...]]:
    """The header, then each asset's rows from its first known date to its last, empty where missing."""
    yield CSV_HEADER
    blank = np.full((len(dataset.dates), len(dataset.assets)), np.nan)
    returns = dataset.history().returns
    returns = np.vstack([blank[: len(blank) - len(returns)], returns])
    tables = [blank if table is None else table for table in (dataset.prices, dataset.volumes, returns)]
    dates = dataset.dates.astype(str).tolist()
    for index, asset in enumerate(dataset.assets):
        cells = np.column_stack([table[:, index] for table in tables])
        known = np.flatnonzero(~np.isnan(cells).all(axis=1))
        for row in range(known[0], known[-1] + 1) if len(known) else ():
            yield (asset, dates[row], *map(_number, cells[row].tolist()))


def summary(reading: Reading) -> str:
    """What was read, and how. Warnings are not part of it."""
    preview = reading.preview
    span = (
        f", {preview.dates} dates from {preview.first_date} to {preview.last_date}" if preview.dates else ""
    )
    volumes = "with volumes" if preview.has_volumes else "no volumes"
    assets = reading.dataset.assets
    lines = [
        f"{preview.frequency.capitalize()} {preview.kind}{span}, {volumes}",
        f"Assets ({len(assets)}): {', '.join(assets[:12])}{', ...' if len(assets) > 12 else ''}",
    ]
    if not preview.dates and preview.kind != "moments":
        lines[0] = "Attributes only: a dataset also needs prices or returns"
    if preview.benchmark:
        lines.append(f"Benchmark: {preview.benchmark}")
    for attribute in preview.attributes:
        better = f", better {attribute.better}" if attribute.better else ""
        unit = f", written as {attribute.unit}" if attribute.unit else ""
        lines.append(
            f"Attribute {attribute.name}: {attribute.kind}, known for {attribute.known}{better}{unit}"
        )
    for file in preview.files:
        lines += _file_lines(file)
    for item in preview.left_out:
        lines.append(
            f"Left out{f' of {item.file}' if item.file else ''}: {item.kind} {item.name}. {item.reason}"
        )
    return "\n".join(lines)


def _file_lines(file: FilePreview) -> list[str]:
    facts = {
        "content": file.content,
        "encoding": file.encoding,
        "separator": file.separator and repr(file.separator),
        "decimal": file.decimal and repr(file.decimal),
        "dates": file.date_order,
        "returns in": file.return_unit,
    }
    told = "".join(f", {name} {value}" for name, value in facts.items() if value)
    roles = [f"{column.header or '(no header)'} = {column.role}" for column in file.columns[:_MOST_COLUMNS]]
    more = f", and {file.column_count - len(roles)} more" if file.column_count > len(roles) else ""
    head = f"{file.name}: {file.shape.replace('_', ' ')}, {file.rows} rows{told}"
    return [head, f"  {', '.join(roles)}{more}"] if roles else [head]


def _number(value: float) -> str:
    return "" if math.isnan(value) else repr(value).removesuffix(".0")
