"""Files for spreadsheets."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Literal

from steerfolio.engine.portfolio import Portfolio
from steerfolio.model.model import Model
from steerfolio.outcome.trades import Order
from steerfolio.services.schemas.datasets import AssetLabels

Format = Literal["csv", "xlsx"]
Cell = str | float | date | None
Table = Sequence[Sequence[Cell]]
Labels = Mapping[str, Mapping[str, str | None]]

MEDIA_TYPES = {"csv": "text/csv", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}

# A spreadsheet runs a cell that begins with one of these, also after white space (OWASP, "CSV Injection").
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def plain_labels(assets: Mapping[str, AssetLabels]) -> Labels:
    return {asset: dict(known) for asset, known in assets.items()}


def weights_table(weights: Mapping[str, float], labels: Labels) -> Table:
    rows = [[asset, *_described(asset, labels), weight] for asset, weight in weights.items()]
    return [["asset", "name", "sector", "weight"], *rows]


def orders_table(orders: Iterable[Order], labels: Labels) -> Table:
    rows: list[list[Cell]] = [
        [
            *(order.asset, _described(order.asset, labels)[0], "buy" if order.shares > 0 else "sell"),
            *(order.shares, order.price, order.price_date, order.value, order.cost, order.days),
        ]
        for order in orders
    ]
    return [
        ["asset", "name", "side", "shares", "price", "price_date", "value", "cost", "days_to_trade"],
        *rows,
    ]


def frontier_table(model: Model, portfolios: Sequence[Portfolio]) -> Table:
    """A row per portfolio: its values, the same as figures, and a weight for each asset that any holds."""
    held = {asset for portfolio in portfolios for asset in portfolio.weights}
    assets, displays = [asset for asset in model.assets if asset in held], model.displays
    titles = [f"{shown.label} ({shown.unit or 'figure'})" for shown in displays.values()]
    rows = [
        [
            *(portfolio.values[id] for id in displays),
            *(shown.figure(portfolio.values[id]) for id, shown in displays.items()),
            *(portfolio.weights.get(asset, 0) for asset in assets),
        ]
        for portfolio in portfolios
    ]
    return [[*displays, *titles, *assets], *rows]


def weights_csv(weights: Mapping[str, float], labels: Labels) -> bytes:
    return written(weights_table(weights, labels), "csv")


def written(table: Table, format: Format) -> bytes:
    return _csv(table) if format == "csv" else _xlsx(table)


def _as_text(cell: str) -> str:
    return f"'{cell}" if cell.startswith(("\t", "\r")) or cell.lstrip().startswith(_FORMULA_STARTS) else cell


def _described(asset: str, labels: Labels) -> tuple[Cell, Cell]:
    known = labels.get(asset, {})
    return known.get("name"), known.get("sector")


def _csv(table: Table) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_as_text(c) if isinstance(c, str) else c for c in row] for row in table)
    text = buffer.getvalue()
    # Excel needs the byte-order mark to read other alphabets. Without any, it would only get in scripts' way.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _xlsx(table: Table) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book, buffer = Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    for row, values in enumerate(table, start=1):
        for column, value in enumerate(values, start=1):
            cell = sheet.cell(row, column, _NOT_IN_XML.sub(" ", value) if isinstance(value, str) else value)
            if isinstance(value, str):  # The prefix keeps it text even after someone edits the cell.
                cell.data_type, cell.quotePrefix = "s", _as_text(value) != value
            if row == 1:
                cell.font = Font(bold=True)
                sheet.column_dimensions[cell.column_letter].width = 30 if value in ("name", "sector") else 15
    sheet.freeze_panes = "A2"
    book.save(buffer)
    return buffer.getvalue()
