"""Moves that shift weight between assets. They keep the budget, each asset's bounds, and what is held."""

import numpy as np

from steerfolio.arrays import Indices, Matrix, Vector
from steerfolio.methods.bayes.density import Prior
from steerfolio.methods.bayes.space import Step
from steerfolio.methods.repair import Feasible


def guided(
    least: Matrix, most: Matrix, slopes: Matrix, width: Matrix | float, rng: np.random.Generator
) -> Matrix:
    """Shifts from least to most, drawn from exp(−slope × shift) within a window that lies at random around 0.

    That is reversible for the guessed density, so a move is refused only for the error of the guess. Near an
    optimum most weights are tiny and their effect is linear, which lets them all be drawn afresh at once.
    """
    place, luck = rng.random((2, *least.shape))
    low = np.minimum(np.maximum(least, -place * width), 0.0)
    high = np.maximum(np.minimum(most, (1 - place) * width), 0.0)
    rate = np.maximum(np.abs(slopes), 1e-9)
    depth = -np.log1p(luck * np.expm1(-rate * (high - low))) / rate
    return np.asarray(np.where(slopes > 0, low + depth, high - depth))


def resplit(x: Matrix, pairs: int, shape: float, rng: np.random.Generator) -> Matrix:
    """Share out the weight of some pairs anew, as a Dirichlet distribution would."""
    one, other = rng.permutation(x.shape[1])[: 2 * pairs].reshape(2, -1)
    total, shares = x[:, one] + x[:, other], rng.standard_gamma(shape, (2, len(x), pairs)) + 1e-300
    new = x.copy()
    new[:, one], new[:, other] = total * (shares / shares.sum(axis=0))
    return new


class Transfers:
    def __init__(self, feasible: Feasible, prior: Prior) -> None:
        self._discrete, self._prior = feasible.discrete, prior
        self._floor, self._cap = np.maximum(feasible.lower, feasible.position), feasible.upper
        # Assets of a kind are in the same groups, so a transfer between them cannot break a group's limit.
        self._kind = np.unique(np.vstack([feasible.rows, 0 * self._cap]), axis=1, return_inverse=True)[
            1
        ].ravel()

    def between_pairs(self, step: Step) -> tuple[Matrix, Vector]:
        """Pair off all the assets at random, and transfer within every pair."""
        return self._paired(step, step.rng.permutation(len(self._cap)), False)

    def within_kinds(self, step: Step) -> tuple[Matrix, Vector]:
        return self._paired(step, np.argsort(self._kind + step.rng.random(len(self._kind)) / 2), True)

    def _paired(self, step: Step, order: Indices, alike: bool) -> tuple[Matrix, Vector]:
        start = step.rng.integers(2) if len(order) > 2 else 0
        one, other = order[start:-1:2], order[start + 1 :: 2]
        if alike:
            one, other = np.array([one, other])[:, self._kind[one] == self._kind[other]]
        return self._transferred(step, one[None], other[None], step.size)

    def between_two(self, step: Step) -> tuple[Matrix, Vector]:
        """One pair for each portfolio, and any size of step, which finds its way along a limit that binds."""
        one = self._any_holding(step)
        other = self._any_holding(step)
        width = step.size * 10 ** step.rng.uniform(-1.5, 1, one.shape) * (one != other)
        return self._transferred(step, one, other, width)

    def against_one(self, step: Step) -> tuple[Matrix, Vector]:
        """Every holding trades with the same one, which may be left outside its bounds and so be refused."""
        x, pivot = step.x, (np.arange(len(step.x))[:, None], self._any_holding(step))
        slopes = step.slopes - step.slopes[pivot]
        shift = guided(self._floor - x, self._cap - x, slopes, step.size, step.rng)
        if self._discrete:
            shift *= x > 0
        shift[pivot] = 0.0
        shift[pivot] = -shift.sum(axis=1, keepdims=True)
        return self._proposal(step, x + shift)

    def afresh(self, step: Step) -> tuple[Matrix, Vector]:
        """Steps on the prior's own scale, where a sparse prior's weights span many powers of ten."""
        pairs = max(round(step.size * (len(self._cap) // 2)), 1)
        return resplit(step.x, pairs, self._prior.shape, step.rng), np.zeros(len(step.x))

    def _any_holding(self, step: Step) -> Indices:
        """A column of assets, chosen with chances that the move itself does not change."""
        if self._discrete:
            return any_of(step.x > 0, step.rng)[:, None]
        odds = (step.spread + 0.02 * step.spread.mean() + 1e-300).cumsum()
        return np.asarray(odds.searchsorted(odds[-1] * step.rng.random((len(step.x), 1))))

    def _transferred(
        self, step: Step, one: Indices, other: Indices, width: Matrix | float
    ) -> tuple[Matrix, Vector]:
        rows = np.arange(len(step.x))[:, None]
        gaining, giving = step.x[rows, one], step.x[rows, other]
        least = np.maximum(self._floor[one] - gaining, giving - self._cap[other])
        most = np.minimum(self._cap[one] - gaining, giving - self._floor[other])
        shift = guided(least, most, step.slopes[rows, one] - step.slopes[rows, other], width, step.rng)
        new = step.x.copy()
        new[rows, one], new[rows, other] = gaining + shift, giving - shift
        return self._proposal(step, new)

    def _proposal(self, step: Step, new: Matrix) -> tuple[Matrix, Vector]:
        prior = self._prior.log_dirichlet(new, self._discrete) - self._prior.log_dirichlet(
            step.x, self._discrete
        )
        return new, prior + (step.slopes * (new - step.x)).sum(axis=1)


def any_of(mask: np.ndarray, rng: np.random.Generator) -> Indices:
    """For each row, one of its true columns at random, or column 0 if it has none."""
    counts = mask.cumsum(axis=1, dtype=np.int32)
    return np.asarray(
        (counts > (rng.random((len(mask), 1)) * counts[:, -1:]).astype(np.int32)).argmax(axis=1)
    )
