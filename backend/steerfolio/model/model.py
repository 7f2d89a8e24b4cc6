"""A problem turned into numbers: its objectives and its region."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from steerfolio.arrays import Matrix, Vector
from steerfolio.checks import listed, require
from steerfolio.errors import BadRequestError
from steerfolio.market.dataset import Notice
from steerfolio.model.display import Display, display_of
from steerfolio.model.estimates import Estimates
from steerfolio.model.groups import members_of
from steerfolio.model.objectives import Linear, MeanVariance, Objective, Turnover, Variance
from steerfolio.model.problem import Problem
from steerfolio.model.region import Region
from steerfolio.model.scenarios import ConditionalValueAtRisk, MeanAbsoluteDeviation, Scenarios, Semivariance
from steerfolio.model.universe import Universe


@dataclass(frozen=True, eq=False)
class Model:
    """Vectors of weights run over `assets`. `window` is the first and last return's date, and their count."""

    problem: Problem
    assets: tuple[str, ...]
    objectives: tuple[Objective, ...]
    region: Region
    notices: tuple[Notice, ...]
    window: tuple[date, date, int] | None

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(objective.id for objective in self.objectives)

    @cached_property
    def signs(self) -> Vector:
        return np.array([objective.sign for objective in self.objectives])

    @cached_property
    def by_date(self) -> bool:
        """Whether an objective has a row per date, which makes each solve about ten times dearer."""
        return any(isinstance(objective, Scenarios) for objective in self.objectives)

    @cached_property
    def mean_variance(self) -> MeanVariance | None:
        return MeanVariance.of(self.objectives)

    @cached_property
    def displays(self) -> dict[str, Display]:
        problem = self.problem
        return {id: display_of(id, problem.dataset, problem.horizon, problem.liquidity) for id in self.ids}

    @cached_property
    def _places(self) -> dict[str, int]:
        return {asset: place for place, asset in enumerate(self.assets)}

    def places(self, assets: Iterable[str]) -> list[int]:
        return [self._places[asset] for asset in assets]

    def vector(self, weights: Mapping[str, float]) -> Vector:
        """Weights over `assets`; those of other assets are dropped."""
        vector = np.zeros(len(self.assets))
        for asset, weight in weights.items():
            if (place := self._places.get(asset)) is not None:
                vector[place] = weight
        return vector

    def named(self, weights: Vector) -> dict[str, float]:
        """What is held, largest first."""
        (held,) = (weights != 0).nonzero()
        held = held[(-weights[held]).argsort(kind="stable")]
        return dict(zip([self.assets[i] for i in held.tolist()], weights[held].tolist(), strict=True))

    def minimised(self, weights: Matrix) -> Matrix:
        """A row of objective values, all to be minimised, for each row of weights."""
        (held,) = (weights != 0).any(axis=0).nonzero()
        weights = weights[:, held]
        return np.array([objective.values(held, weights) for objective in self.objectives]).T

    def natural(self, minimised: Vector) -> dict[str, float]:
        return dict(zip(self.ids, (self.signs * minimised + 0.0).tolist(), strict=True))

    def values_of(self, weights: Mapping[str, float]) -> dict[str, float] | None:
        """The values of any portfolio, or None if it holds an asset for which the data do not give them."""
        if not any(weights.values()) or any(w and asset not in self._places for asset, w in weights.items()):
            return None
        values = self.minimised(self.vector(weights)[None])[0]
        return self.natural(values) if np.isfinite(values).all() else None

    def equal_weights(self) -> dict[str, float]:
        allowed = self.region.upper > 0
        return self.named(allowed / max(allowed.sum(), 1))

    def by_objective(self, given: Mapping[str, float], default: Vector | float, what: str) -> Vector:
        """Numbers keyed by objective id as a vector, refusing an unknown id."""
        self.check_ids(given, what)
        defaults = default if isinstance(default, np.ndarray) else [default] * len(self.ids)
        return np.array([given.get(id, other) for id, other in zip(self.ids, defaults, strict=True)], float)

    def check_ids(self, given: Mapping[str, object], what: str) -> None:
        unknown = [repr(id) for id in given if id not in self.ids]
        require(
            not unknown,
            f"Unknown objective {listed(unknown)} in {what}. This problem has {listed(self.ids)}.",
        )


def build_model(problem: Problem) -> Model:
    universe = Universe(problem)
    estimates, limits, holdings = Estimates(universe), problem.constraints, problem.holdings or {}
    require(
        problem.holdings is not None
        or ("turnover" not in problem.objectives and limits.max_turnover is None),
        "Turnover is measured from current holdings. Give holdings, or leave turnover out.",
    )
    turnover = Turnover(
        np.array([holdings.get(a, 0.0) for a in universe.assets], float), sum(holdings.values())
    )
    objectives = tuple(
        turnover if id == "turnover" else _objective(id, universe, estimates) for id in problem.objectives
    )
    members = {group.name: members_of(group, universe) for group in limits.groups}
    usable = set(universe.named(universe.usable))
    lost = [asset for asset, (least, _) in limits.bounds.items() if least > 0 and asset not in usable]
    why = " ".join(notice.message for notice in universe.notices if notice.message.startswith("Left out"))
    require(
        not lost,
        f"Bounds ask to hold {listed(lost)}, which this problem leaves out. Remove them. {why}".strip(),
    )
    region = Region(universe.assets, universe.usable, limits, members, turnover)
    sample = estimates.sample
    window = None if sample is None else (sample.first, sample.last, sample.count)
    return Model(problem, universe.assets, objectives, region, tuple(universe.notices), window)


def _objective(id: str, universe: Universe, estimates: Estimates) -> Objective:
    match id.split(":", 1):
        case ["variance"]:
            return Variance(estimates.covariance)
        case ["return"]:
            return Linear(id, -1.0, estimates.mean)
        case ["illiquidity"]:
            illiquidity = universe.facts.illiquidity()[universe.columns]
            universe.leave_out(
                np.isnan(illiquidity), "no_volume", "for a median volume that is zero or unknown"
            )
            return Linear(id, 1.0, illiquidity)
        case ["mad"]:
            return MeanAbsoluteDeviation(estimates.returns_for(id).shortfalls)
        case ["semivariance"]:
            return Semivariance(estimates.returns_for(id).shortfalls)
        case ["cvar"]:
            sample = estimates.returns_for(id)
            return ConditionalValueAtRisk(
                sample.shortfalls - sample.mean[:, None], universe.problem.cvar_level
            )
        case ["beta"]:
            return Linear(id, 1.0, universe.complete(id, universe.facts.beta(), 1.0))
        case [("max" | "min") as direction, name]:
            return _attribute(id, name, 1.0 if direction == "min" else -1.0, universe)
    raise BadRequestError(
        f"Unknown objective {id!r}. Choose from variance, return, illiquidity, mad, cvar, semivariance, "
        "beta, turnover, and max:COLUMN or min:COLUMN for a numeric attribute."
    )


def _attribute(id: str, name: str, sign: float, universe: Universe) -> Linear:
    values = universe.complete(name, universe.facts.attribute(name), sign)
    stated = universe.problem.dataset.attributes.get(name)
    if stated is not None and stated.better == ("high" if sign > 0 else "low"):
        message = f"The dataset says that {name} is better {stated.better}, but {id} seeks the opposite."
        universe.notices.append(Notice("against_direction", message))
    if id == "min:pe":
        universe.tell(
            "negative_pe", universe.named(values < 0), "A loss makes P/E negative, which counts as cheap"
        )
    return Linear(id, sign, values)
