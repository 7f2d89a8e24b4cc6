"""Holdings as people type them: a name and one number, with no header that says what it is."""

import re

from steerfolio.market.cells.numbers import CURRENCY, is_number, parse_number
from steerfolio.market.holdings.words import CASH, MONEY_FUND, Kind
from steerfolio.market.holdings.written import HOW, Rows, Subject, Written
from steerfolio.market.log import Log, quoted

_LONGEST_LINE = 300
_BULLET = re.compile(r"^[-*•]\s+")
_SHARES = re.compile(r"(?<=\d)\s+(shares?( of)?|units?( of)?|x)(?=\s|$)")
_NEXT_HOLDING = re.compile(r"(?<=[\d%])[,;]\s*(?=[^\W\d])")
_NUMBER_FIRST = re.compile(r"(\S*\d%?)[\s,;]+(?:in )?([^\W\d][^,;\t]*)")


def typed(rows: Rows, separator: str | None, kind: Kind | None, log: Log) -> list[Written]:
    """`kind` says what bare numbers are. Without it they are shares, unless they are fractions of 1."""
    pairs = []
    for row, line in _entries(rows, separator or "\t", log):
        if pair := _name_first(_SHARES.sub("", line)) or _number_first(_SHARES.sub("", line)):
            pairs.append((row, *pair, bool(_SHARES.search(line))))
        else:
            log.fault(f"{quoted(line)} is not a name and one number. {HOW}", row=row)
    log.stop_on_faults()
    numbers = [parse_number(text, ".") or parse_number(text, ",") or 0.0 for _, _, text, _ in pairs]
    fractions = all(0 <= number < 1 for number in numbers) and sum(numbers) <= 1.01
    bare = kind or ("weights" if fractions else "shares")
    written = [
        Written(
            Subject(row, symbol, money_fund=bool(MONEY_FUND.search(symbol))),
            {"shares" if counted else _kind_of(symbol, text, bare): text},
        )
        for row, symbol, text, counted in pairs
    ]
    if not kind and len(numbers) > 1 and abs(sum(numbers) - 100) < 0.11 and "shares" in written[0].texts:
        message = "The numbers sum to 100, and were read as shares. If they are percentages, add % to each."
        log.warn("shares_or_weights", message)
    return written


def _entries(rows: Rows, separator: str, log: Log) -> list[tuple[int, str]]:
    """One text per holding, without comments and a heading."""
    if len(rows) == 2 and _is_across(rows[0][1], rows[1][1]):
        return [(rows[1][0], f"{name}\t{text}") for name, text in zip(rows[0][1], rows[1][1], strict=True)]
    lines = [(row, _BULLET.sub("", separator.join(cells).rstrip(",;\t "))) for row, cells in rows]
    lines = [(row, line) for row, line in lines if not line.startswith("#")]
    if len(lines) > 1 and _is_heading(lines[0][1]):
        log.warn("heading", f"{quoted(lines.pop(0)[1])} has no number, and was left out as a heading.")
    return [(row, entry) for row, line in lines for entry in _several(line)]


def _is_across(names: list[str], numbers: list[str]) -> bool:
    return len(names) == len(numbers) > 1 and all(map(is_number, numbers)) and not any(map(is_number, names))


def _is_heading(line: str) -> bool:
    """Words without a number, or the ",0" of pandas. A ticker that lacks its number is no heading."""
    words = re.findall(r"\w+", line)
    in_prose = not re.search(r"\d", line) and len(words) > 1 and not words[0].isupper()
    return in_prose or line.endswith(":") or line == ",0"


def _several(line: str) -> list[str]:
    parts = _NEXT_HOLDING.split(line)
    return parts if all(map(_name_first, parts)) else [line]


def _name_first(line: str) -> tuple[str, str] | None:
    for gap in re.finditer(r"\s*[,;:=|\t]\s*|\s+[-–]\s+|\s+", line[:_LONGEST_LINE]):
        name, number = line[: gap.start()], line[gap.end() :]
        if name and is_number(number):
            # "AAPL 10 150" and "AAPL,10,150" may be a count and a price.
            several = re.search(r"\d +\d", number) or (gap[0] == "," and "," in number)
            return None if several else (name, number)
        if re.search(r"[,;|\t]", gap[0]) or (gap.start() and is_number(number.split(" ")[0])):
            return None
    return None


def _number_first(line: str) -> tuple[str, str] | None:
    found = _NUMBER_FIRST.fullmatch(line[:_LONGEST_LINE])
    if found and is_number(found[1]) and not any(map(is_number, found[2].split())):
        return found[2], found[1]
    return None


def _kind_of(symbol: str, text: str, bare: Kind) -> Kind:
    if "%" in text:
        return "weights"
    is_cash = symbol != "CASH" and CASH.fullmatch(symbol)
    return "values" if re.search(CURRENCY, text) or (bare == "shares" and is_cash) else bare
