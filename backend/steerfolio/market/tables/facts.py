"""Tables with a row per asset: numbers become attributes, and texts become labels."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from steerfolio.arrays import Indices, Vector
from steerfolio.market.cells.grid import Grid
from steerfolio.market.cells.numbers import (
    Numbers,
    decide_decimal,
    from_percent,
    is_missing,
    is_number,
    parse_numbers,
)
from steerfolio.market.log import Log, counted, quoted
from steerfolio.market.options import AttributeOptions, Decimal, FileOptions, Role, Unit
from steerfolio.market.reading import Remedy
from steerfolio.market.tables.finding import SEARCHED_ROWS, check_widths, filled_width
from steerfolio.market.tables.vocabulary import asset_rank, key, scale_named, stem_of, words_of

Better = Literal["high", "low"] | None

_STANDARD = {
    "name": "name|(company|long|short|security|full|issuer)name|company|security|comnam|conm|nombre"
    "|nome?|unternehmen",
    "sector": "(gics)?sector(name)?|sektor|branche|secteur|setor|settore",
    "dividend_yield": "(trailing|trailingannual)?(dividend|div|dvd)(yield|yld)(ttm)?|yield|dy"
    "|dividendenrendite"
    "|eqydvdyld(ind|12m)|rentabilidadpordividendo|rendementdudividende",
    "pe": "(trailing)?(pe|per|price(to)?earnings)(ratio)?(ttm)?|kgv",
    "market_cap": "(cur)?(market|mkt)cap(itali[sz]ation)?|mcap|marktkapitalisierung|capitali[sz]ation",
    "shares_outstanding": "sharesout(standing)?|outstandingshares",
    "esg_risk": "(total)?esgrisk(score|rating)?|totalesg",
    "esg": "(total)?esg(score|rating)?",
}
_BETTER: dict[str, Better] = {"dividend_yield": "high", "pe": "low", "esg": "high", "esg_risk": "low"}
_CODES = re.compile(r"cik|zip|sic|naics|phone|.*code")
_LONGEST_LABEL = 200
# The median yield of a market: at most this as a fraction, and at least that in percent.
_LARGEST_FRACTION, _SMALLEST_PERCENT = 0.12, 0.3


@dataclass(frozen=True, eq=False)
class Fact:
    """A column of numbers, with the unit that it was written in if it is a yield."""

    values: Vector
    better: Better
    unit: Unit | None


@dataclass(eq=False)
class Facts:
    """`keys` are the columns that might name the assets, the likeliest first."""

    file: str
    headers: list[str]
    rows: Indices
    decimal: Decimal = "."
    keys: dict[str, list[str]] = field(default_factory=dict)
    numbers: dict[str, Fact] = field(default_factory=dict)
    texts: dict[str, list[str]] = field(default_factory=dict)
    roles: dict[int, Role] = field(default_factory=dict)


def standard_name(header: str) -> str | None:
    """The name under which the rest of Steerfolio knows a column, if it does."""
    bare = key(
        re.sub(
            r"[(\[].*?[)\]]|[ _](in )?(%|pct|percent|usd|eur|mn?|bn?|millions|billions)$",
            "",
            header,
            flags=re.I,
        )
    )
    return next((name for name, pattern in _STANDARD.items() if re.fullmatch(pattern, bare)), None)


def find_header(grid: Grid) -> int | None:
    """The first row of texts that is about as wide as the table, and preferably has a word like "Ticker"."""
    rows = [grid.row(index) for index in range(min(len(grid), SEARCHED_ROWS))]
    widths = [sum(map(bool, row)) for row in rows]
    usual = Counter(map(filled_width, rows)).most_common(1)[0][0]
    fits = [
        index
        for index, row in enumerate(rows[: len(grid) - 1])
        if widths[index] >= (usual + 1) // 2
        and filled_width(row) >= max(usual, 2)
        and sum(map(is_number, row)) < widths[index] / 2
    ]
    named = (
        k
        for k in fits[:10]
        if any(asset_rank(cell) is not None and not _is_data(cell, k, fits) for cell in rows[k])
    )
    return next(named, fits[0] if fits else None)


def _is_data(cell: str, row: int, fits: list[int]) -> bool:
    """Under a header, "Stock" and "Fund" are more likely values than a second header."""
    return row > fits[0] and key(cell) in ("stock", "fund", "security", "company")


def read_facts(
    grid: Grid, header: int, options: FileOptions, given: Mapping[str, AttributeOptions], log: Log
) -> Facts:
    headers = grid.row(header)
    headers = [text or f"column {k + 1}" for k, text in enumerate(headers[: filled_width(headers)])]
    rows = np.arange(header + 1, len(grid))
    check_widths(grid, rows, len(headers), options, log)
    log.stop_on_faults()
    facts = Facts(log.file or "", headers, rows)
    columns = {
        k: grid.take(rows, [k]) for k, text in enumerate(headers) if options.columns.get(text) != "ignore"
    }
    texts = {k: cells.to_pylist() for k, cells in columns.items()}
    keys = _key_columns(headers, texts, options)
    facts.keys = {headers[k]: texts[k] for k in keys}
    facts.roles = dict.fromkeys(keys[:1], "asset")
    numeric = [k for k in columns if k not in keys[:1] and _is_numeric(headers[k], texts[k])]
    facts.decimal = options.decimal or decide_decimal(grid.blocks(rows, numeric), grid.usual_decimal, log)
    for k in (k for k in columns if k not in keys[:1]):
        name = _name(headers[k], k in numeric, facts)
        if reason := _useless(headers[k], name, texts[k], facts):
            log.leave_out("column", headers[k], reason)
            continue
        facts.roles[k] = "attribute"
        if k in numeric:
            numbers = parse_numbers(columns[k], facts.decimal, options.missing)
            _report_unreadable(grid, rows[numbers.unreadable], k, headers[k], name, log)
            facts.numbers[name] = _fact(name, headers[k], numbers, given.get(name, AttributeOptions()), log)
        else:
            facts.texts[name] = texts[k]
    log.stop_on_faults()
    return facts


def _key_columns(headers: Sequence[str], texts: Mapping[int, list[str]], options: FileOptions) -> list[int]:
    if chosen := [k for k in texts if options.columns.get(headers[k]) == "asset"]:
        return chosen[:1]
    named = sorted((rank, k) for k in texts if (rank := asset_rank(headers[k])) is not None)
    words = [k for k in texts if not _is_numeric(headers[k], texts[k])]
    return list(dict.fromkeys([*(k for _, k in named), *words[:3], *list(texts)[:1]]))


def _is_numeric(header: str, texts: list[str]) -> bool:
    if (
        standard_name(header) in ("name", "sector")
        or asset_rank(header) is not None
        or _CODES.fullmatch(key(header))
    ):
        return False
    known = [text for text in texts[:: len(texts) // 200 + 1] if not is_missing(text)] or [
        t for t in texts if not is_missing(t)
    ]
    return bool(known) and sum(map(is_number, known)) >= len(known) / 2


def _name(header: str, numeric: bool, facts: Facts) -> str:
    name = standard_name(header)
    if name == "esg" and "risk" in words_of(stem_of(facts.file)):
        name = "esg_risk"
    fits = name is not None and numeric != (name in ("name", "sector"))
    return name if name and fits and name not in facts.numbers | facts.texts else header


def _useless(header: str, name: str, texts: list[str], facts: Facts) -> str | None:
    if name in facts.numbers or name in facts.texts:
        return "An earlier column has the same header."
    if re.fullmatch(r"column \d+|Unnamed: \d+", header):
        return "It has no header."
    if all(map(is_missing, texts)):
        return "It is empty."
    return (
        "Its texts are too long for labels." if sum(map(len, texts)) > _LONGEST_LABEL * len(texts) else None
    )


def _report_unreadable(grid: Grid, rows: Indices, column: int, header: str, name: str, log: Log) -> None:
    """Text in a column that Steerfolio offers as an objective is a fault. In any other it only warns."""
    texts = grid.take(rows, [column]).to_pylist()
    faulty = [(int(grid.lines[row]), text) for row, text in zip(rows, texts, strict=True) if text != header]
    if name in _STANDARD:
        for line, text in faulty:
            remedy = log.setting(f"Treat {quoted(text)} as missing", missing=[text])
            log.fault(
                f"{quoted(text)} is not a number. Correct the cell, or empty it.",
                remedy,
                row=line,
                column=header,
            )
    elif faulty:
        line, text = faulty[0]
        count = counted(len(faulty), "cell")
        log.warn(
            "unreadable_attribute",
            f"{header} has {count} of text, taken as missing, first {quoted(text)} in row {line}.",
        )


def _fact(name: str, header: str, numbers: Numbers, given: AttributeOptions, log: Log) -> Fact:
    values = numbers.values * (scale_named(header) if name in ("market_cap", "shares_outstanding") else 1)
    unit = given.unit
    if unit is None and (name == "dividend_yield" or "yield" in words_of(header)):
        unit = _yield_unit(name, header, numbers, log)
    if unit == "percent":
        values = np.where(numbers.percent, values, from_percent(values))
    better = given.better or _BETTER.get(name, "low" if "risk" in words_of(header) else None)
    if name == "esg" and given.better is None:
        remedy = Remedy("A low score is better", {"attributes": {name: {"better": "low"}}})
        log.warn(
            "score_direction",
            f"A high {quoted(header)} is taken to be better. A risk score is better low.",
            remedy,
        )
    return Fact(values, better, unit)


def _yield_unit(name: str, header: str, numbers: Numbers, log: Log) -> Unit:
    unsigned = numbers.values[~numbers.percent & (numbers.values > 0)]
    if not len(unsigned):
        return "percent" if numbers.percent.any() else "fraction"
    typical = float(np.median(unsigned))
    # A spreadsheet's percent format shows 2% under a header with "%", and stores 0.02.
    said = re.search(r"%|percent|pct", header, re.IGNORECASE) is not None
    if typical >= _SMALLEST_PERCENT or (said and typical > _LARGEST_FRACTION):
        return "percent"
    if typical <= _LARGEST_FRACTION and np.mean(unsigned > 1) < 0.02 and not (said and len(unsigned) < 3):
        return "fraction"
    raise log.refusal(
        f"A typical {quoted(header)} is {typical:g}, which could be a fraction or percent. "
        f"Set the option `unit` of the attribute {name}.",
        Remedy(f"{typical:g} means {typical:g}%", {"attributes": {name: {"unit": "percent"}}}),
        Remedy(f"{typical:g} means {100 * typical:g}%", {"attributes": {name: {"unit": "fraction"}}}),
        column=header,
    )
