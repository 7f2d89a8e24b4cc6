"""The two samplers. Each call is one group, independent of the others (Durham and Geweke 2013)."""

import math
from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Indices, Vector
from steerfolio.errors import SolverError
from steerfolio.methods.bayes.density import Density
from steerfolio.methods.bayes.space import Space
from steerfolio.methods.bayes.tally import Group, Tally
from steerfolio.methods.bayes.walkers import Walkers
from steerfolio.plan import Checkpoint, unwatched, within

KEPT = 0.5  # each stage raises beta until the effective sample size falls to this share of the particles
MOST_STAGES = 2000
FORGOTTEN = 0.4  # particles have moved enough once no objective is correlated more than this with its past
SWEEPS = 2, 25  # the fewest and most in a stage
CLOSING = 30  # sweeps at beta = 1, whose draws are the result
CHAINS = 32
WARM_UP = 1 / 3  # the paper discards 5,000 of 15,000 iterations
COLDEST = 1e-3


@dataclass(frozen=True, eq=False)
class Target:
    """A density on a space. A coordinate above `held_above` counts as held."""

    space: Space
    density: Density
    held_above: float = 0.0


def smc(
    target: Target, particles: int, rng: np.random.Generator, checkpoint: Checkpoint = unwatched
) -> Group:
    """Sequential Monte Carlo: from the prior to the posterior by reweighting, resampling and moving."""
    walkers = Walkers(target.space, target.density, particles, rng, within(checkpoint, 0, 0.1))
    first = 0.0
    for stage in range(1, MOST_STAGES + 1):
        energy = walkers.energy()
        energy -= energy.min()
        beta = next_beta(energy, walkers.beta)
        walkers.keep(resampled(np.exp(-(beta - walkers.beta) * energy), rng))
        walkers.temper(beta)
        first = first or beta / 2
        reached = 0.1 + 0.7 * (1 - math.log(beta) / math.log(first))  # Beta grows about geometrically.
        _shake(walkers, within(checkpoint, reached, reached))
        if beta == 1:
            return _sampled(walkers, target, CLOSING, stage, within(checkpoint, 0.8, 1))
    raise SolverError(f"The density is too sharp to reach in {MOST_STAGES:,} stages. Lower h, or a.")


def next_beta(energy: Vector, beta: float) -> float:
    """The largest beta, up to 1, at which reweighting leaves enough of the particles."""

    def enough(rise: float) -> bool:
        weights = np.exp(-rise * energy)
        return bool(weights.sum() ** 2 >= KEPT * len(weights) * (weights @ weights))

    if enough(1 - beta):
        return 1.0
    low, high = 1e-18, 1 - beta
    while high > 1.01 * low:
        middle = math.sqrt(low * high)
        low, high = (middle, high) if enough(middle) else (low, middle)
    return beta + low


def resampled(weights: Vector, rng: np.random.Generator) -> Indices:
    """Systematic resampling: each particle gets its due number of copies, rounded up or down."""
    total = weights.cumsum()
    return np.asarray(total.searchsorted((np.arange(len(total)) + rng.random()) * (total[-1] / len(total))))


def _shake(walkers: Walkers, checkpoint: Checkpoint) -> None:
    """Move the particles until the copies that resampling made have parted."""
    before = _standardised(walkers)
    for done in range(1, SWEEPS[1] + 1):
        checkpoint(0.0)
        walkers.sweep(walkers.space.moves, tune=True)
        if done >= SWEEPS[0] and (before * _standardised(walkers)).mean(axis=0).max() < FORGOTTEN:
            return


def _standardised(walkers: Walkers) -> Vector:
    watched = np.column_stack([walkers.z, (walkers.alpha * walkers.z).sum(axis=1)])
    return np.asarray((watched - watched.mean(axis=0)) / (watched.std(axis=0) + 1e-12))


def metropolis(
    target: Target, iterations: int, rng: np.random.Generator, checkpoint: Checkpoint = unwatched
) -> Group:
    """Chains of Metropolis-Hastings steps. Independent proposals seldom meet limits, so local ones join in.

    Moves are tuned only in the warm-up, whose first half eases the chains from the prior to the posterior.
    """
    walkers = Walkers(target.space, target.density, CHAINS, rng, within(checkpoint, 0, 0.02))
    moves = [walkers.anew, *target.space.moves]
    sweeps = iterations // len(moves)
    warm_up = round(WARM_UP * sweeps)
    for done in range(warm_up):
        checkpoint(0.02 + 0.98 * done / sweeps)
        if done % 10 == 0 or done == warm_up - 1:
            walkers.temper(COLDEST ** max(1 - 2 * done / warm_up, 0.0))
        walkers.sweep(moves, tune=True)
    rest = within(checkpoint, 0.02 + 0.98 * warm_up / sweeps, 1)
    return _sampled(walkers, target, sweeps - warm_up, 0, rest, independent=True)


def _sampled(
    walkers: Walkers,
    target: Target,
    sweeps: int,
    stages: int,
    checkpoint: Checkpoint,
    independent: bool = False,
) -> Group:
    tally, moves = Tally(walkers, sweeps, target.held_above), [walkers.anew] * independent
    for done in range(sweeps):
        checkpoint(done / sweeps)
        walkers.sweep([*moves, *target.space.moves], tune=False)
        tally.add()
    return tally.group(stages)
