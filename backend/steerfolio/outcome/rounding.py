"""The orders that come closest to a target, as an integer program for HiGHS.

Distance is the money that is missing from where the target puts it, summed over the assets and cash. Without
costs, that is half the sum of all absolute differences. Of equally close orders, the cheapest win.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from steerfolio.arrays import Vector
from steerfolio.errors import BadRequestError

_TIE = 1e-5  # what a unit of cash is worth beside a unit of distance
_NOISE = 1e-14  # of the wealth: the error of adding floats
_MOST_NODES = 500
_MOST_SECONDS = 15.0
_TRIES = 8
_CUTS = (0.0, *np.geomspace(1e-12, 1, 121))  # of the targets, tried in turn until the cash suffices


@dataclass(frozen=True, eq=False)
class Book:
    """Vectors run over assets. `lots` and `held` are in shares; `cash`, `fixed` and `least` are money."""

    weights: Vector
    prices: Vector
    held: Vector
    lots: Vector
    fractional: bool
    cash: float
    rate: float
    fixed: float
    least: float

    @cached_property
    def wealth(self) -> float:
        return float(self.cash + self.held @ self.prices)

    @cached_property
    def invested(self) -> float:
        """The wealth less the cost of reaching the weights, which all assets thus bear in proportion."""
        values = self.held * self.prices
        smallest = np.maximum(
            0 if self.fractional else self.lots * self.prices / 2, max(self.least, 2 * self.fixed)
        )
        fees = self.fixed * int((np.abs(self.weights * self.wealth - values) >= smallest).sum())
        invested = self.wealth
        for _ in range(20):  # Each round cuts the error by the rate, a tenth at most.
            invested = self.wealth - fees - self.rate * float(np.abs(self.weights * invested - values).sum())
        return max(invested, 0.0)

    @cached_property
    def targets(self) -> Vector:
        return self.weights * self.invested

    @property
    def cash_target(self) -> float:
        return max(self.invested - float(self.targets.sum()), 0.0)

    @cached_property
    def fewest(self) -> Vector:
        """The lots in the smallest order."""
        lots = self.least / (self.lots * self.prices)
        return lots if self.fractional else np.maximum(np.ceil(lots - 1e-12), 1)

    def costs(self, orders: Vector) -> Vector:
        return np.asarray(self.rate * np.abs(orders) * self.prices + self.fixed * (orders != 0))

    def cash_left(self, orders: Vector) -> float:
        return float(self.cash - orders @ self.prices - self.costs(orders).sum())

    def affords(self, orders: Vector) -> bool:
        return self.cash_left(orders) >= -_NOISE * (self.wealth + abs(self.cash))

    def distance(self, orders: Vector) -> float:
        short = np.maximum(self.targets - (self.held + orders) * self.prices, 0).sum()
        return float(short + max(self.cash_target - self.cash_left(orders), 0))


def closest(book: Book) -> tuple[Vector, bool]:
    """The shares to buy of each asset, negative to sell, and whether none are proven to come closer."""
    plain = next(filter(book.affords, (_rounded_down(book, 1 - cut) for cut in _CUTS)), None)
    if plain is None:
        raise BadRequestError(
            "No sales can raise that much cash after costs. Withdraw less, or lower the least order."
        )
    program, reserve = _Program(book, book.distance(plain)), 0.0
    for _ in range(_TRIES):
        # On large accounts, undoing its presolve can leave HiGHS just outside its tolerance, with no answer.
        if (found := program.solve(reserve, presolve=True) or program.solve(reserve, presolve=False)) is None:
            break
        orders, proven = found
        if book.affords(orders):
            return (
                (orders, proven) if proven or book.distance(orders) < book.distance(plain) else (plain, False)
            )
        # The solver meets a limit only to within its tolerance, and an account must meet it exactly.
        reserve = max(10 * reserve, -2 * book.cash_left(orders))
    return plain, False


def _rounded_down(book: Book, share: float) -> Vector:
    """Orders that leave each asset at or under a share of its target, where the rules allow."""
    lots = (share * book.targets / book.prices - book.held) / book.lots
    lots = lots if book.fractional else np.floor(lots)
    lots = np.where(lots < 0, np.minimum(lots, -book.fewest), np.where(lots < book.fewest, 0, lots))
    orders = np.maximum(lots * book.lots, -book.held)
    value = np.abs(orders) * book.prices
    futile = (orders < 0) & (value <= book.costs(orders))
    return np.where(futile | (value < book.least * (1 - 1e-12)), 0.0, orders)


class _Program:
    """Per asset: lots bought, lots sold, whether it is bought, sold in lots or sold out, and its shortfall.

    The last variable is the shortfall of cash. Money is scaled so that a typical lot costs 100. `reach` is
    the distance of some possible orders: no better ones leave an asset much farther from its target.
    """

    def __init__(self, book: Book, reach: float) -> None:
        self._book = book
        self._unit = max(float(np.median(book.lots * book.prices)) / 100, book.wealth / 1e9)
        self._lot = book.lots * book.prices / self._unit
        self._value, self._target = book.held * book.prices / self._unit, book.targets / self._unit
        self._wanted = (self._target - self._value) / self._lot
        room = 1 + (1.01 * reach + book.wealth - book.invested) / self._unit / self._lot
        low, high = np.floor(self._wanted - room), np.ceil(self._wanted + room)
        owned, enough = book.held / book.lots, self._wanted
        if not book.fractional:
            owned, enough = np.floor(owned), np.ceil(enough)
        self._buy = np.maximum(book.fewest, low), np.where(enough > 0, np.maximum(enough, book.fewest), 0.0)
        self._sell = np.maximum(book.fewest, -high), np.clip(-low, 0, owned)
        self._must_trade = (low > 0) | (high < 0)
        odd = (owned * book.lots < book.held) & (-low > owned)
        self._can_close = odd & (book.held * book.prices >= book.least * (1 - 1e-12))

    def solve(self, reserve: float, *, presolve: bool) -> tuple[Vector, bool] | None:
        count, (buy, sell) = len(self._lot), (self._buy, self._sell)
        can = [(most > 0) & (fewest <= most) for fewest, most in (buy, sell)]
        found = milp(
            _TIE * self._spending + np.r_[np.zeros(5 * count), np.ones(count + 1)],
            constraints=[*self._rules(), *self._shortfalls(), *self._cash(reserve)],
            integrality=np.repeat(
                [not self._book.fractional, True, False], [2 * count, 3 * count, count + 1]
            ),
            bounds=Bounds(
                0, np.concatenate([buy[1], sell[1], *can, self._can_close, np.full(count + 1, np.inf)])
            ),
            options={
                "mip_rel_gap": 1e-9,
                "node_limit": _MOST_NODES,
                "time_limit": _MOST_SECONDS,
                "presolve": presolve,
            },
        )
        return None if found.x is None else (self._orders(found.x), bool(found.success))

    def _orders(self, x: Vector) -> Vector:
        """Exactly within the rules, whatever the solver's tolerance let through."""
        book = self._book
        bought, sold, *choices, _ = x[:-1].reshape(6, -1)
        buys, sells, closes = np.round(choices)
        lots = buys * np.clip(bought, *self._buy) - sells * np.clip(sold, *self._sell)
        lots = np.where(np.abs(lots * self._lot) < 1e-7, 0.0, lots) if book.fractional else np.round(lots)
        gone = (closes > 0) | ((lots < 0) & (self._value + lots * self._lot < 1e-7))
        return np.where(gone, -book.held, lots * book.lots) + 0.0

    @cached_property
    def _spending(self) -> Vector:
        rate, fee = self._book.rate, np.full(len(self._lot), self._book.fixed / self._unit)
        parts = [self._lot * (1 + rate), -self._lot * (1 - rate), fee, fee, fee - self._value * (1 - rate)]
        return np.concatenate([*parts, np.zeros(len(fee) + 1)])

    def _rows(self, *factors: Vector | float) -> sparse.csr_array:
        """A row per asset, from a factor for each of its six variables."""
        count = len(self._lot)
        blocks = [sparse.diags_array(np.broadcast_to(factor, count).astype(float)) for factor in factors]
        return sparse.hstack([*blocks, sparse.csr_array((count, 1))], format="csr")

    def _rules(self) -> list[LinearConstraint]:
        return [
            LinearConstraint(self._rows(0, 0, 1, 1, 1, 0), lb=1.0 * self._must_trade, ub=1),
            LinearConstraint(self._rows(1, 0, -self._buy[1], 0, 0, 0), ub=0),
            LinearConstraint(self._rows(1, 0, -self._buy[0], 0, 0, 0), lb=0),
            LinearConstraint(self._rows(0, 1, 0, -self._sell[1], 0, 0), ub=0),
            LinearConstraint(self._rows(0, 1, 0, -self._sell[0], 0, 0), lb=0),
        ]

    def _shortfalls(self) -> list[LinearConstraint]:
        lines = [(np.ones(len(self._lot)), self._target)]
        if not self._book.fractional:
            # No position lies between the lots on either side of the target, so the chord between them is a
            # bound too. Without it the relaxation always meets the target, and tells the search nothing.
            above = self._value + (np.floor(self._wanted) + 1) * self._lot
            below = np.maximum(above - self._lot, 0)
            lines.append((np.clip((self._target - below) / np.maximum(above - below, 1e-9), 0, 1), above))
        return [
            LinearConstraint(
                self._rows(slope * self._lot, -slope * self._lot, 0, 0, -slope * self._value, 1),
                lb=slope * (zero - self._value),
            )
            for slope, zero in lines
        ]

    def _cash(self, reserve: float) -> list[LinearConstraint]:
        book, with_shortfall = self._book, np.r_[self._spending[:-1], -1.0]
        return [
            LinearConstraint(self._spending, ub=(book.cash - reserve) / self._unit),
            LinearConstraint(with_shortfall, ub=(book.cash - book.cash_target) / self._unit),
        ]
