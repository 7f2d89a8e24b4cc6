"""Running sums over one group's draws, so that the draws themselves need not be kept."""

from dataclasses import dataclass

import numpy as np

from steerfolio.methods.bayes.walkers import Walkers

BINS = 40
EARLY, LATE = 0.1, 0.5  # the shares of a run, at its start and its end, that Geweke (1992) compares


@dataclass(frozen=True)
class Group:
    """What one independent group found. Means and variances run over alpha, then z, then x.

    `drift` is the mean change in alpha and z from early to late in the run, and `drift_variance` is that
    mean's variance, from the spread between the group's walkers. `best` is the draw of least energy.
    """

    mean: list[float]
    variance: list[float]
    held: list[float]
    histograms: list[list[float]]
    drift: list[float]
    drift_variance: list[float]
    best: list[float]
    best_energy: float
    draws: int
    acceptance: float
    stages: int


class Tally:
    def __init__(self, walkers: Walkers, rounds: int, held_above: float) -> None:
        self._walkers, self._rounds, self._held_above, self._done = walkers, rounds, held_above, 0
        count, objectives = walkers.alpha.shape
        # Sums are of distances from here, or a narrow posterior's variance would be lost to rounding.
        self._origin = np.concatenate([part.mean(axis=0) for part in (walkers.alpha, walkers.z, walkers.x)])
        self._sums, self._held = np.zeros((2, len(self._origin))), np.zeros(walkers.x.shape[1])
        self._bins, self._drift = np.zeros(objectives * BINS), np.zeros((count, 2 * objectives))
        self._best, self._best_energy = walkers.x[0], np.inf

    def add(self) -> None:
        walkers = self._walkers
        draws = np.hstack([walkers.alpha, walkers.z, walkers.x])
        draws -= self._origin
        self._sums += draws.sum(axis=0), np.einsum("ij,ij->j", draws, draws)
        self._held += (walkers.x > self._held_above).sum(axis=0)
        bins = np.minimum((walkers.alpha * BINS).astype(int), BINS - 1) + np.arange(0, len(self._bins), BINS)
        self._bins += np.bincount(bins.ravel(), minlength=len(self._bins))
        early, late = (max(round(share * self._rounds), 1) for share in (EARLY, LATE))
        weight = (self._done >= self._rounds - late) / late - (self._done < early) / early
        self._drift += weight * draws[:, : self._drift.shape[1]]
        energy = walkers.energy()
        if energy.min() < self._best_energy:
            self._best, self._best_energy = walkers.x[energy.argmin()].copy(), float(energy.min())
        self._done += 1

    def group(self, stages: int) -> Group:
        walkers, count = self._walkers, len(self._drift)
        draws = self._done * count
        shift, square = self._sums / draws
        return Group(
            mean=(self._origin + shift).tolist(),
            variance=np.maximum(square - shift**2, 0.0).tolist(),
            held=(self._held / draws).tolist(),
            histograms=(self._bins.reshape(-1, BINS) * BINS / draws).tolist(),
            drift=self._drift.mean(axis=0).tolist(),
            drift_variance=(self._drift.var(axis=0, ddof=1) / count).tolist(),
            best=self._best.tolist(),
            best_energy=self._best_energy,
            draws=draws,
            acceptance=walkers.accepted / max(walkers.proposed, 1),
            stages=stages,
        )
