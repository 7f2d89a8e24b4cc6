"""The study `posterior`: sample portfolios and Pareto weights, a group to a part."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Literal, get_args

import numpy as np

from steerfolio.arrays import Vector
from steerfolio.checks import require, require_one_of
from steerfolio.engine.goals import Weighted
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.methods.bayes.density import Density, Exponential, Gamma, Prior, PriorName
from steerfolio.methods.bayes.pooling import Moments, Pool
from steerfolio.methods.bayes.portfolios import Portfolios
from steerfolio.methods.bayes.results import Holding, MeanPortfolio, Posterior
from steerfolio.methods.bayes.samplers import Target, metropolis, smc
from steerfolio.methods.bayes.tally import Group
from steerfolio.methods.bayes.words import explanation_of, warnings_of
from steerfolio.methods.repair import Feasible
from steerfolio.plan import Checkpoint, Part, Record, require_budget, require_seed

Sampler = Literal["smc", "metropolis"]
Kernel = Literal["exponential", "gamma"]

MOST_PARTICLES = 2**18
LEAST_IN_GROUP = 32
MOST_WEIGHTS = 10_000_000  # particles × assets in one group, which keeps a worker under 1 GB
MOST_GROUPS = 64
MOST_ITERATIONS = 200_000
MODERATE = 10.0  # h for free weights, which a sharper density drives into the corners
SHARP = 1000.0  # h per holding for fixed weights: each adds about 1 / h to the mean's distance from the best
HELD = 0.01  # with no limit on holdings every draw holds every asset, so only more than this counts


@dataclass(frozen=True)
class PosteriorPlan:
    """`alpha` fixes the Pareto weights, up to their sum. `particles` are shared among the groups.

    `h` goes with the exponential density, and `a` and `b` with the gamma one.
    """

    sampler: Sampler = "smc"
    alpha: Mapping[str, float] | None = None
    density: Kernel = "exponential"
    h: float | None = None
    a: float = 0.01
    b: float = 0.0001
    prior: PriorName = "flat"
    prior_scale: float = 1.0
    concentration: float = 0.5
    particles: int = 2048
    iterations: int = 3000
    groups: int = 8
    seed: int = 0

    def __post_init__(self) -> None:
        require_one_of(self.sampler, get_args(Sampler), "The sampler")
        require_one_of(self.density, get_args(Kernel), "The density")
        require_one_of(self.prior, get_args(PriorName), "The prior")
        require(self.h is None or self.density == "exponential", "The gamma density has no h. Give a and b.")
        _require_within(self.h, 1e-6, 1e8, "h")
        _require_within(self.a, 1e-6, 1e7, "a")
        _require_within(self.b, 1e-9, 1e6, "b")
        _require_within(self.prior_scale, 1e-3, 1e6, "prior_scale")
        _require_within(self.concentration, 0.02, 100, "concentration")
        for id, weight in (self.alpha or {}).items():
            _require_within(weight, 0, 1e9, f"alpha for {id}")
        require(self.alpha is None or any(self.alpha.values()), "Give some objective an alpha above 0.")
        require_budget(self.groups, 2, MOST_GROUPS, "groups")
        require_budget(self.particles, LEAST_IN_GROUP * self.groups, MOST_PARTICLES, "particles")
        require_budget(self.iterations, 300, MOST_ITERATIONS, "iterations")
        require_seed(self.seed)

    def check(self, landscape: Landscape) -> None:
        landscape.model.check_ids(self.alpha or {}, "alpha")
        assets = int((landscape.model.region.upper > 0).sum())
        require(
            self.sampler != "smc" or self.particles // self.groups * assets <= MOST_WEIGHTS,
            f"On {assets:,} assets a group holds at most {MOST_WEIGHTS // assets:,} particles. "
            "Lower particles, or raise groups.",
        )

    def parts(self) -> list[Part]:
        return [Part(number, self.seed) for number in range(self.groups)]

    def run(self, landscape: Landscape, part: Part, checkpoint: Checkpoint) -> Record:
        feasible = Feasible(landscape)
        density = self._density(feasible)
        target = Target(Portfolios(feasible, density.prior), density, _held_above(feasible))
        if self.sampler == "smc":
            return asdict(smc(target, self.particles // self.groups, part.random(), checkpoint))
        return asdict(metropolis(target, self.iterations, part.random(), checkpoint))

    def combine(self, landscape: Landscape, records: Mapping[int, Record]) -> Posterior:
        feasible = Feasible(landscape)
        density = self._density(feasible)
        posterior = _posterior(feasible, density, [Group(**records[number]) for number in sorted(records)])
        return replace(
            posterior,
            warnings=warnings_of(posterior, density, "particles" if self.sampler == "smc" else "iterations"),
            explanation=explanation_of(posterior, density, landscape.model.displays),
        )

    def _density(self, feasible: Feasible) -> Density:
        alpha = (
            None if self.alpha is None else feasible.landscape.model.by_objective(self.alpha, 0.0, "alpha")
        )
        h = self.h or (MODERATE if alpha is None else SHARP * feasible.most)
        return Density(
            Exponential(h) if self.density == "exponential" else Gamma(self.a, self.b),
            Prior(self.prior, self.prior_scale, self.concentration),
            None if alpha is None else alpha / alpha.sum(),
        )


def _require_within(value: float | None, least: float, most: float, what: str) -> None:
    require(value is None or least <= value <= most, f"{what} is {value}. Give {least:g} to {most:g}.")


def _held_above(feasible: Feasible) -> float:
    return 0.0 if feasible.discrete else HELD


def _posterior(feasible: Feasible, density: Density, groups: Sequence[Group]) -> Posterior:
    landscape, pool = feasible.landscape, Pool(groups)
    ids, fixed = landscape.model.ids, density.alpha
    alpha = pool.alpha if fixed is None else [Moments(weight, 0.0, 0.0) for weight in fixed.tolist()]
    best = np.array(min(groups, key=lambda group: group.best_energy).best)
    return Posterior(
        alpha=dict(zip(ids, alpha, strict=True)),
        densities=dict(zip(ids, pool.averaged("histograms").tolist(), strict=True)) if fixed is None else {},
        values=_natural(landscape, pool.z),
        assets=_holdings(feasible, pool),
        held_above=_held_above(feasible),
        mean=_mean(feasible, np.array([weight.mean for weight in pool.x])),
        portfolio=_efficient(feasible, np.array([weight.mean for weight in alpha]), best),
        h=density.kernel.h if isinstance(density.kernel, Exponential) else None,
        diagnostics=pool.diagnostics(),
    )


def _natural(landscape: Landscape, z: Sequence[Moments]) -> dict[str, Moments]:
    means = landscape.natural(np.array([moments.mean for moments in z]))
    return {
        id: Moments(mean, moments.sd * scale, None if moments.error is None else moments.error * scale)
        for (id, mean), moments, scale in zip(means.items(), z, landscape.scale.tolist(), strict=True)
    }


def _holdings(feasible: Feasible, pool: Pool) -> list[Holding]:
    names = feasible.landscape.model.assets
    holdings = [
        Holding(names[asset], probability, max(weight.mean, 0.0), weight.sd, weight.error)
        for asset, probability, weight in zip(
            feasible.assets, pool.averaged("held").tolist(), pool.x, strict=True
        )
    ]
    return sorted(holdings, key=lambda holding: (-holding.probability, -holding.mean))


def _mean(feasible: Feasible, x: Vector) -> MeanPortfolio:
    model = feasible.landscape.model
    weights = feasible.widened(np.where(x > 1e-15, x, 0.0)[None])
    values = model.natural(model.minimised(weights)[0])
    return MeanPortfolio(model.named(weights[0]), values, bool(model.region.counts_fit(weights[0])))


def _efficient(feasible: Feasible, alpha: Vector, best: Vector) -> Portfolio:
    """The engine's optimum. Under limits on holdings its search also starts from the best draw."""
    landscape = feasible.landscape
    near = []
    if feasible.discrete:
        drawn = replace(landscape.centre, weights=landscape.model.named(feasible.widened(best[None])[0]))
        near = [drawn, landscape.centre]
    return landscape.optimum(Weighted(alpha), near)
