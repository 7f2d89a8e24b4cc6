"""The portfolios of a problem, as a space to sample."""

from collections.abc import Sequence

import numpy as np

from steerfolio.arrays import Mask, Matrix, Vector
from steerfolio.methods.bayes.density import TINY, Prior
from steerfolio.methods.bayes.holdings import Holdings
from steerfolio.methods.bayes.limits import Limits
from steerfolio.methods.bayes.space import Move
from steerfolio.methods.bayes.transfers import Transfers
from steerfolio.methods.repair import Feasible

NUDGE = 1e-5


class Portfolios:
    """Points are weights over `feasible.assets`."""

    def __init__(self, feasible: Feasible, prior: Prior) -> None:
        self._feasible, self._shape, self.chunk = feasible, prior.shape, feasible.chunk
        self._holdings = Holdings(feasible, prior) if feasible.discrete else None
        self.moves = self._sweep(prior) if len(feasible.assets) > 1 else []

    def _sweep(self, prior: Prior) -> Sequence[Move]:
        transfers = Transfers(self._feasible, prior)
        if self._holdings is not None:
            changes: list[Move] = [self._holdings.swap, self._holdings.add_or_drop]
            return [*changes, transfers.between_two, *changes, transfers.against_one, transfers.between_two]
        moves: list[Move] = [transfers.between_pairs, transfers.between_two]
        if len(self._feasible.rows):
            along = Limits(self._feasible, prior).along
            moves += [along, transfers.within_kinds, along]
        else:
            moves.append(transfers.against_one)
        return moves if self._shape == 1 else [*moves, transfers.afresh, transfers.afresh]

    def draw(self, count: int, rng: np.random.Generator) -> Matrix:
        if self._holdings is not None:
            return self._holdings.draw(count, rng)
        amounts = rng.standard_gamma(self._shape, (count, len(self._feasible.assets))) + TINY
        return np.asarray(amounts / amounts.sum(axis=1, keepdims=True))

    def allows(self, x: Matrix) -> Mask:
        return self._feasible.allows(x)

    def inside(self, x: Matrix) -> Matrix:
        """Repair leaves a point on the boundary, where moves are often refused: step in, if that is safe."""
        x = self._feasible.repaired(x)
        if self._feasible.discrete:
            return x
        return np.asarray(np.clip(0.8 * x + 0.2 * x.mean(axis=0), self._feasible.lower, self._feasible.upper))

    def scaled(self, x: Matrix) -> Matrix:
        return self._feasible.scaled(x)

    def gradients(self, point: Vector) -> Matrix:
        """By differences. Under limits on holdings the mean is like no portfolio, and guides nothing."""
        if self._feasible.discrete:
            return np.zeros((len(self._feasible.landscape.scale), len(point)))
        here, pieces = self.scaled(point[None]), range(0, len(point), self.chunk)
        nudges = (NUDGE * np.eye(min(self.chunk, len(point) - i), len(point), i) for i in pieces)
        return np.concatenate([self.scaled(point + nudge) - here for nudge in nudges]).T / NUDGE
