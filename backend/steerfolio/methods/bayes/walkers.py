"""A set of points that take Metropolis-Hastings steps together: a sampler's particles, or its chains."""

import math
from collections.abc import Sequence

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix, Vector
from steerfolio.methods.bayes.density import TINY, Density
from steerfolio.methods.bayes.space import Move, Space, Step
from steerfolio.methods.bayes.transfers import resplit
from steerfolio.plan import Checkpoint

ACCEPTANCE = 0.3  # what the size of each move is tuned toward
SETTLING = 60  # sweeps in which points that stand in for draws from the prior come to follow it
WEIGHT_STEPS = 2
EXAMPLES = 128


class Walkers:
    """Points x with Pareto weights alpha and objectives z, from base × exp(−beta × energy)."""

    def __init__(
        self, space: Space, density: Density, count: int, rng: np.random.Generator, checkpoint: Checkpoint
    ) -> None:
        self.space, self.density, self.rng, self.beta = space, density, rng, 0.0
        self._pieces = [slice(start, start + space.chunk) for start in range(0, count, space.chunk)]
        self._sizes: dict[Move, float] = {}
        self.proposed = self.accepted = 0
        self.x = space.draw(count, rng)
        outside = ~space.allows(self.x)
        if outside.any():
            self.x[outside] = space.inside(self.x[outside])
        self.z = space.scaled(self.x)
        self.alpha = self._first_weights()
        self.temper(0.0)
        if outside.any():
            for done in range(SETTLING):
                checkpoint(done / SETTLING)
                self.sweep(space.moves, tune=True)
            self.z = space.scaled(self.x)

    def _first_weights(self) -> Matrix:
        if self.density.alpha is not None:
            return np.tile(self.density.alpha, (len(self.x), 1))
        amounts = self.rng.standard_gamma(self.density.prior.shape, self.z.shape) + TINY
        return np.asarray(amounts / amounts.sum(axis=1, keepdims=True))

    def energy(self) -> Vector:
        return self.density.energy(self.alpha, self.z, self.x)

    def keep(self, chosen: Indices) -> None:
        self.x, self.alpha, self.z = self.x[chosen], self.alpha[chosen], self.z[chosen]

    def temper(self, beta: float) -> None:
        """Go on at this beta, with guesses at the energy's slopes and the points' spread taken anew."""
        self.beta, self._examples = beta, self.x[:: max(len(self.x) // EXAMPLES, 1)].copy()
        self._spread = self._examples.std(axis=0)
        slope = self.density.kernel.slope(float((self.alpha * self.z).sum(axis=1).mean()))
        self._gradients = beta * slope * self.space.gradients(self.x.mean(axis=0))

    def anew(self, step: Step) -> tuple[Matrix, Vector]:
        """The paper's independence move: a draw from the prior, wherever the point is now."""
        return self.space.draw(len(step.x), step.rng), np.zeros(len(step.x))

    def sweep(self, moves: Sequence[Move], tune: bool) -> None:
        for move in moves:
            size = self._sizes.get(move, 0.25)
            accepted = sum(self._move(move, size, piece) for piece in self._pieces)
            if tune:
                size *= math.exp(1.5 * (accepted / len(self.x) - ACCEPTANCE))
                self._sizes[move] = min(max(size, 1e-9), 1.0)
            else:
                self.proposed, self.accepted = self.proposed + len(self.x), self.accepted + accepted
        if self.density.alpha is None:
            self._move_weights()

    def _move(self, move: Move, size: float, piece: slice) -> int:
        x, alpha, z = self.x[piece], self.alpha[piece], self.z[piece]
        new, log_ratio = move(Step(x, size, alpha @ self._gradients, self._examples, self._spread, self.rng))
        rows = np.flatnonzero(self.space.allows(new) & (log_ratio > -np.inf))
        new, log_ratio, new_z = new[rows], log_ratio[rows], z[rows]
        if self.beta and len(rows):  # The prior alone needs no objectives, which are most of the cost.
            before, new_z = self.density.energy(alpha[rows], new_z, x[rows]), self.space.scaled(new)
            log_ratio += self.beta * (before - self.density.energy(alpha[rows], new_z, new))
        taken = self._accepts(log_ratio)
        x[rows[taken]], z[rows[taken]] = new[taken], new_z[taken]
        return int(taken.sum())

    def _move_weights(self) -> None:
        """These need no objectives, so several are taken: on the prior's scale, and on any smaller one."""
        prior, (count, objectives) = self.density.prior, self.alpha.shape
        for _ in range(WEIGHT_STEPS):
            self._offer_weights(resplit(self.alpha, 1, prior.shape, self.rng), np.zeros(count))
            one, other = self.rng.permutation(objectives)[:2]
            stretch = self.rng.standard_normal(count) * 10 ** self.rng.uniform(-1.5, 0.5, count)
            new = self.alpha.copy()
            new[:, one] *= np.exp(stretch)
            total = self.alpha[:, one] + self.alpha[:, other]
            shrink = (total + TINY) / (new[:, one] + new[:, other] + TINY)
            new[:, [one, other]] *= shrink[:, None]
            # A step in the log of the pair's ratio: with its Jacobian, the prior is the product to its shape.
            self._offer_weights(new, prior.shape * (stretch + 2 * np.log(shrink)))

    def _offer_weights(self, new: Matrix, log_ratio: Vector) -> None:
        change = self.density.energy(new, self.z) - self.density.energy(self.alpha, self.z)
        taken = self._accepts(log_ratio - self.beta * change)
        self.alpha[taken] = new[taken]

    def _accepts(self, log_ratio: Vector) -> Mask:
        return log_ratio > -self.rng.standard_exponential(len(log_ratio))
