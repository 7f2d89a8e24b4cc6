"""Both samplers against integrals taken another way: a dense grid, or importance sampling."""

import functools
import math

import numpy as np
import pytest

from steerfolio.methods.bayes.density import Density, Exponential, Gamma, Prior
from steerfolio.methods.bayes.pooling import Pool
from steerfolio.methods.bayes.portfolios import Portfolios
from steerfolio.methods.bayes.samplers import Target, metropolis, next_beta, resampled, smc
from steerfolio.methods.bayes.space import Box
from steerfolio.methods.evolution.ranking import undominated
from steerfolio.methods.repair import Feasible
from steerfolio.model.problem import Constraints, Group
from steerfolio.plan import Part
from tests.problems import landscape_of, market

LOW, HIGH = -1e-4, 1 + 1e-4


def equation_25(x):
    """The test problem of Tsionas (2017), from Qu et al. (2014)."""
    a, b, c = x.T
    first = np.maximum(
        -1 + 8 * a + 8 * b - 32 * a * b, 3.6 - 12 * a - 4 * c + 4 * a * c + 10 * a**2 + 2 * c**2
    )
    second = np.maximum(
        a + b**2 + c**2 + np.sin(a + b + c) ** 2, np.cos(c) * (0.1 + b) * np.exp(-a / (0.1 + c))
    )
    return np.column_stack([first, second])


def cube(along):
    return np.stack(np.meshgrid(along, along, along), axis=-1).reshape(-1, 3)


@functools.cache
def box():
    """The problem scaled to its frontier, and that frontier, from a grid that includes the faces."""
    values = equation_25(cube(np.linspace(LOW, HIGH, 101)))
    front = values[undominated(values)]
    ideal, span = front.min(axis=0), np.ptp(front, axis=0)
    space = Box(np.full(3, LOW), np.full(3, HIGH), lambda x: (equation_25(x) - ideal) / span)
    return space, (front - ideal) / span


def pooled(sampler, target, effort, groups=16):
    return Pool([sampler(target, effort, Part(number).random()) for number in range(groups)])


def assert_within_four_errors(moments, truth, own_error=0.0):
    means, errors = np.array([(one.mean, one.error) for one in moments]).T
    assert (np.abs(means - truth) <= 4 * np.hypot(errors, own_error)).all(), (means, truth, errors)
    assert errors.max() < 0.01  # Or a sampler could pass by claiming to know nothing.


@functools.cache
def on_the_grid(kernel, prior):
    """The means of the first weight and of x, by the midpoint rule."""
    x = cube(LOW + (np.arange(70) + 0.5) * (HIGH - LOW) / 70)
    z, sums = box()[0].scaled(x), np.zeros(5)
    tilt = {"flat": lambda _: 0.0, "lasso": lambda t: np.abs(t).sum(axis=-1) / prior.scale}[prior.name]
    base = np.exp(-tilt(x))
    for first in (np.arange(40) + 0.5) / 40:
        s = z @ [first, 1 - first]
        mass = base * (
            np.exp(-kernel.h * s) if isinstance(kernel, Exponential) else (kernel.b + s) ** -kernel.a
        )
        sums += [mass.sum(), first * mass.sum(), *mass @ x]
    return sums[1:] / sums[0]


@pytest.mark.parametrize(
    ("sampler", "effort", "kernel", "prior"),
    [
        (smc, 256, Exponential(8), Prior()),
        (metropolis, 300, Exponential(8), Prior()),
        (smc, 256, Gamma(5, 0.3), Prior("lasso", 0.5)),
    ],
)
def test_means_on_the_test_problem_agree_with_a_dense_grid(sampler, effort, kernel, prior):
    pool = pooled(sampler, Target(box()[0], Density(kernel, prior)), effort)
    assert_within_four_errors([pool.alpha[0], *pool.x], on_the_grid(kernel, prior))
    assert pool.diagnostics().converged


def test_the_papers_gamma_density_is_nearly_the_prior():
    pool = pooled(smc, Target(box()[0], Density(Gamma(0.01, 0.0001))), 256, groups=4)
    assert [one.mean for one in (*pool.alpha, *pool.x)] == pytest.approx([0.5] * 5, abs=0.01)
    assert [one.sd for one in (*pool.alpha, *pool.x)] == pytest.approx([12**-0.5] * 5, abs=0.01)


