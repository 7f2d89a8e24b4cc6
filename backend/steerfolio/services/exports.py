"""Files for spreadsheets."""

import csv
import io
from collections.abc import Mapping

# A spreadsheet runs a cell that begins with one of these, also after white space (OWASP, "CSV Injection").
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def weights_csv(weights: Mapping[str, float], labels: Mapping[str, Mapping[str, str | None]]) -> bytes:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(["asset", "name", "sector", "weight"])
    for asset, weight in weights.items():
        known = labels.get(asset, {})
        writer.writerow([as_text(asset), as_text(known.get("name")), as_text(known.get("sector")), weight])
    text = buffer.getvalue()
    # Excel needs the byte-order mark to read other alphabets. Without any, it would only get in scripts' way.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def as_text(cell: str | None) -> str:
    cell = cell or ""
    return f"'{cell}" if cell.startswith(("\t", "\r")) or cell.lstrip().startswith(_FORMULA_STARTS) else cell
