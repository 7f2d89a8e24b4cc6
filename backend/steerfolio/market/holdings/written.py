"""A holding as a file words it, before its numbers are read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from steerfolio.market.holdings.words import Kind

HOW = 'Give a line per holding, such as "AAPL 10", or a table with Symbol and Shares, Value or Weight.'

Rows = Sequence[tuple[int, list[str]]]


@dataclass(frozen=True)
class Subject:
    """What a row is about. `money_fund` is whether the row calls it a money market fund."""

    row: int
    symbol: str
    name: str = ""
    isin: str = ""
    date: str = ""
    short: bool = False
    money_fund: bool = False

    @property
    def label(self) -> str:
        return self.symbol or self.isin or self.name


@dataclass(frozen=True)
class Written:
    subject: Subject
    texts: Mapping[Kind, str]
    price: str = ""
