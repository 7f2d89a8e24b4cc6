"""The lines of a holdings file, matched to a dataset and valued."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from steerfolio.checks import listed, require, require_assets, require_positive
from steerfolio.market.dataset import Dataset, Notice
from steerfolio.market.holdings.lines import Line, read_lines
from steerfolio.market.holdings.words import CASH, ISIN, TOTAL, Kind, company_key
from steerfolio.market.log import Log
from steerfolio.market.options import Decimal, Upload
from steerfolio.market.tables.vocabulary import key
from steerfolio.outcome.prices import recent_quotes

_ROUNDED_WEIGHTS = 1.01  # weights that sum to this much were only rounded
_OTHER_PRICE = 0.1


@dataclass(frozen=True)
class HoldingsOptions:
    """`total` is what the whole account is worth, to turn weights into shares. `matches` is symbol: asset."""

    kind: Kind | None = None
    decimal: Decimal | None = None
    total: float | None = None
    matches: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Untouched:
    """A position that the dataset lacks, as the file states it."""

    symbol: str
    name: str
    shares: float | None
    value: float | None
    weight: float | None


@dataclass(frozen=True)
class Holdings:
    """`weights` are of the money to be invested, for a problem; `shares` and `cash` are for trades.

    Those two are None where the file gives only weights and no total, or an asset has no price.
    """

    weights: Mapping[str, float]
    shares: Mapping[str, float] | None
    cash: float | None
    untouched: Sequence[Untouched]
    notices: Sequence[Notice]


def read_holdings(upload: Upload, dataset: Dataset, options: HoldingsOptions | None = None) -> Holdings:
    options, log = options or HoldingsOptions(), Log(upload.name)
    require_positive(options.total, "total")
    require_assets(options.matches.values(), dataset.assets, "matches")
    sorter = _Sorter(dataset, options.matches, log)
    for line in read_lines(upload, options.kind, options.decimal, log):
        sorter.add(line)
    sorter.check()
    prices = {asset: quote.price for asset, quote in recent_quotes(dataset).items()}
    lines = [*sorter.cash, *(line for lines in sorter.held.values() for line in lines)]
    by_weight = any(line.amounts.keys() == {"weights"} for line in lines)
    weights, shares, cash = _by_weight(sorter, prices, options.total) if by_weight else _by_money(sorter, prices)
    untouched = [
        Untouched(symbol, lines[0].name, *(_sum(lines, kind) for kind in ("shares", "values", "weights")))
        for symbol, lines in sorter.others.items()
    ]
    largest_first = dict(sorted(((a, w) for a, w in weights.items() if w), key=lambda item: -item[1]))
    return Holdings(largest_first, shares, cash, untouched, sorter.notices())


class _Sorter:
    """Puts each line with its asset, with cash, or with what the dataset lacks, and keeps what to tell."""

    def __init__(self, dataset: Dataset, matches: Mapping[str, str], log: Log) -> None:
        self.log = log
        self.held: dict[str, list[Line]] = defaultdict(list)
        self.others: dict[str, list[Line]] = defaultdict(list)
        self.cash: list[Line] = []
        self._told: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._exact = {asset: asset for asset in dataset.assets} | dict(matches)
        self._spelt = _unique(dataset.assets, dataset.labels.get("isin", ()), key)
        self._spelt |= _unique(dataset.assets, dataset.assets, _symbol_key)
        self._named = _unique(dataset.assets, dataset.labels.get("name", ()), company_key)

    def tell(self, code: str, what: str, subject: str) -> None:
        self._told[code, what].append(subject)

    def notices(self) -> list[Notice]:
        return [
            Notice(code, f"{what}: {listed(dict.fromkeys(subjects), 30)}.")
            for (code, what), subjects in self._told.items()
        ]

    def add(self, line: Line) -> None:
        label = line.symbol or line.name
        if label in self._exact:
            self.held[self._exact[label]].append(line)
        elif not label or TOTAL.fullmatch(label):
            if line.amounts:
                self.tell("total_row", "Left out as totals, by row", str(line.row))
        elif CASH.fullmatch(label) or ("money market" in line.name.lower() and not self._match(line)):
            self.cash += [line] * bool(line.amounts)
            self.tell("cash", "Counted as cash" if line.amounts else "Cash with no amount, left out", label)
        elif asset := self._match(line):
            self.held[asset].append(line)
        else:
            self.others[label].append(line)
            self.tell("untouched", "Not in the dataset, so left as they are and outside the money invested", label)

    def _match(self, line: Line) -> str | None:
        if asset := self._spelt.get(_symbol_key(line.symbol)) or self._spelt.get(key(line.symbol)):
            return asset
        # A ticker that the dataset lacks is another security, even of the same company.
        if not line.symbol or ISIN.fullmatch(line.symbol) or not line.symbol.isupper():
            asset = self._named.get(company_key(line.name or line.symbol))
        if asset:
            self.tell("matched_by_name", "Matched by name, so check", f"{line.name or line.symbol} as {asset}")
        return asset

    def check(self) -> None:
        for asset, lines in self.held.items():
            if len(lines) > 1:
                self.tell("repeated", "Listed more than once, and added up", asset)
            if blank := [line.row for line in lines if not line.amounts]:
                self.log.fault(f"{asset} has no shares, value or weight. Give one.", row=blank[0])
            elif any((_sum(lines, kind) or 0) < 0 for kind in ("shares", "values", "weights")):
                message = f"{asset} is a short position, and only long ones are handled. Close it, or remove it."
                self.log.fault(message, row=lines[0].row)
        self.log.stop_on_faults()


Valued = tuple[dict[str, float], dict[str, float] | None, float | None]


def _by_money(sorter: _Sorter, prices: Mapping[str, float]) -> Valued:
    """Weights follow the values in the file where it has them, as they are the more recent."""
    cash = sum(line.amounts.get("values", line.amounts.get("shares", 0.0)) for line in sorter.cash)
    values, shares = {}, {}
    for asset, lines in sorter.held.items():
        price, count, value = prices.get(asset), _sum(lines, "shares"), _sum(lines, "values")
        if price and count and value and abs(value / (count * price) - 1) > _OTHER_PRICE:
            what = "Priced far from the dataset (old data, a split or another currency), so type today's prices"
            sorter.tell("other_price", what, f"{asset} {value / count:,.2f} against {price:,.2f}")
        if price and count is None:
            count = sum(line.amounts.get("shares", line.amounts.get("values", 0) / price) for line in lines)
            sorter.tell("estimated_shares", "Shares are worked out from values, so check them before selling", asset)
        if value is None:
            require(price, f"The dataset has no recent price for {asset}. Give its value in place of shares.")
            value = (count or 0.0) * (price or 0.0)
        values[asset], shares[asset] = value, count
    if cash < 0:
        sorter.tell("borrowed", "Cash is negative, and the orders will sell enough to repay it", f"{cash:,.2f}")
    total = sum(values.values()) + max(cash, 0)
    counts = {asset: count for asset, count in shares.items() if count is not None}
    weights = {asset: value / total for asset, value in values.items() if value}
    return (weights, counts, float(cash)) if len(counts) == len(shares) else (weights, None, None)


def _by_weight(sorter: _Sorter, prices: Mapping[str, float], total: float | None) -> Valued:
    """What the weights leave of 100% is cash."""
    held = {asset: _sum(lines, "weights") for asset, lines in sorter.held.items()}
    stated = {asset: weight for asset, weight in held.items() if weight is not None}
    cash = _sum(sorter.cash, "weights")
    if len(stated) < len(held) or cash is None:
        sorter.log.refuse("Some lines give weights and others shares or values. Give weights for all, or for none.")
    outside = sum(_sum(lines, "weights") or 0.0 for lines in sorter.others.values())
    invested = sum(stated.values())
    if (whole := invested + cash + outside) > _ROUNDED_WEIGHTS:
        sorter.log.refuse(f"The weights sum to {whole:.1%}. Correct them to at most 100%.")
    money = max(1 - outside, invested)
    weights = {asset: weight / money for asset, weight in stated.items() if weight}
    if total is None or not weights.keys() <= prices.keys():
        return weights, None, None
    for asset in weights:
        sorter.tell("estimated_shares", "Shares are worked out from weights, so check them before selling", asset)
    return weights, {a: total * stated[a] / prices[a] for a in weights}, total * (money - invested)


def _sum(lines: Sequence[Line], kind: Kind) -> float | None:
    """None unless every line has it."""
    return sum(line.amounts[kind] for line in lines) if all(kind in line.amounts for line in lines) else None


def _symbol_key(symbol: str) -> str:
    """Brokers write BRK.B as BRK-B, BRK/B, BRK B and BRKB."""
    return re.sub(r"[-./ ]", "", symbol).upper()


def _unique(assets: Sequence[str], labels: Sequence[str | None], spell: Callable[[str], str]) -> dict[str, str]:
    """Each spelling that stands for one asset only."""
    found = defaultdict(list)
    for asset, label in zip(assets, labels, strict=False):
        found[spell(label or "")].append(asset)
    return {word: named[0] for word, named in found.items() if word and len(named) == 1}
