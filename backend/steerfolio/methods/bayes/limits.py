"""A move along the limits of groups. Where those bind, a transfer between two assets tends to break one."""

import numpy as np
from scipy.linalg import qr

from steerfolio.arrays import Matrix, Vector
from steerfolio.methods.bayes.density import Prior
from steerfolio.methods.bayes.space import Step
from steerfolio.methods.bayes.transfers import guided
from steerfolio.methods.repair import Feasible

PINNED = 1e-6  # a group whose total varies less than this has its min equal to its max


class Limits:
    """With a slack for each limit, the budget and the limits are equations, as in the simplex method."""

    def __init__(self, feasible: Feasible, prior: Prior) -> None:
        self._prior, self._rows, self._levels = prior, feasible.rows, feasible.levels
        self._count, limits = len(feasible.assets), len(feasible.rows)
        self._equations = np.block(
            [[np.ones(self._count), np.zeros(limits)], [feasible.rows, np.eye(limits)]]
        )
        self._floor = np.append(feasible.lower, np.zeros(limits))
        self._cap = np.append(feasible.upper, np.full(limits, np.inf))

    def along(self, step: Step) -> tuple[Matrix, Vector]:
        """The weights and slacks with most room form a basis, which absorbs a guided shift of the rest."""
        loose = (step.examples @ self._rows.T).std(axis=0)
        room = (np.append(step.spread, loose) + 1e-12) * step.rng.uniform(0.3, 1, len(self._cap))
        basis = qr(self._equations * room, mode="r", pivoting=True)[1][: len(self._equations)]
        absorbed = np.linalg.solve(self._equations[:, basis], self._equations)
        point = np.hstack([step.x, self._levels - step.x @ self._rows.T])
        slopes = np.hstack([step.slopes, np.zeros((len(point), len(loose)))])
        width = np.append(np.full(self._count, step.size), step.size * (loose > PINNED))
        reduced = slopes - slopes[:, basis] @ absorbed
        shift = guided(self._floor - point, self._cap - point, reduced, width, step.rng)
        shift[:, basis] = 0.0
        shift[:, basis] = -shift @ absorbed.T
        new = step.x + shift[:, : self._count]
        prior = self._prior.log_dirichlet(new) - self._prior.log_dirichlet(step.x)
        return new, prior + (slopes * shift).sum(axis=1)
