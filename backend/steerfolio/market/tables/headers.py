"""What the rows above a table call each column: an asset, a field, or both."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from steerfolio.market.cells.numbers import is_missing
from steerfolio.market.tables.finding import Table, filled_width
from steerfolio.market.tables.vocabulary import asset_rank, could_be_ticker, date_rank, field_of, split_header

_BLOOMBERG_NAME = re.compile(r".+ (Equity|Index|Curncy|Comdty|Corp|Govt)", re.IGNORECASE)
_MOST_FIELDS = 300


@dataclass(frozen=True)
class Headers:
    """One text per column, and one asset per column where the header gives both. `width` is how many columns
    have a header. Unless `are_fields`, the texts are not words like "Close", so probably assets."""

    texts: list[str]
    width: int
    are_fields: bool
    assets: list[str] | None = None


def read_headers(table: Table) -> Headers:
    dates = set(table.date_columns)
    columns = [column for column in range(table.width) if column not in dates]
    rows = [row for row in reversed(table.head) if any(row[column] for column in columns)]
    if not rows:
        return Headers([""] * table.width, table.width, are_fields=False)
    label = table.date_columns[0]
    names = _row_of_names(rows, columns, label)
    for row in rows:
        # A line of the preamble, such as "Field, Close", may stand above a row of assets.
        covers = (
            row is names or filled_width(row) >= filled_width(names) or asset_rank(names[label]) is not None
        )
        if _are_fields([row[column] for column in columns]) and (
            covers or rows.index(row) < rows.index(names)
        ):
            return _with_assets(table, row, columns)
    split = next(filter(None, (_split(row, columns) for row in [names, *rows])), None)
    if len(dates) > 1 and not any(date_rank(names[column]) is not None for column in dates):
        names = [text or (names[k - 1] if k - 1 in dates else "") for k, text in enumerate(names)]
    return split or Headers(names, max(filled_width(names), max(dates) + 1), are_fields=False)


def _are_fields(texts: Sequence[str]) -> bool:
    names = {text for text in texts if text and asset_rank(text) is None}
    if len(names) > _MOST_FIELDS:
        return False
    known = {text: found[0] for text in names if (found := field_of(text))}
    useful = [text for text, field in known.items() if field not in ("other", "benchmark")]
    if any(not could_be_ticker(text) and known[text] != "volume" for text in useful):
        return True
    return bool(useful) and len(known) > len(names) / 2


def _row_of_names(rows: list[list[str]], columns: list[int], label: int) -> list[str]:
    """Of the rows that name most columns: the one labelled "Ticker", else "Date", else the nearest."""

    def named(row: list[str]) -> int:
        return len({row[column] for column in columns} - {""})

    def preference(row: list[str]) -> tuple[bool, int, bool, int]:
        rank = asset_rank(row[label])
        return rank is None, rank or 0, date_rank(row[label]) is None, -named(row)

    def is_full(row: list[str]) -> bool:
        return named(row) > most / 2 or (row is rows[0] and date_rank(row[label]) is not None)

    most = max(map(named, rows))
    return min(filter(is_full, rows), key=preference)


def _with_assets(table: Table, fields: list[str], columns: list[int]) -> Headers:
    """Pair a row of fields with the row that tells their assets apart, or names the only one."""
    others = [row for row in reversed(table.head) if row is not fields and not _are_fields(row[1:])]
    label = table.date_columns[0]
    ranks = [asset_rank(row[label]) for row in others]
    others = [row for *_, row in sorted((r is None, r, k, others[k]) for k, r in enumerate(ranks))]
    for row in others:
        # Merged cells leave their text in the first column only.
        texts = _spread(fields, filled_width(row)) if _is_sparse(fields, row, columns) else fields
        assets = _spread(
            ["" if _is_label(text, k, label) else text for k, text in enumerate(row)], table.width
        )
        used = [column for column in columns if texts[column]]
        pairs = {(assets[column], texts[column]) for column in used}
        repeats = len({texts[column] for column in used}) < len(used)
        known = [column for column in used if field_of(texts[column])]
        tells_apart = (
            repeats and len({assets[column] for column in known}) > 1 and len(pairs) > 0.9 * len(used)
        )
        if tells_apart and all(assets[column] for column in known):
            return Headers(texts, filled_width(texts), True, assets)
    only = next(filter(None, (_only_asset(row) for row in others)), None)
    width = max(filled_width(fields), label + 1)
    return Headers(fields, width, True, [only] * table.width if only else None)


def _is_sparse(fields: list[str], assets: list[str], columns: list[int]) -> bool:
    return sum(bool(fields[k]) for k in columns) < sum(bool(assets[k]) for k in columns)


def _is_label(text: str, column: int, label: int) -> bool:
    return column <= label and (asset_rank(text) is not None or date_rank(text) is not None)


def _spread(row: list[str], width: int) -> list[str]:
    spread = list(row)
    for column in range(1, width):
        spread[column] = spread[column] or spread[column - 1]
    return spread


def _only_asset(row: list[str]) -> str | None:
    """The asset in "Ticker, AAPL", in "Symbol: AAPL" or in "AAPL US Equity"."""
    cells = [cell for cell in row if cell]
    if len(cells) > 1 and asset_rank(cells[0]) is not None and len(set(cells[1:])) == 1:
        return cells[1]
    if labelled := len(cells) == 1 and re.fullmatch(r"#? ?([^:]+): *(\S.*)", cells[0]):
        return labelled[2] if asset_rank(labelled[1]) is not None else None
    if len(set(cells)) == 1 and _BLOOMBERG_NAME.fullmatch(cells[0]) and len(cells[0].split()) <= 4:
        return cells[0] if cells[0].split()[0].isupper() or cells[0][0].isdigit() else None
    return None


def _split(row: list[str], columns: list[int]) -> Headers | None:
    """Headers that each hold an asset and a field, if most do."""
    named = [
        column
        for column in columns
        if row[column] and not (row[column][0] == "#" and is_missing(row[column]))
    ]
    if sum(split_header(row[column]) is not None for column in named[:50]) < max(len(named[:50]) / 2, 1):
        return None
    split = [split_header(text) for text in row]
    assets = {pair[0] for pair in split if pair}
    # Beside "AAPL_volume", a plain "AAPL" is that asset's price.
    pairs = [
        pair or ((text, "Price") if text in assets else ("", text))
        for pair, text in zip(split, row, strict=True)
    ]
    if sum(bool(asset) for asset, _ in pairs) <= len(named) / 2:
        return None
    return Headers([text for _, text in pairs], filled_width(row), True, [asset for asset, _ in pairs])
