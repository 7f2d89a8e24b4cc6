"""Estimates of covariance and of expected returns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from steerfolio.arrays import Matrix, Vector
from steerfolio.model.covariance import Covariance, squares
from steerfolio.model.problem import View
from steerfolio.model.sample import Sample

RISK_AVERSION = 2.5  # He and Litterman 1999


def sample_covariance(sample: Sample) -> Covariance:
    return Covariance(sample.deviations, sample.unseen, 1 / (sample.count - 1))


def ledoit_wolf(sample: Sample, fitted: Sample) -> Covariance:
    """The covariance over T, shrunk toward a multiple of the identity (Ledoit and Wolf 2004).

    The target and the shrinkage are those of `fitted`, which has all or most of the sample's assets.
    Equal to scikit-learn's, but through the smaller Gram matrix, so that 20,000 assets stay cheap.
    """
    dates, assets, gram = fitted.count, len(fitted.mean), fitted.gram / fitted.count
    target = float(np.trace(gram)) / assets
    distance = float((gram**2).sum()) - assets * target**2
    noise = float(((squares(fitted.deviations.T) / dates) ** 2).sum() - (gram**2).sum() / dates)
    shrinkage = float(np.clip(noise / distance, 0, 1)) if distance > 0 else 0.0
    unseen = ((1 - shrinkage) * sample.unseen + shrinkage * fitted.unseen.mean()) * (dates - 1) / dates
    return Covariance(sample.deviations, unseen + shrinkage * target, (1 - shrinkage) / dates)


def exponential_covariance(sample: Sample, half_life: float) -> Covariance:
    """Weights halve every `half_life` periods back; unbiased, as pandas' `ewm().cov()` is."""
    weights = 0.5 ** (np.arange(sample.count)[::-1] / half_life)
    weights /= weights.sum()
    centred = sample.deviations - (sample.deviations @ weights)[:, None]
    centred *= np.sqrt(weights / (1 - weights @ weights))
    return Covariance(centred, sample.unseen)


def bayes_stein(means: Vector, sample: Sample, horizon: int) -> Vector:
    """Means shrunk toward that of the sample's least-variance portfolio (Jorion 1986).

    Overlapping returns count as one observation per `horizon`.
    """
    count = len(sample.mean)
    covariance, inflation = _invertible(sample)
    solved = covariance.solve(np.column_stack([np.ones(count), sample.mean])) / inflation
    grand = solved[:, 1].sum() / solved[:, 0].sum()
    distance = max(float((sample.mean - grand) @ (solved[:, 1] - grand * solved[:, 0])), 0.0)
    shrinkage = (count + 2) / (count + 2 + sample.count / horizon * distance)
    return np.asarray((1 - shrinkage) * means + shrinkage * grand)


def _invertible(sample: Sample) -> tuple[Covariance, float]:
    """The sample covariance with the factor that unbiases its inverse, or a shrunk one if it has none."""
    count, plain = len(sample.mean), sample_covariance(sample)
    if sample.count > count + 2:
        values = np.linalg.eigvalsh(plain.block(np.arange(count)))
        if values[0] > 1e-10 * values[-1]:
            return plain, (sample.count - 1) / (sample.count - count - 2)
    shrunk = ledoit_wolf(sample, sample)
    return replace(shrunk, specific=shrunk.specific + 1e-10 * (shrunk.variances.mean() or 1.0)), 1.0


def equilibrium(covariance: Covariance, market: Vector) -> Vector:
    """The returns at which an investor would hold the market portfolio."""
    return RISK_AVERSION * covariance.times(np.arange(len(market)), market)


def black_litterman(
    prior: Vector, covariance: Covariance, assets: Sequence[str], views: Sequence[View], unit: float
) -> Vector:
    """The posterior mean. Alone, a view moves its estimate `confidence` of the way from the prior."""
    picks: Matrix = np.zeros((len(views), len(assets)))
    for row, view in zip(picks, views, strict=True):
        row[assets.index(view.asset)] = 1.0
        if view.versus is not None:
            row[assets.index(view.versus)] = -1.0
    named = np.flatnonzero(picks.any(axis=0))
    spread = np.column_stack([covariance.times(named, row[named]) for row in picks])
    joint = picks @ spread
    # A view's variance is its pick's times 1 / confidence − 1. Each row is multiplied by its confidence,
    # so that a tiny one does not swamp the others.
    trust = np.array([view.confidence for view in views])
    system = trust[:, None] * joint + np.diag((1 - trust) * np.diag(joint))
    surprise = unit * np.array([view.value for view in views]) - picks @ prior
    return np.asarray(prior + spread @ np.linalg.lstsq(system, trust * surprise)[0])
