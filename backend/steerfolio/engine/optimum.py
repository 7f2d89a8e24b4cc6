"""What a convex solve finds, and the tolerances that it is held to."""

from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Indices, Vector

FEASIBLE = 3e-8  # the largest miss of a limit that counts as meeting it
CERTIFIED = 1e-6  # the largest gap that counts as optimal
ENTRANTS = 12  # assets that join a working set in one round


@dataclass(frozen=True, eq=False)
class Optimum:
    """Weights over the market. If `miss` is positive nothing meets the limits, and these come nearest."""

    weights: Vector
    z: Vector
    value: float
    bound: float
    reduced_costs: Vector
    multipliers: Vector
    assets: Indices
    solver: str
    miss: float = 0.0

    @property
    def held(self) -> Indices:
        return np.flatnonzero(self.weights)

    @property
    def gap(self) -> float:
        return max(self.value - self.bound, 0.0)
