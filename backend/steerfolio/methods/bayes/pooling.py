"""Pool independent groups. Their disagreement is the numerical error (Durham and Geweke 2013)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Vector
from steerfolio.methods.bayes.tally import Group

CONSTANT = 1e-10  # a smaller standard deviation is rounding
LEAST_SAMPLE = 100
MOST_R_HAT = 1.1
MOST_GEWEKE = 3.5  # the largest of up to 16 normal scores passes this in under 1% of sound runs


@dataclass(frozen=True)
class Moments:
    """`error` is the numerical standard error of the mean, which takes two groups or more."""

    mean: float
    sd: float
    error: float | None


@dataclass(frozen=True)
class Diagnostics:
    """Each is the worst over the Pareto weights and the objectives, the latter in units of their ranges.

    `geweke` is the change from the first tenth of the draws to the last half, in standard errors.
    `r_hat` is the spread of all draws over the spread within a group. `stages` are those of tempering.
    """

    converged: bool
    effective_sample_size: float | None
    geweke: float
    error_between_groups: float | None
    r_hat: float | None
    acceptance: float
    groups: int
    draws: int
    stages: int


class Pool:
    """`alpha`, `z` and `x` are lists of moments."""

    def __init__(self, groups: Sequence[Group]) -> None:
        self._groups, objectives = groups, len(groups[0].histograms)
        means, self._within = np.array([group.mean for group in groups]), self.averaged("variance")
        self._sd = np.sqrt(self._within + means.var(axis=0))
        self._error = means.std(axis=0, ddof=1) / np.sqrt(len(groups)) if len(groups) > 1 else None
        errors = [None] * len(self._sd) if self._error is None else self._error.tolist()
        moments = [*map(Moments, means.mean(axis=0).tolist(), self._sd.tolist(), errors)]
        self.alpha, self.z, self.x = (
            moments[:objectives],
            moments[objectives : 2 * objectives],
            moments[2 * objectives :],
        )
        self._watched = np.flatnonzero(self._sd[: 2 * objectives] > CONSTANT)

    def averaged(self, field: str) -> Vector:
        """A field's mean over the groups, which all have as many draws."""
        return np.asarray(np.mean([getattr(group, field) for group in self._groups], axis=0))

    def diagnostics(self) -> Diagnostics:
        groups, watched = self._groups, self._watched
        draws = sum(group.draws for group in groups)
        noise = np.sqrt(self.averaged("drift_variance")[watched] / len(groups)) + CONSTANT**2
        geweke = max((self.averaged("drift")[watched] / noise).tolist(), key=abs, default=0.0)
        sample = error = r_hat = None
        if self._error is not None:
            sd, errors = self._sd[watched], self._error[watched]
            sample = float(((sd / (errors + CONSTANT**2)) ** 2).min(initial=draws))
            error = float(errors.max(initial=0.0))
            r_hat = float((sd / (np.sqrt(self._within[watched]) + CONSTANT**2)).max(initial=1.0))
        acceptance, stages = float(self.averaged("acceptance")), max(group.stages for group in groups)
        converged = not doubts(sample, geweke, r_hat)
        return Diagnostics(converged, sample, geweke, error, r_hat, acceptance, len(groups), draws, stages)


def doubts(sample: float | None, geweke: float, r_hat: float | None) -> list[str]:
    """The reasons to think that a sampler has not converged, as clauses."""
    if sample is None or r_hat is None:
        return ["one group cannot show its own error"]
    found = [
        (sample < LEAST_SAMPLE, f"the draws are worth only {sample:.0f} independent ones"),
        (r_hat > MOST_R_HAT, f"the groups disagree (R-hat is {r_hat:.3g})"),
        (abs(geweke) > MOST_GEWEKE, f"the draws still drift (Geweke's diagnostic is {geweke:.1f})"),
    ]
    return [clause for failed, clause in found if failed]
