"""Scalar goals over the scaled objectives z, where 0 is the ideal and 1 the nadir."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from steerfolio.arrays import Indices, Vector
from steerfolio.model.program import Program


class Goal(Protocol):
    """A convex function of z, to be minimised, that never falls when an objective gets worse."""

    @property
    def unit(self) -> float:
        """The goal is written and valued over this, to keep its numbers near 1."""

    def write(self, program: Program, z: Indices) -> None: ...

    def value(self, z: Vector) -> float: ...


@dataclass(frozen=True, eq=False)
class Weighted:
    """Σ weights z."""

    weights: Vector

    @cached_property
    def unit(self) -> float:
        return float(self.weights.max())

    def write(self, program: Program, z: Indices) -> None:
        program.pay(z, self.weights / self.unit)

    def value(self, z: Vector) -> float:
        return float(self.weights @ z) / self.unit


@dataclass(frozen=True, eq=False)
class Chebyshev(Weighted):
    """The largest weighted shortfall from a reference, negative beyond it. A weight of 0 ignores one."""

    reference: Vector

    def write(self, program: Program, z: Indices) -> None:
        used, largest = self.weights > 0, program.variables(1)
        weights = self.weights[used] / self.unit
        program.pay(largest, 1.0)
        program.at_most(weights * self.reference[used], (z[used], weights), (largest, -1.0))

    def value(self, z: Vector) -> float:
        return float((self.weights * (z - self.reference))[self.weights > 0].max()) / self.unit


@dataclass(frozen=True, eq=False)
class Achievement(Weighted):
    """Sum of the q largest weighted shortfalls (Nikulin, Miettinen and Mäkelä 2012)."""

    reference: Vector
    q: int

    def write(self, program: Program, z: Indices) -> None:
        # That sum is the least of q t + Σ max(shortfall − t, 0) over t ≥ 0.
        weights, threshold, excess = (
            self.weights / self.unit,
            program.nonnegative(1),
            program.nonnegative(len(z)),
        )
        program.pay(threshold, self.q)
        program.pay(excess, 1.0)
        program.at_most(weights * self.reference, (z, weights), (threshold, -1.0), (excess, -1.0))

    def value(self, z: Vector) -> float:
        return float(np.sort(np.maximum(self.weights * (z - self.reference), 0))[-self.q :].sum()) / self.unit
