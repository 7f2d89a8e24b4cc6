"""An Interactive Brokers statement: many tables in one file, each row marked with its section."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from steerfolio.market.holdings.written import Rows, Subject, Written
from steerfolio.market.log import Log
from steerfolio.market.tables.vocabulary import key

_NAMES = {"statement", "openpositions", "cashreport", "netassetvalue", "trades"}
# A section, the cells that mark its row of cash, and the headers of the amount. The most trusted first.
_CASH = (
    ("cashreport", {"endingcash", "basecurrencysummary"}, ("total",)),
    ("netassetvalue", {"cash"}, ("currenttotal", "total")),
)


@dataclass(frozen=True)
class Section:
    """`headers` are as `key` writes them. The first of `rows` is the header, and the others are data."""

    headers: list[str]
    rows: list[tuple[int, list[str]]]


def sections_of(rows: Rows) -> list[Section]:
    """Empty unless the file is a statement."""
    sections: list[Section] = []
    mark = 0
    for row, cells in rows:
        if "header" in (words := [cell.lower() for cell in cells]):
            sections.append(Section(list(map(key, cells)), [(row, cells)]))
            mark = words.index("header")
        elif sections and words[mark : mark + 1] == ["data"]:
            sections[-1].rows.append((row, cells))
    return sections if any(_NAMES.intersection(section.headers) for section in sections) else []


def positions_in(sections: Sequence[Section], log: Log) -> Rows:
    """Other sections have symbols and quantities too, which are not what is held."""
    found = [section for section in sections if "openpositions" in section.headers and section.rows[1:]]
    if not found:
        log.refuse("The statement lists no Open Positions. Export it with that section, in English.")
    return [row for section in found for row in section.rows]


def cash_in(sections: Sequence[Section], log: Log) -> list[Written]:
    """One amount for each account."""
    for name, marks, headers in _CASH:
        named = (section for section in sections if name in section.headers)
        if found := [cash for section in named for cash in _cash(section, marks, headers)]:
            return found
    log.warn(
        "no_cash", "The statement gives no cash. Export it with its Cash Report, or add the cash yourself."
    )
    return []


def _cash(section: Section, marks: set[str], headers: Sequence[str]) -> Iterator[Written]:
    for row, cells in section.rows[1:]:
        cell = dict(zip(section.headers, cells, strict=False))
        if marks <= set(map(key, cells)) and (text := next(filter(None, map(cell.get, headers)), None)):
            yield Written(Subject(row, "Cash"), {"values": text})
