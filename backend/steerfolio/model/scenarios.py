"""Objectives with a term per date: mean absolute deviation, CVaR and semivariance.

Each term has a kink at a threshold loss. Only dates near the threshold get a row: those well above it are
summed, and those well below it are left out. A date found on the wrong side gets its row and the solve is
repeated, so the last solve is exact.
"""

from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix, Vector
from steerfolio.model.covariance import root
from steerfolio.model.objectives import Formulation, Pricer, Slot, write_squares

FIRST_ROWS = 160
MORE_ROWS = 60


@dataclass(frozen=True, eq=False)
class Scenarios:
    """`losses` has a row per asset and a column per date."""

    losses: Matrix
    sign = 1.0

    def measure(self, losses: Matrix) -> Vector:
        """The objective's value for each row of portfolio losses."""
        raise NotImplementedError

    def write(self, slot: Slot, above: Mask, near: Mask) -> Pricer:
        raise NotImplementedError

    def threshold(self, losses: Vector) -> float:
        return 0.0

    def values(self, assets: Indices, weights: Matrix) -> Vector:
        return self.measure(weights @ self.losses[assets])

    def alone(self) -> Vector:
        return self.measure(self.losses)

    def near(self, assets: Indices, weights: Vector) -> Formulation:
        return _Band(self, assets, weights, FIRST_ROWS)

    def whole(self) -> Formulation:
        return _Band(self, np.zeros(1, np.intp), np.ones(1), self.losses.shape[1])

    def strictly_convex(self, assets: Indices) -> bool:
        return False


class _Band:
    """Which dates have a row, and which of the others count."""

    def __init__(self, objective: Scenarios, assets: Indices, weights: Vector, rows: int) -> None:
        self._objective = objective
        excess = self._excess(assets, weights)
        self._above: Mask = excess > 0
        self._near: Mask = np.zeros(len(excess), dtype=bool)
        self._near[np.argsort(np.abs(excess))[:rows]] = True

    def _excess(self, assets: Indices, weights: Vector) -> Vector:
        losses = weights @ self._objective.losses[assets]
        return losses - self._objective.threshold(losses)

    def write(self, slot: Slot) -> Pricer:
        return self._objective.write(slot, self._above & ~self._near, self._near.copy())

    def refine(self, assets: Indices, weights: Vector) -> bool:
        excess = self._excess(assets, weights)
        wrong = ~self._near & np.where(self._above, excess < 0, excess > 0)
        if not wrong.any():
            return False
        self._near |= wrong
        self._near[np.argsort(np.abs(excess))[:MORE_ROWS]] = True
        return True


@dataclass(frozen=True, eq=False)
class MeanAbsoluteDeviation(Scenarios):
    """`losses` are shortfalls from the mean. They sum to zero, so the positive ones are half of it all."""

    id = "mad"

    def measure(self, losses: Matrix) -> Vector:
        return np.asarray(np.abs(losses).mean(axis=1))

    def write(self, slot: Slot, above: Mask, near: Mask) -> Pricer:
        return _write_excess(slot, self.losses, above, near, 2 / len(near), slot.x[:0])


@dataclass(frozen=True, eq=False)
class ConditionalValueAtRisk(Scenarios):
    """The least of a + Σ max(loss − a, 0) / tail over a (Rockafellar and Uryasev 2000)."""

    level: float
    id = "cvar"

    @property
    def tail(self) -> float:
        """How many dates are averaged; the last may count in part."""
        return max((1 - self.level) * int(self.losses.shape[1]), 1.0)

    def threshold(self, losses: Vector) -> float:
        return float(self._cutoff(losses[None])[0, 0])

    def _cutoff(self, losses: Matrix) -> Matrix:
        place = losses.shape[1] - int(np.ceil(self.tail))
        return np.partition(losses, place, axis=1)[:, place, None]

    def measure(self, losses: Matrix) -> Vector:
        cutoff = self._cutoff(losses)
        return np.asarray(cutoff[:, 0] + np.maximum(losses - cutoff, 0).sum(axis=1) / self.tail)

    def write(self, slot: Slot, above: Mask, near: Mask) -> Pricer:
        return _write_excess(slot, self.losses, above, near, 1 / self.tail, slot.program.variables(1))


@dataclass(frozen=True, eq=False)
class Semivariance(Scenarios):
    """`losses` are shortfalls from the mean."""

    id = "semivariance"

    def measure(self, losses: Matrix) -> Vector:
        return np.asarray((np.maximum(losses, 0) ** 2).sum(axis=1) / (losses.shape[1] - 1))

    def write(self, slot: Slot, above: Mask, near: Mask) -> Pricer:
        unit = 1 / ((len(near) - 1) * slot.scale)
        losses = self.losses[slot.assets] * np.sqrt(unit)
        shortfalls = slot.program.variables(int(near.sum()))
        slot.program.at_most(np.zeros(len(shortfalls)), (slot.x, losses[:, near].T), (shortfalls, -1.0))
        write_squares(slot, root(losses[:, above] @ losses[:, above].T), shortfalls)
        return lambda weights, duals, multiplier: (
            2 * multiplier * unit * (self.losses @ np.maximum(weights @ self.losses[slot.assets], 0))
        )


def _write_excess(
    slot: Slot, losses: Matrix, above: Mask, near: Mask, rate: float, cutoff: Indices
) -> Pricer:
    """cutoff + rate Σ max(loss − cutoff, 0), with no cutoff if that column is empty.

    Assets are priced from the duals of these rows: at a kink, no other subgradient certifies anything.
    """
    program, local = slot.program, losses[slot.assets] / slot.scale
    # The dates above share one last row, for their mean.
    share = above / max(int(above.sum()), 1)
    counts = np.append(np.ones(int(near.sum())), above.sum())
    excess = program.nonnegative(len(counts))
    rows = program.at_most(
        np.zeros(len(counts)),
        (slot.x, np.vstack([local[:, near].T, local @ share])),
        (excess, -1.0),
        (cutoff, -np.ones((len(counts), len(cutoff)))),
    )
    program.at_most(
        slot.offset / slot.scale,
        (excess, rate * counts[None]),
        (cutoff, np.ones((1, len(cutoff)))),
        (slot.level, -1.0),
    )

    def prices(weights: Vector, duals: Vector, multiplier: float) -> Vector:
        by_date = share * duals[rows][-1]
        by_date[near] = duals[rows][:-1]
        return np.asarray(losses @ by_date / slot.scale)

    return prices
