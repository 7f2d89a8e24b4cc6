"""Objectives. Each is minimised, gives its value, writes itself into a program and prices every asset."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix, Vector
from steerfolio.model.covariance import Covariance, root
from steerfolio.model.program import Program, Term

# (weights on the working set, duals, multiplier of the level) -> a price for each asset of the market
Pricer = Callable[[Vector, Vector, float], Vector]


@dataclass(frozen=True, eq=False)
class Slot:
    """Where an objective f writes (f(x) − offset) / scale ≤ level, with x zero outside `assets`.

    `cost` is set when the level is only paid for, at that rate, and bounded by no row.
    """

    program: Program
    assets: Indices
    x: Indices
    level: Indices
    offset: float
    scale: float
    cost: float | None = None


class Formulation(Protocol):
    """An objective as one solve sees it."""

    def write(self, slot: Slot) -> Pricer: ...

    def refine(self, assets: Indices, weights: Vector) -> bool:
        """If the rows written are not exact at these weights, improve them and return True."""


class Objective(Protocol):
    @property
    def id(self) -> str: ...

    @property
    def sign(self) -> float:
        """The natural value is sign times the minimised one."""

    def values(self, assets: Indices, weights: Matrix) -> Vector:
        """The minimised value of each row of weights over `assets`. NaN where the data do not say."""

    def alone(self) -> Vector:
        """The minimised value of holding each asset alone."""

    def near(self, assets: Indices, weights: Vector) -> Formulation:
        """Rows for a solve that starts at these weights."""

    def whole(self) -> Formulation:
        """Rows that are exact for every portfolio."""

    def strictly_convex(self, assets: Indices) -> bool:
        """Whether no two portfolios of these assets can tie at an optimum that weighs this objective."""


class Fixed:
    """An objective whose rows are the same wherever a solve starts."""

    def write(self, slot: Slot) -> Pricer:
        raise NotImplementedError

    def near(self, assets: Indices, weights: Vector) -> Formulation:
        return self

    def whole(self) -> Formulation:
        return self

    def refine(self, assets: Indices, weights: Vector) -> bool:
        return False

    def strictly_convex(self, assets: Indices) -> bool:
        return False


@dataclass(frozen=True, eq=False)
class Linear(Fixed):
    """The weighted mean of a number per asset: return, illiquidity, beta or an attribute."""

    id: str
    sign: float
    natural: Vector

    def values(self, assets: Indices, weights: Matrix) -> Vector:
        return self.sign * (weights @ self.natural[assets])

    def alone(self) -> Vector:
        return self.sign * self.natural

    def write(self, slot: Slot) -> Pricer:
        # Weights sum to 1, so the offset can go inside, where it cancels before the solver rounds.
        slopes = (self.alone() - slot.offset) / slot.scale
        slot.program.at_most(0.0, (slot.x, slopes[None, slot.assets]), (slot.level, -1.0))
        return lambda weights, duals, multiplier: multiplier * slopes


@dataclass(frozen=True, eq=False)
class Variance(Fixed):
    covariance: Covariance
    id: str = "variance"
    sign: float = 1.0

    def values(self, assets: Indices, weights: Matrix) -> Vector:
        return self.covariance.values(assets, weights)

    def alone(self) -> Vector:
        return self.covariance.variances

    def strictly_convex(self, assets: Indices) -> bool:
        if len(assets) > 500:
            return False
        values = np.linalg.eigvalsh(self.covariance.block(assets))
        return bool(values[0] > 1e-7 * values[-1])

    def write(self, slot: Slot) -> Pricer:
        block = self.covariance.block(slot.assets) / slot.scale
        if slot.cost is None:
            write_squares(slot, root(block))
        else:  # As a quadratic cost it solves faster, and to more digits, than as a cone.
            slot.program.square = (slot.x, slot.cost * block)
            slot.program.equal(-slot.offset / slot.scale, (slot.level, 1.0))
        return lambda weights, duals, multiplier: (
            2 * multiplier / slot.scale * self.covariance.times(slot.assets, weights)
        )


@dataclass(frozen=True, eq=False)
class MeanVariance:
    """Variance at `place` among linear objectives, each a row of `slopes`. Variance's own row is 0."""

    place: int
    covariance: Covariance
    slopes: Matrix

    @classmethod
    def of(cls, objectives: Sequence[Objective]) -> "MeanVariance | None":
        curved = [(i, other) for i, other in enumerate(objectives) if not isinstance(other, Linear)]
        match curved:
            case [(place, Variance(covariance))]:
                # An asset that lacks a value cannot be held.
                slopes = np.nan_to_num([objective.alone() for objective in objectives])
                slopes[place] = 0.0
                return cls(place, covariance, slopes)
        return None


@dataclass(frozen=True, eq=False)
class Turnover(Fixed):
    """Buys plus sales. `total` also counts holdings outside the market, which must all be sold."""

    holdings: Vector
    total: float
    id: str = "turnover"
    sign: float = 1.0

    def values(self, assets: Indices, weights: Matrix) -> Vector:
        kept = np.minimum(weights, self.holdings[assets]).sum(axis=1)
        return np.asarray(np.maximum(weights.sum(axis=1) + self.total - 2 * kept, 0.0))

    def alone(self) -> Vector:
        return 1 + self.total - 2 * self.holdings

    def write(self, slot: Slot) -> Pricer:
        held: Mask = self.holdings[slot.assets] > 0
        kept = slot.program.variables(int(held.sum()))
        slot.program.at_most(self.holdings[slot.assets[held]], (kept, 1.0))
        rows = slot.program.at_most(np.zeros(len(kept)), (kept, 1.0), (slot.x[held], -1.0))
        saved = np.full((1, len(kept)), -2 / slot.scale)
        slot.program.at_most((slot.offset - 1 - self.total) / slot.scale, (kept, saved), (slot.level, -1.0))

        def prices(weights: Vector, duals: Vector, multiplier: float) -> Vector:
            price = np.where(self.holdings > 0, -2 * multiplier / slot.scale, 0.0)
            price[slot.assets[held]] = -duals[rows]
            return price

        return prices


def write_squares(slot: Slot, factor: Matrix, more: Indices | None = None) -> None:
    """|factor x|² + |more|² ≤ level + offset / scale, as a second-order cone."""
    more = slot.x[:0] if more is None else more
    height = 2 + len(factor) + len(more)
    floor = slot.offset / slot.scale
    # t ≥ |v|² is (t + c)² ≥ (t − c)² + 4c|v|² for any c > 0, and best conditioned with c near t.
    typical = max(floor, 0.0) + 0.25
    bound, level, weights = np.zeros(height), np.zeros((height, 1)), np.zeros((height, len(slot.x)))
    bound[:2] = floor + typical, floor - typical
    level[:2] = -1.0
    weights[2 : 2 + len(factor)] = -2 * np.sqrt(typical) * factor
    terms: list[Term] = [(slot.level, level), (slot.x, weights)]
    if len(more):
        terms.append((more, -2 * np.sqrt(typical) * np.eye(height, len(more), len(more) - height)))
    slot.program.in_cone("second_order", bound, *terms)