def test_forty_fixed_weights_trace_the_supported_part_of_the_frontier():
    (space, front), first = box(), (np.arange(40) + 0.5) / 40
    weights = np.column_stack([first, 1 - first])
    groups = [smc(Target(space, Density(Exponential(2000), alpha=w)), 256, Part(0).random()) for w in weights]
    reached = space.scaled(np.array([[one.mean for one in Pool([group]).x] for group in groups]))
    best = (front @ weights.T).min(axis=0)
    assert np.abs((reached * weights).sum(axis=1) - best).max() < 0.005
    assert (np.ptp(reached, axis=0) > 0.7).all()
    # The frontier also has a hollow, which no weights reach.
    depth = (front @ weights.T - best).min(axis=1)
    assert depth.max() > 0.03
    assert np.linalg.norm(reached - front[depth.argmax()], axis=1).min() > 0.1


ASSETS = market().assets[:6]
GROUPS = [Group("A", assets=ASSETS[:3], max=0.5), Group("B", assets=ASSETS[2:4], min=0.2)]
CASES = {
    "sparse": (Constraints(), Prior("dirichlet", concentration=0.4)),
    "normal": (Constraints(max_weight=0.4, max_turnover=0.9), Prior("normal", 0.2)),
    "groups": (Constraints(max_weight=0.6, groups=GROUPS), Prior()),
    "holdings": (Constraints(groups=GROUPS, min_assets=2, max_assets=4, min_position=0.05), Prior()),
    "sparse holdings": (Constraints(max_assets=4), Prior("dirichlet", concentration=0.6)),
}


@functools.cache
def by_importance(case):
    """The target, and the means of alpha, x and being held with their errors, from the prior by rejection."""
    (limits, prior), rng, count = CASES[case], np.random.default_rng(1), 150_000
    holdings = dict.fromkeys(ASSETS[:4], 0.25)
    landscape = landscape_of(market(), assets=ASSETS, holdings=holdings, constraints=limits)
    feasible, shape = Feasible(landscape), prior.concentration
    x, alpha = rng.dirichlet(np.full(6, shape), count), rng.dirichlet(np.full(3, shape), count)
    if limits.max_assets:
        x *= rng.random((count, 6)).argsort() < rng.integers(limits.min_assets or 1, 5, (count, 1))
        x /= x.sum(axis=1, keepdims=True)
    mass = np.exp(-6 * (alpha * landscape.scaled(x)).sum(axis=1)) * feasible.allows(x)
    if prior.name == "normal":
        mass *= np.exp(-(((x - 1 / 6) ** 2).sum(axis=1) + ((alpha - 1 / 3) ** 2).sum(axis=1)) / (2 * 0.2**2))
    mass, draws = mass / mass.sum(), np.hstack([alpha, x, x > 0])
    means = mass @ draws
    target = Target(Portfolios(feasible, prior), Density(Exponential(6), prior))
    return target, means, np.sqrt(mass**2 @ (draws - means) ** 2)


@pytest.mark.parametrize(
    ("case", "sampler", "effort"),
    [*((case, smc, 128) for case in CASES), ("sparse holdings", metropolis, 400)],
)
def test_means_over_portfolios_agree_with_importance_sampling(case, sampler, effort):
    target, means, errors = by_importance(case)
    pool = pooled(sampler, target, effort, groups=8)
    assert_within_four_errors([*pool.alpha, *pool.x], means[:9], errors[:9])
    assert pool.averaged("held") == pytest.approx(means[9:], abs=0.025)


def test_a_stage_keeps_half_of_the_effective_sample():
    energy = np.random.default_rng(0).exponential(1000, 10_000)
    weights = np.exp(-(next_beta(energy, 0.2) - 0.2) * energy)
    assert weights.sum() ** 2 / (weights @ weights) == pytest.approx(5000, rel=0.01)
    assert next_beta(energy / 1e6, 0.2) == 1


def test_resampling_gives_each_particle_its_due():
    weights = np.random.default_rng(0).exponential(size=200)
    copies = np.bincount(resampled(weights, np.random.default_rng(1)), minlength=200)
    assert all(
        math.floor(due) <= n <= math.ceil(due)
        for n, due in zip(copies, weights / weights.mean(), strict=True)
    )
