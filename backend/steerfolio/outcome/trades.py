"""From target weights and an account to orders."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from steerfolio.arrays import Vector
from steerfolio.checks import listed, require, require_assets
from steerfolio.market.dataset import Dataset, Notice
from steerfolio.outcome.prices import Quote, quotes_for
from steerfolio.outcome.rounding import Book, closest

MOST_MONEY = 1e15
MOST_POSITIONS = 5000
_MOST_RATE = 0.1
_RECENT_YEARS = 0.25  # of volumes
_TRADING_DAYS = 252


@dataclass(frozen=True)
class Account:
    """What is held, and the terms of trading. Money is in the currency of the prices.

    `deposit` is cash added, or withdrawn if negative. `lot` is the shares in a lot, unless `lots` has it.
    `least_order` is a value. `volume_share` is how much of a day's volume one order may take.
    """

    shares: Mapping[str, float] = field(default_factory=dict)
    cash: float = 0.0
    prices: Mapping[str, float] = field(default_factory=dict)
    deposit: float = 0.0
    fractional: bool = False
    lot: int = 1
    lots: Mapping[str, int] = field(default_factory=dict)
    cost_rate: float = 0.0
    fixed_cost: float = 0.0
    least_order: float = 0.0
    volume_share: float = 0.1

    def __post_init__(self) -> None:
        for name in ("cash", "deposit", "fixed_cost", "least_order"):
            amount, least = getattr(self, name), -MOST_MONEY if name in ("cash", "deposit") else 0
            require(least <= amount <= MOST_MONEY, f"{name} is {amount:g}. Give {least:g} to {MOST_MONEY:g}.")
        for asset, count in self.shares.items():
            require(abs(count) <= MOST_MONEY, f"The count of {asset} is {count:g}. Give the shares you hold.")
        require(min([self.lot, *self.lots.values()]) >= 1, "A lot is a whole number of shares, at least 1.")
        require(
            not self.fractional or (self.lot == 1 and not self.lots),
            "Fractions of shares and lots exclude each other. Ask for one of them.",
        )
        require(
            0 <= self.cost_rate <= _MOST_RATE,
            f"cost_rate is {self.cost_rate:g}. Give 0 to {_MOST_RATE}: 0.1% is 0.001.",
        )
        require(
            1e-6 <= self.volume_share <= 1,
            f"volume_share is {self.volume_share:g}. Give a fraction above 0 and up to 1: 10% is 0.1.",
        )


@dataclass(frozen=True)
class Order:
    """`shares` and `value` are negative for a sale. `days` is None without a volume to go by."""

    asset: str
    shares: float
    price: float
    price_date: date | None
    value: float
    cost: float
    days: float | None


@dataclass(frozen=True)
class Position:
    """An asset after the orders. `weight` is of the wealth after costs, cash included."""

    asset: str
    shares: float
    price: float
    price_date: date | None
    weight: float
    target: float


@dataclass(frozen=True)
class Trades:
    """Sales come first, as they pay for the buys. `distance` is the share of `wealth` that is off target."""

    orders: Sequence[Order]
    cash_left: float
    costs: float
    wealth: float
    prices_date: date | None
    positions: Sequence[Position]
    distance: float
    proven: bool
    untouched: Mapping[str, float]
    notices: Sequence[Notice]


def plan_trades(dataset: Dataset, weights: Mapping[str, float], account: Account) -> Trades:
    """The orders that bring an account closest to the weights. What these leave of 1 is kept as cash."""
    known = set(dataset.assets)
    untouched = {asset: count for asset, count in account.shares.items() if asset not in known}
    held = {asset: count for asset, count in account.shares.items() if count and asset in known}
    assets = list(dict.fromkeys([*(asset for asset, weight in weights.items() if weight), *held]))
    _check(dataset, weights, held, account)
    require(len(assets) <= MOST_POSITIONS, f"That is over {MOST_POSITIONS:,} positions. Trade fewer at once.")
    typed = {asset: price for asset, price in account.prices.items() if asset not in untouched}
    quotes = quotes_for(dataset, assets, typed)
    book = _book(weights, quotes, account)
    changes, proven = closest(book)
    after, costs = book.held + changes, book.costs(changes)
    _require_a_holding(book, assets, after)
    days = np.abs(changes) / (account.volume_share * _daily_volumes(dataset, assets))
    positions = _positions(quotes, after, weights, book.wealth - float(costs.sum()))
    return Trades(
        orders=_orders(quotes, changes, costs, days),
        cash_left=max(book.cash_left(changes), 0.0),
        costs=float(costs.sum()),
        wealth=book.wealth,
        prices_date=max((quote.date for quote in quotes.values() if quote.date), default=None),
        positions=positions,
        distance=book.distance(changes) / book.wealth,
        proven=proven,
        untouched=untouched,
        notices=_notices(dataset, positions, untouched),
    )


def _orders(quotes: Mapping[str, Quote], changes: Vector, costs: Vector, days: Vector) -> list[Order]:
    rows = zip(quotes.items(), changes.tolist(), costs.tolist(), days.tolist(), strict=True)
    orders = [
        Order(asset, _count(count), at.price, at.date, count * at.price, cost, time if time > 0 else None)
        for (asset, at), count, cost, time in rows
        if count
    ]
    return sorted(orders, key=lambda order: (order.shares > 0, -abs(order.value)))


def _positions(
    quotes: Mapping[str, Quote], shares: Vector, targets: Mapping[str, float], worth: float
) -> list[Position]:
    return [
        Position(asset, _count(count), at.price, at.date, count * at.price / worth, targets.get(asset, 0.0))
        for (asset, at), count in zip(quotes.items(), shares.tolist(), strict=True)
    ]


def _check(
    dataset: Dataset, weights: Mapping[str, float], held: Mapping[str, float], account: Account
) -> None:
    require_assets(weights, dataset.assets, "weights")
    require_assets(account.lots, [*dataset.assets, *account.shares], "lots")
    for asset, weight in weights.items():
        require(weight >= 0, f"The weight of {asset} is negative, a short position. Give 0 or more.")
    total = sum(weights.values())
    require(0 < total <= 1 + 1e-4, f"The weights sum to {total:.6g}. Give fractions that sum to 1, or less.")
    short = [asset for asset, count in held.items() if count < 0]
    require(
        not short,
        f"The account is short of {listed(short)}, and only long positions are handled. "
        "Close the short position first, or leave it out.",
    )


def _book(weights: Mapping[str, float], quotes: Mapping[str, Quote], account: Account) -> Book:
    book = Book(
        weights=np.array([weights.get(asset, 0.0) for asset in quotes]) / max(sum(weights.values()), 1.0),
        prices=np.array([quote.price for quote in quotes.values()], float),
        held=np.array([account.shares.get(asset, 0.0) for asset in quotes], float),
        lots=np.array([account.lots.get(asset, account.lot) for asset in quotes], float),
        fractional=account.fractional,
        cash=account.cash + account.deposit,
        rate=account.cost_rate,
        fixed=account.fixed_cost,
        least=account.least_order,
    )
    require(
        book.wealth > 0,
        f"The budget is {book.wealth:,.2f}, so there is nothing to invest. Add cash, or withdraw less.",
    )
    require(book.wealth <= MOST_MONEY, f"The account is worth over {MOST_MONEY:g}. Check shares and prices.")
    return book


def _require_a_holding(book: Book, assets: Sequence[str], after: Vector) -> None:
    smallest = np.maximum(0 if book.fractional else book.lots * book.prices, book.least)
    needed = np.where(book.weights > 0, smallest * (1 + book.rate) + book.fixed, np.inf)
    cheapest = int(needed.argmin())
    require(
        after[book.weights > 0].any(),
        f"The budget of {book.wealth:,.2f} is too small for one share or lot of this portfolio: the smallest "
        f"order, in {assets[cheapest]}, takes {needed[cheapest]:,.2f}. Add cash, allow fractions of shares, "
        "or lower the least order.",
    )


def _daily_volumes(dataset: Dataset, assets: Sequence[str]) -> Vector:
    """The median of the last quarter, in shares a trading day. NaN where there is none."""
    medians = np.full(len(assets), np.nan)
    if dataset.volumes is not None:
        recent = dataset.volumes[-max(round(_RECENT_YEARS * dataset.periods_per_year), 3) :]
        columns = dict(zip(dataset.assets, recent.T, strict=True))
        for at, asset in enumerate(assets):
            known = columns[asset][np.isfinite(columns[asset])]
            medians[at] = (np.median(known) if len(known) else 0) or np.nan
    return medians if dataset.frequency == "daily" else medians * dataset.periods_per_year / _TRADING_DAYS


def _count(shares: float) -> float:
    """Whole shares as an integer, so that 12 is not written 12.0."""
    return int(shares) if shares.is_integer() else shares


def _notices(dataset: Dataset, positions: Sequence[Position], untouched: Mapping[str, float]) -> list[Notice]:
    last = dataset.dates[-1].item() if len(dataset.dates) else None
    subjects = {
        ("untouched", "Not in the dataset, so left as they are and outside the money invested"): [*untouched],
        ("rounded_away", "Too small a share of the budget to buy"): [
            one.asset for one in positions if one.target and not one.shares
        ],
        ("not_sold", "Kept, as a sale would be under the least order or cost more than it brings"): [
            one.asset for one in positions if one.shares and not one.target
        ],
        ("old_price", f"Priced before {last}, the dataset's last date"): [
            f"{one.asset} ({one.price_date})" for one in positions if one.price_date not in (None, last)
        ],
    }
    return [
        Notice(code, f"{what}: {listed(names, 20)}.") for (code, what), names in subjects.items() if names
    ]
