"""The density that is sampled: a kernel of the weighted objectives, times a prior."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from steerfolio.arrays import Matrix, Vector

PriorName = Literal["flat", "normal", "lasso", "dirichlet"]
TINY = 1e-300


@dataclass(frozen=True)
class Exponential:
    """exp(−h s), where s is Σ α z."""

    h: float

    def energy(self, s: Vector) -> Vector:
        """Minus the kernel's logarithm."""
        return self.h * s

    def slope(self, s: float) -> float:
        return self.h


@dataclass(frozen=True)
class Gamma:
    """(b + s)^−a, which is the exponential kernel with h integrated out over a gamma prior."""

    a: float
    b: float

    def energy(self, s: Vector) -> Vector:
        # Under limits on holdings the ideal comes from a search, so s can be a little below 0.
        return self.a * np.log(self.b + np.maximum(s, 0.0))

    def slope(self, s: float) -> float:
        return self.a / (self.b + max(s, 0.0))


@dataclass(frozen=True)
class Prior:
    """A tilt on top of a Dirichlet distribution, which is flat unless it is itself the prior.

    The normal prior is centred on equal weights. `scale` is its standard deviation, or the LASSO's scale.
    """

    name: PriorName = "flat"
    scale: float = 1.0
    concentration: float = 1.0

    @property
    def shape(self) -> float:
        """The Dirichlet distribution's parameter."""
        return self.concentration if self.name == "dirichlet" else 1.0

    def energy(self, points: Matrix) -> Vector:
        if self.name == "normal":
            return np.asarray(((points - 1 / points.shape[1]) ** 2).sum(axis=1) / (2 * self.scale**2))
        if self.name == "lasso":
            return np.asarray(np.abs(points).sum(axis=1) / self.scale)
        return np.zeros(len(points))

    def log_dirichlet(self, weights: Matrix, held_only: bool = False) -> Vector:
        """Up to a constant. With `held_only`, over the weights that are not zero."""
        if self.shape == 1:
            return np.zeros(len(weights))
        weights = np.where(weights > 0, weights, 1.0 if held_only else TINY)
        return np.asarray((self.shape - 1) * np.log(weights).sum(axis=1))

    def log_sizes(self, assets: int, most: int) -> Vector:
        """For 0 to `most` holdings, the constant that makes each number of them equally likely."""
        return np.array(
            [-math.inf]
            + [
                math.lgamma(k * self.shape) - k * math.lgamma(self.shape) - math.log(math.comb(assets, k))
                for k in range(1, most + 1)
            ]
        )


@dataclass(frozen=True, eq=False)
class Density:
    """`alpha` fixes the Pareto weights. Without it they are free on the simplex, under the same prior."""

    kernel: Exponential | Gamma
    prior: Prior = Prior()
    alpha: Vector | None = None

    def energy(self, alpha: Matrix, z: Matrix, x: Matrix | None = None) -> Vector:
        """Minus the logarithm of all that is tempered: everything but the Dirichlet distributions.

        Without x it leaves out the prior of x, which a change of alpha alone does not need.
        """
        energy = self.kernel.energy((alpha * z).sum(axis=1))
        if self.prior.name in ("normal", "lasso"):
            energy += self.prior.energy(alpha) + (0.0 if x is None else self.prior.energy(x))
        return energy
