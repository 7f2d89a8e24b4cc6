"""Utility functions of gains y ≥ 0, and the goals that have the same maximisers."""

from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix, Vector
from steerfolio.model.program import Program

TINY = 1e-12  # stands in for a gain of zero inside a logarithm
MARGIN = 3e-8  # keeps a gain that is asked to be next to nothing clear of the solver's noise


def cobb_douglas(gains: Vector, alpha: Vector) -> float:
    """Π y^α."""
    return float(np.prod(gains**alpha))


def leontief(gains: Vector, alpha: Vector) -> float:
    """min α y."""
    return float((alpha * gains).min())


def ces(gains: Vector, alpha: Vector, rho: float, kappa: float = 1.0) -> float:
    """(Σ α y^ρ)^(κ/ρ). The largest power is factored out, so that none overflows."""
    pivot = gains.min() if rho < 0 else gains.max()
    if pivot == 0:
        return 0.0
    return float((pivot * (alpha @ (gains / pivot) ** rho) ** (1 / rho)) ** kappa)


@dataclass(frozen=True, eq=False)
class Gains:
    """A goal over the gains point − z of the objectives that are `used`, in units of range."""

    point: Vector
    used: Mask
    unit = 1.0

    def gains(self, z: Vector) -> Vector:
        return (self.point - z)[self.used]


@dataclass(frozen=True, eq=False)
class LeastGain(Gains):
    """Minus the largest t with gains ≥ t direction: Leontief utility, for α = 1 / direction."""

    direction: Vector

    def write(self, program: Program, z: Indices) -> None:
        least = program.variables(1)
        program.pay(least, -1.0)
        program.at_most(self.point[self.used] - MARGIN, (z[self.used], 1.0), (least, self.direction[:, None]))

    def value(self, z: Vector) -> float:
        return -leontief(self.gains(z), 1 / self.direction)


@dataclass(frozen=True, eq=False)
class MeanGain(Gains):
    """Minus the power mean of the gains, with shares that sum to 1: CES, or Cobb-Douglas for ρ = 0.

    The mean is an increasing function of the utility, concave for any α and κ, and in the gains' own unit.
    """

    shares: Vector
    rho: float

    def mean(self, gains: Vector) -> float:
        return ces(gains, self.shares, self.rho) if self.rho else cobb_douglas(gains, self.shares)

    def slopes(self, gains: Vector) -> Vector:
        """The mean's gradient. Its tangent planes pass through 0, so mean(y) ≤ slopes y for every y."""
        gains = np.maximum(gains, TINY)
        return np.asarray(self.shares * (gains / self.mean(gains)) ** (self.rho - 1))

    def value(self, z: Vector) -> float:
        return -self.mean(np.maximum(self.gains(z), 0.0))

    def write(self, program: Program, z: Indices) -> None:
        if self.rho == 1 or len(self.shares) == 1:
            Tangents(self.point, self.used, self.shares[None]).write(program, z)
            return
        mean, terms = program.variables(1), program.variables(len(self.shares))
        program.pay(mean, -1.0)
        # With t the mean, a term is t log(y / t) for ρ = 0 and t (y / t)^ρ otherwise.
        side = float(np.sign(self.rho))
        program.at_most(0.0, (terms, self.shares[None] * (-side or -1.0)), (mean, side))
        for level, column, term in zip(self.point[self.used], z[self.used], terms, strict=True):
            self._write_term(program, level, np.array([column, mean[0], term]))

    def _write_term(self, program: Program, level: float, columns: Indices) -> None:
        """`columns` are z, the mean and the term; a cone takes the gain, mean and term in its own order."""
        order = [2, 1, 0] if self.rho == 0 else [0, 1, 2] if self.rho > 0 else [2, 0, 1]
        program.in_cone(
            "power" if self.rho else "exponential",
            np.array([level, 0.0, 0.0])[order],
            (columns, np.diag([1.0, -1.0, -1.0])[order]),
            exponent=self.rho if self.rho > 0 else 1 / (1 - self.rho),
        )


@dataclass(frozen=True, eq=False)
class Tangents(Gains):
    """Minus the lowest of some tangent planes of a mean: linear, so that every solver takes it."""

    planes: Matrix

    def write(self, program: Program, z: Indices) -> None:
        least, sizes = program.variables(1), self.planes.max(axis=1, keepdims=True)
        program.pay(least, -1.0)
        rows = self.planes / sizes
        program.at_most(rows @ self.point[self.used], (z[self.used], rows), (least, 1 / sizes))

    def value(self, z: Vector) -> float:
        return -float((self.planes @ np.maximum(self.gains(z), 0.0)).min())
