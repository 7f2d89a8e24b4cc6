"""The returns that a problem's estimates rest on, with gaps handled by one stated rule."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix, Vector
from steerfolio.market.dataset import History
from steerfolio.model.covariance import rescaled, squares

LEAST_RETURNS = 20
WILD = 5  # times the median volatility


@dataclass(frozen=True, eq=False)
class Sample:
    """A row per asset and a column per date.

    An asset's mean and variance come from its own dates. On a date that it lacks, it is taken to move with
    the market by its beta, and the rest of its variance is `unseen`: its own, correlated with nothing.
    """

    mean: Vector
    deviations: Matrix
    unseen: Vector
    incomplete: Mask
    first: date
    last: date

    @property
    def count(self) -> int:
        return int(self.deviations.shape[1])

    def of(self, assets: Mask) -> "Sample":
        rows = self.mean[assets], self.deviations[assets], self.unseen[assets], self.incomplete[assets]
        return Sample(*rows, self.first, self.last)

    @cached_property
    def gram(self) -> Matrix:
        """Of the assets or of the dates, whichever are fewer: both have the same eigenvalues."""
        rows = self.deviations if len(self.deviations) <= self.count else self.deviations.T
        return rows @ rows.T

    @cached_property
    def shortfalls(self) -> Matrix:
        """How far each return lies below its mean. Filled series are stretched to their whole variance."""
        if not self.incomplete.any():
            return -self.deviations
        return -rescaled(self.deviations, squares(self.deviations) + self.unseen * (self.count - 1))


def long_enough(history: History) -> Mask:
    """Assets with 20 returns or more, or in a shorter window with most of what the longest has."""
    counts = np.isfinite(history.returns).sum(axis=0)
    return np.asarray(counts >= max(2, min(LEAST_RETURNS, 0.8 * counts.max(initial=0))))


def wild(returns: Matrix) -> Mask:
    """The columns that double within a period and swing far more than the rest: often a fault of the data."""
    doubles = (returns > 1).any(axis=0)
    if not doubles.any():
        return np.asarray(doubles)
    known = np.isfinite(returns.T)
    variances = squares(_centred(returns.T, known)) / np.maximum(known.sum(axis=1), 1)
    return np.asarray(doubles & (variances > WILD**2 * np.median(variances)))


def market_returns(history: History) -> Vector:
    """The equal-weight market, NaN on a date when nothing has a return."""
    counts = np.isfinite(history.returns).sum(axis=1)
    return np.asarray(np.nansum(history.returns, axis=1) / np.where(counts > 0, counts, np.nan))


def betas(returns: Matrix, market: Vector) -> Vector:
    """The slope of each row of returns on the market, over the dates that both have."""
    known = np.isfinite(returns) & np.isfinite(market)
    moves = _centred(np.broadcast_to(market, returns.shape), known)
    spread = squares(moves)
    together = np.einsum("ij,ij->i", moves, _centred(returns, known))
    return np.asarray(together / np.where(spread > 0, spread, np.nan))


def sample_of(history: History, assets: Indices) -> Sample:
    dated = np.flatnonzero(np.isfinite(history.returns)[:, assets].any(axis=1))
    returns = history.returns.T[np.ix_(assets, dated)]
    known = np.isfinite(returns)
    deviations, unseen = _centred(returns, known), np.zeros(len(assets))
    incomplete = np.asarray(~known.all(axis=1))
    if incomplete.any():
        market = market_returns(history)[dated]
        deviations[incomplete], unseen[incomplete] = _filled(returns[incomplete], market)
    first, last = history.dates[dated[[0, -1]]].tolist()
    return Sample(np.mean(returns, axis=1, where=known), deviations, unseen, incomplete, first, last)


def _centred(rows: Matrix, known: Mask) -> Matrix:
    """Each known cell less its row's mean over the known ones; zero elsewhere."""
    centred = np.where(known, rows, 0.0)
    centred -= centred.sum(axis=1, keepdims=True) / np.maximum(known.sum(axis=1, keepdims=True), 1)
    centred[~known] = 0.0
    return centred


def _filled(returns: Matrix, market: Vector) -> tuple[Matrix, Vector]:
    known = np.isfinite(returns)
    own = _centred(returns, known)
    total = squares(own) * (len(market) - 1) / (known.sum(axis=1) - 1)
    guess = np.nan_to_num(betas(returns, market))[:, None] * _centred(
        np.broadcast_to(market, own.shape), ~known
    )
    # If the market was wilder on the missing dates, the guess is damped to keep the variance the asset's own.
    filled = own + rescaled(guess, np.minimum(squares(guess), total - squares(own)))
    return filled, np.maximum(total - squares(filled), 0) / (len(market) - 1)
