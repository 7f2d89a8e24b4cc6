"""Numbers as people write them. The decimal mark is decided once per file, never cell by cell."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from steerfolio.arrays import Indices, Mask, Vector
from steerfolio.market.log import Log, quoted
from steerfolio.market.options import Decimal

CURRENCY = (
    r"(?:US|CA|AU|HK|NZ|NT|MX|[RCAS])?\$|[€£¥￥₹₩₽₺₪฿円元]|zł|Kč|Ft|kr\.?|Rs\.?|Fr\.|GBp|GBX|USD|EUR|GBP|JPY|CHF|CAD"
    r"|AUD|NZD|HKD|SGD|CNY|INR|KRW|TWD|BRL|MXN|ZAR|SEK|NOK|DKK|PLN|CZK|HUF|TRY|RUB|ILS"
)
_POWERS = {
    **dict.fromkeys(("k", "tsd"), 3),
    **dict.fromkeys(("m", "mm", "mn", "mio", "mln"), 6),
    **dict.fromkeys(("b", "bn", "mrd", "mld"), 9),
    "t": 12,
    "万": 4,
    "萬": 4,
    "亿": 8,
    "億": 8,
    "lakh": 5,
    "cr": 7,
}
_MISSING = re.compile(
    r"|[-–—−.?*]+|n\.?/?[admsv]\.?|nan|nat|null|none|nil|missing|k\.\s?a\.?|s/d|b/d|\\n|<na>|[+-]?inf(inity)?"
    r"|#n/?[avbd]\b.*|#[^\W\d][\w/]*[!?]|#error|\$\$er.*|@na|not available",
    re.IGNORECASE | re.DOTALL,
)
_WRAPPED = re.compile(
    rf"(?P<a>[+-]?)\s*(?:(?:{CURRENCY})\s*)?(?P<b>[+-]?)(?P<digits>[\d.,](?:[\d.,' ]*\d)?(?:\.(?![A-DF-Z]))?)"
    r"(?P<exponent>[eE][+-]?\d+)?"
    rf"\s*(?:(?P<power>(?i:{'|'.join(_POWERS)}))\.?)?\s*(?:{CURRENCY})?\s*(?P<percent>%?)(?P<c>-?)",
    re.ASCII,
)
_LOOKALIKES = str.maketrans("−–\u00a0\u202f\u2009’％．，－０１２３４５６７８９", "--   '%.,-0123456789")
_DIGITS = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}([,' ]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([.' ]\d{3})+)(,\d+)?"),
}
# The forms that Arrow converts in bulk. All others are read one distinct text at a time.
_PLAIN = {
    ".": r"^-?(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?([eE][+-]?\d\d?)?$",
    ",": r"^-?(\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?$",
}
_EITHER_WAY = r"^[^\d.,]*[1-9]\d{0,2}[.,]\d{3}([^\d.,][^\d]*)?$"
_MOST_VOTES = 200
_LONGEST = 400


@dataclass(frozen=True, eq=False)
class Numbers:
    """NaN where a cell is missing or `unreadable`. Cells with a `percent` sign are already fractions."""

    values: Vector
    unreadable: Mask
    percent: Mask


def is_missing(text: str) -> bool:
    return _MISSING.fullmatch(text) is not None


def is_number(text: str) -> bool:
    return parse_number(text, ".") is not None or parse_number(text, ",") is not None


def parse_number(text: str, decimal: Decimal) -> float | None:
    """The value of "$1,234.50", "1.234,5", "77.03M", "(3.2)" or "2.5%", or None if there is none."""
    text = text.translate(_LOOKALIKES)
    bracketed = text.startswith("(") and text.endswith(")")
    found = _WRAPPED.fullmatch(text[1:-1] if bracketed else text) if len(text) < _LONGEST else None
    if found is None:
        return None
    digits, sign = found["digits"], found["a"] + found["b"] + found["c"] + "-" * bracketed
    # Nobody groups the digits before an exponent, so a point there is a decimal point in every locale.
    if found["exponent"] and "," not in digits:
        decimal = "."
    if len(sign) > 1 or digits in ".," or not _DIGITS[decimal].fullmatch(digits):
        return None
    plain = re.sub(rf"[^\d{decimal}]", "", digits).replace(",", ".")
    power = int((found["exponent"] or "e0")[1:]) + _POWERS.get((found["power"] or "").lower(), 0)
    # Moving the exponent, where multiplying would round, makes 77.03M exactly 77030000.
    return float(f"{sign}{plain}e{power - 2 * len(found['percent'])}")


def parse_numbers(cells: pa.Array, decimal: Decimal, missing: Collection[str] = ()) -> Numbers:
    """Read a column or block of text cells. `missing` adds to the usual codes for "no value"."""
    blank = pc.is_in(cells, pa.array(["", *missing], cells.type)) if missing else pc.equal(cells, "")
    cells = pc.if_else(blank, None, cells)
    unreadable, percent = np.zeros((2, len(cells)), dtype=bool)
    values = _all_plain(cells) if decimal == "." else None
    if values is None:
        plain = pc.match_substring_regex(cells, _PLAIN[decimal])
        bare = pc.replace_substring(pc.if_else(plain, cells, None), "," if decimal == "." else ".", "")
        values = _floats(pc.replace_substring(bare, ",", "."))
        rest = np.flatnonzero(~pc.fill_null(plain, True).to_numpy(zero_copy_only=False))
        texts, index = distinct(cells.take(rest))
        parsed = [math.nan if is_missing(text) else parse_number(text, decimal) for text in texts]
        values[rest] = np.array(parsed, dtype=float)[index]
        unreadable[rest] = np.array([value is None for value in parsed], dtype=bool)[index]
        percent[rest] = np.array(["%" in text or "％" in text for text in texts], dtype=bool)[index]
    values[np.isinf(values)] = np.nan
    return Numbers(values, unreadable, percent & ~unreadable)


def from_percent(values: Vector) -> Vector:
    """Hundredths, so that 11.36 gives the same number as writing 0.1136."""
    fractions = values / 100
    rounded = np.round(np.clip(fractions, -1e3, 1e3), 12)
    return np.where(np.abs(rounded - fractions) <= 4e-16 * np.abs(fractions), rounded, fractions)


def distinct(cells: pa.Array) -> tuple[list[str], Indices]:
    """The different texts in order of first appearance, and which of them each cell holds."""
    coded = pc.dictionary_encode(cells)
    return coded.dictionary.to_pylist(), coded.indices.to_numpy().astype(np.intp)


def decide_decimal(blocks: Iterable[pa.Array], usual: Decimal | None, log: Log) -> Decimal:
    """The mark that the cells prove. Where they all read both ways, the `usual` one, or else a question."""
    doubtful = None
    for cells in blocks:
        text = cells.buffers()[2].to_pybytes()
        if b"." not in text and b"," not in text:
            continue
        marked = cells.filter(pc.match_substring_regex(cells, "[.,]"))
        either = pc.match_substring_regex(marked, _EITHER_WAY)
        votes = _votes(pc.unique(marked.filter(pc.invert(either))))
        if votes:
            return votes.most_common(1)[0][0]
        doubtful = doubtful or next(filter(is_number, marked.filter(either)[:_MOST_VOTES].to_pylist()), None)
    if doubtful is None or usual is not None:
        return usual or "."
    marks: tuple[Decimal, ...] = (".", ",")
    raise log.refusal(
        f"{quoted(doubtful)} can be read two ways, and nothing in the file tells which. Say whether the "
        "decimal mark is a point or a comma (option `decimal`).",
        *(log.setting(f"{doubtful} is {parse_number(doubtful, mark):g}", decimal=mark) for mark in marks),
    )


def _votes(texts: pa.Array) -> Counter[Decimal]:
    votes: Counter[Decimal] = Counter()
    for text in texts[:: len(texts) // _MOST_VOTES + 1].to_pylist():
        point, comma = parse_number(text, "."), parse_number(text, ",")
        if (point is None) != (comma is None):
            votes["." if comma is None else ","] += 1
    return votes


def _all_plain(cells: pa.Array) -> Vector | None:
    try:
        # A failing conversion is slow, so a few cells are tried first.
        _floats(cells[:200])
        return _floats(cells)
    except pa.ArrowInvalid:
        return None


def _floats(cells: pa.Array) -> Vector:
    return np.array(pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False))
