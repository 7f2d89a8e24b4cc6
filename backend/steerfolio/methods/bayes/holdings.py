"""Moves that change which assets are held: a reversible jump (Green 1995) where their number changes."""

import numpy as np

from steerfolio.arrays import Matrix, Vector
from steerfolio.methods.bayes.density import TINY, Prior
from steerfolio.methods.bayes.space import Step
from steerfolio.methods.bayes.transfers import any_of
from steerfolio.methods.repair import Feasible


class Holdings:
    """Before the constraints, every allowed number of holdings is equally likely, and so is every choice."""

    def __init__(self, feasible: Feasible, prior: Prior) -> None:
        self._prior, self._position, self._assets = prior, feasible.position, len(feasible.assets)
        self._fewest, self._most = feasible.fewest, feasible.most
        self._log_sizes = np.append(prior.log_sizes(self._assets, feasible.most), -np.inf)

    def draw(self, count: int, rng: np.random.Generator) -> Matrix:
        sizes = rng.integers(self._fewest, self._most + 1, (count, 1))
        held = rng.permuted(np.arange(self._assets) < sizes, axis=1)
        amounts = (rng.standard_gamma(self._prior.shape, held.shape) + TINY) * held
        return np.asarray(amounts / amounts.sum(axis=1, keepdims=True))

    def swap(self, step: Step) -> tuple[Matrix, Vector]:
        """A holding exchanges its weight with any other asset."""
        x, rows = step.x, np.arange(len(step.x))
        leaver, entrant = any_of(x > 0, step.rng), step.rng.integers(self._assets, size=len(x))
        new = x.copy()
        new[rows, leaver], new[rows, entrant] = x[rows, entrant], x[rows, leaver]
        return new, np.zeros(len(x))

    def add_or_drop(self, step: Step) -> tuple[Matrix, Vector]:
        """Split a new holding off an old one, or merge one holding into another."""
        x, rng, rows = step.x, step.rng, np.arange(len(step.x))
        adding, donor = rng.random(len(x)) < 0.5, any_of(x > 0, rng)
        candidates = (x > 0) != adding[:, None]
        candidates[rows, donor] = False
        other = any_of(candidates, rng)
        total = x[rows, donor] + x[rows, other]
        room = total - self._position
        # The square of a uniform number favours small new holdings, which are accepted more often.
        extra = np.where(adding, room * rng.random(len(x)) ** 2, x[rows, other] - self._position)
        new = x.copy()
        new[rows, other] = (self._position + extra) * adding
        new[rows, donor] = total - new[rows, other]
        before, after = np.count_nonzero(x, axis=1), np.count_nonzero(new, axis=1)
        fewer = np.minimum(before, after)
        # For adding: the chance of the drop that undoes it, over its own chance and the density of `extra`.
        odds = (self._assets - fewer) / (fewer + 1) * 2 * np.sqrt(np.maximum(extra * room, 0.0))
        ratio = (
            np.where(adding, 1, -1) * np.log(odds + TINY) + self._log_sizes[after] - self._log_sizes[before]
        )
        ratio += self._prior.log_dirichlet(new, True) - self._prior.log_dirichlet(x, True)
        return new, np.where(candidates.any(axis=1) & (room > 0), ratio, -np.inf)
