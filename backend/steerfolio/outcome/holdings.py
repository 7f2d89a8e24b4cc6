"""The lines of a holdings file, matched to a dataset and valued."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from steerfolio.checks import require, require_assets, require_positive
from steerfolio.market.dataset import Dataset, Notice
from steerfolio.market.holdings.lines import Line, read_lines
from steerfolio.market.holdings.sorting import Match, Sorted
from steerfolio.market.holdings.words import Kind
from steerfolio.market.log import Log
from steerfolio.market.options import Decimal, Upload
from steerfolio.outcome.prices import recent_quotes

_ROUNDED_WEIGHTS = 1.01  # weights that sum to this much were only rounded
_OTHER_PRICE = 0.1


@dataclass(frozen=True)
class HoldingsOptions:
    """`total` is what the whole account is worth, to turn weights into shares.

    `matches` is symbol: asset, or None to leave the position untouched.
    """

    kind: Kind | None = None
    decimal: Decimal | None = None
    total: float | None = None
    matches: Mapping[str, str | None] = field(default_factory=dict)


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
    matched: Sequence[Match]
    untouched: Sequence[Untouched]
    notices: Sequence[Notice]


def read_holdings(upload: Upload, dataset: Dataset, options: HoldingsOptions | None = None) -> Holdings:
    options, log = options or HoldingsOptions(), Log(upload.name)
    require_positive(options.total, "total")
    require_assets((a for a in options.matches.values() if a is not None), dataset.assets, "matches")
    found = Sorted(read_lines(upload, options.kind, options.decimal, log), dataset, options.matches, log)
    prices = {asset: quote.price for asset, quote in recent_quotes(dataset).items()}
    lines = [*found.cash, *(line for lines in found.held.values() for line in lines)]
    by_weight = any(line.amounts.keys() == {"weights"} for line in lines)
    weights, shares, cash = (
        _by_weight(found, prices, options.total) if by_weight else _by_money(found, prices)
    )
    untouched = [
        Untouched(
            symbol, lines[0].subject.name, *(_sum(lines, kind) for kind in ("shares", "values", "weights"))
        )
        for symbol, lines in found.others.items()
    ]
    largest_first = dict(sorted(((a, w) for a, w in weights.items() if w), key=lambda item: -item[1]))
    return Holdings(largest_first, shares, cash, list(found.matched.values()), untouched, found.notices())


Valued = tuple[dict[str, float], dict[str, float] | None, float | None]


def _by_money(found: Sorted, prices: Mapping[str, float]) -> Valued:
    """Weights follow the values in the file where it has them, as they are the more recent."""
    cash = sum(line.amounts.get("values", line.amounts.get("shares", 0.0)) for line in found.cash)
    values, shares = {}, {}
    for asset, lines in found.held.items():
        price, count, value = prices.get(asset), _sum(lines, "shares"), _sum(lines, "values")
        if price and count and value and abs(value / (count * price) - 1) > _OTHER_PRICE:
            what = (
                "Priced far from the dataset (old data, a split or another currency), so type today's prices"
            )
            found.tell("other_price", what, f"{asset} {value / count:,.2f} against {price:,.2f}")
        if price and count is None:
            count = sum(line.amounts.get("shares", line.amounts.get("values", 0) / price) for line in lines)
            found.tell(
                "estimated_shares", "Shares are worked out from values, so check them before selling", asset
            )
        if value is None:
            require(price, f"The dataset has no recent price for {asset}. Give its value in place of shares.")
            value = (count or 0.0) * (price or 0.0)
        values[asset], shares[asset] = value, count
    if cash < 0:
        found.tell(
            "borrowed", "Cash is negative, and the orders will sell enough to repay it", f"{cash:,.2f}"
        )
    total = sum(values.values()) + max(cash, 0)
    counts = {asset: count for asset, count in shares.items() if count is not None}
    weights = {asset: value / total for asset, value in values.items() if value}
    return (weights, counts, float(cash)) if len(counts) == len(shares) else (weights, None, None)


def _by_weight(found: Sorted, prices: Mapping[str, float], total: float | None) -> Valued:
    """What the weights leave of 100% is cash."""
    held = {asset: _sum(lines, "weights") for asset, lines in found.held.items()}
    stated = {asset: weight for asset, weight in held.items() if weight is not None}
    cash = _sum(found.cash, "weights")
    if len(stated) < len(held) or cash is None:
        found.log.refuse(
            "Some lines give weights and others shares or values. Give weights for all, or for none."
        )
    outside = sum(_sum(lines, "weights") or 0.0 for lines in found.others.values())
    invested = sum(stated.values())
    if (whole := invested + cash + outside) > _ROUNDED_WEIGHTS:
        found.log.refuse(f"The weights sum to {whole:.1%}. Correct them to at most 100%.")
    if cash < 0:
        found.log.refuse(
            "Cash has a negative weight, which is borrowing. Give shares or values, and the debt."
        )
    money = max(1 - outside, invested)
    weights = {asset: weight / money for asset, weight in stated.items() if weight}
    if total is None or not weights.keys() <= prices.keys():
        return weights, None, None
    for asset in weights:
        found.tell(
            "estimated_shares", "Shares are worked out from weights, so check them before selling", asset
        )
    return weights, {a: total * stated[a] / prices[a] for a in weights}, total * (money - invested)


def _sum(lines: Sequence[Line], kind: Kind) -> float | None:
    """None unless every line has it."""
    return sum(line.amounts[kind] for line in lines) if all(kind in line.amounts for line in lines) else None
