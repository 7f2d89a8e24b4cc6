"""Walking forward: choose from the past, hold with drift, pay costs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from steerfolio.arrays import Matrix, Vector
from steerfolio.engine.landscape import prepare
from steerfolio.market.dataset import Dataset
from steerfolio.methods.scalar import Asf
from steerfolio.model.problem import Problem
from steerfolio.model.sample import long_enough
from steerfolio.model.universe import among
from steerfolio.outcome.past import restated, rows_of, trading

STRATEGIES = {
    "chosen": "Your preferences",
    "equal_weight": "Equal weights",
    "least_variance": "Least risk",
}


@dataclass(frozen=True)
class Choice:
    """Weights, and the variance and mean per return period that the past promised for them."""

    weights: Mapping[str, float]
    variance: float
    mean: float


Chooser = Callable[[Problem], Mapping[str, Choice]]


@dataclass
class Purse:
    """One strategy's money: its value on each date so far, and how it is spread. It starts as cash."""

    weights: Vector
    values: list[float] = field(default_factory=lambda: [1.0])
    turnovers: list[float] = field(default_factory=list)

    def hold(self, target: Vector | None, growth: Matrix, cost: float) -> None:
        """Trade to the target, if there is one, and let it drift through the rows of growth."""
        target = self.weights if target is None else target
        self.turnovers.append(float(np.abs(target - self.weights).sum()))
        held = np.flatnonzero(target)
        parts = np.cumprod(growth[:, held], axis=0) * target[held]
        path = parts.sum(axis=1) if len(held) else np.ones(len(growth))
        self.values += (self.values[-1] * (1 - cost * self.turnovers[-1]) * path).tolist()
        self.weights = np.zeros(len(target))
        self.weights[held] = parts[-1] / (path[-1] or 1.0)


def problem_on(problem: Problem, past: Dataset, held: Vector) -> Problem:
    """The problem as it stood on the last date of `past`. The first purchase is free of a turnover limit."""
    known = long_enough(past.history(problem.horizon)) & among(past.assets, trading(past))
    holdings = {past.assets[column]: min(float(held[column]), 1.0) for column in np.flatnonzero(held)}
    available = [past.assets[column] for column in np.flatnonzero(known)]
    stated = restated(problem, past, available, holdings if _minds_turnover(problem) else None)
    return stated if holdings else replace(stated, constraints=replace(stated.constraints, max_turnover=None))


def choices(method: Asf, problem: Problem) -> dict[str, Choice]:
    """The three strategies' portfolios. Least risk keeps the investor's limits, but for turnover."""
    landscape = plain = prepare(problem)
    model = landscape.model
    if _minds_turnover(problem) or not {"variance", "return"} <= set(model.ids):
        barred = [asset for asset, most in zip(model.assets, model.region.upper, strict=True) if not most]
        limits = replace(problem.constraints, max_turnover=None, exclude=barred)
        plain = prepare(replace(problem, objectives=("variance", "return"), constraints=limits))
    portfolios = (
        method.solve(landscape).portfolio.weights,
        model.equal_weights(),
        plain.corners[plain.model.ids.index("variance")].weights,
    )
    found = {}
    for strategy, weights in zip(STRATEGIES, portfolios, strict=True):
        values = plain.model.values_of(weights)
        assert values is not None
        found[strategy] = Choice(weights, values["variance"], values["return"])
    return found


def pasts(market: Dataset, rows: Sequence[int], lookback: int | None) -> Iterator[Dataset]:
    """For each row, the `lookback` periods that end with it, or all of them."""
    for row in rows:
        first = 0 if lookback is None else row - lookback + (market.prices is None)
        yield rows_of(market, slice(first, row + 1))


def _minds_turnover(problem: Problem) -> bool:
    return "turnover" in problem.objectives or problem.constraints.max_turnover is not None
