"""How sure is it? The same decision on histories redrawn in blocks (Politis and Romano 1992)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from steerfolio.arrays import Indices
from steerfolio.checks import require
from steerfolio.engine.landscape import Landscape, survey
from steerfolio.errors import SteerfolioError
from steerfolio.market.dataset import Attribute, Dataset
from steerfolio.market.log import counted
from steerfolio.methods.scalar import Asf
from steerfolio.model.display import period_of
from steerfolio.model.model import Model, build_model
from steerfolio.model.problem import Problem
from steerfolio.model.sample import LEAST_RETURNS
from steerfolio.outcome.past import rows_of
from steerfolio.outcome.preference import Preference
from steerfolio.outcome.prices import last_prices
from steerfolio.plan import Checkpoint, Part, Record, require_budget, require_seed

HELD = 0.001  # a smaller weight does not count as staying in
_DRAWS_A_PART = 25
_MOST_NEWCOMERS = 10


@dataclass(frozen=True)
class Span:
    """An objective of the chosen portfolio: its estimate, and where most draws put it."""

    estimate: float
    low: float
    high: float


@dataclass(frozen=True)
class Staying:
    """`frequency` is the share of draws whose own best portfolio holds the asset, at low to high."""

    asset: str
    weight: float
    frequency: float
    low: float
    high: float


@dataclass(frozen=True)
class Resampled:
    """`values` are natural and `figures` for people. `newcomers` are the assets that most often come in."""

    draws: int
    block: int
    level: float
    values: Mapping[str, Span]
    figures: Mapping[str, Span]
    holdings: Sequence[Staying]
    newcomers: Sequence[Staying]
    summary: str
    warnings: Sequence[str]


@dataclass(frozen=True)
class ResamplePlan(Preference):
    """`block` is the number of periods drawn together, and `level` the share of draws that a range holds."""

    draws: int = 100
    block: int | None = None
    level: float = 0.9
    seed: int = 0

    def __post_init__(self) -> None:
        require_budget(self.draws, 10, 2000, "draws")
        require(0 < self.level < 1, f"level is {self.level}. Give a fraction such as 0.9.")
        require_seed(self.seed)

    def check(self, landscape: Landscape) -> None:
        super().check(landscape)
        self._block(landscape.model.problem)

    def parts(self) -> list[Part]:
        return [Part(number, self.seed) for number in range(-(-self.draws // _DRAWS_A_PART))]

    def run(self, landscape: Landscape, part: Part, checkpoint: Checkpoint) -> Record:
        problem, method, random = landscape.model.problem, self.method(landscape), part.random()
        weights = self.weights or method.solve(landscape).portfolio.weights
        market, block = _as_returns(problem), self._block(problem)
        count, draws = min(_DRAWS_A_PART, self.draws - part.number * _DRAWS_A_PART), []
        for done in range(count):
            checkpoint(done / count)
            drawn = replace(rows_of(market, blocks(len(market.dates), block, random)), dates=market.dates)
            draws.append(_draw(replace(problem, dataset=drawn, start=None, end=None), method, weights))
        return {"weights": dict(weights), "draws": draws}

    def combine(self, landscape: Landscape, records: Mapping[int, Record]) -> Resampled:
        model, weights = landscape.model, records[min(records)]["weights"]
        draws = [draw for number in sorted(records) for draw in records[number]["draws"]]
        valued, solved = ([draw[key] for draw in draws if draw[key]] for key in ("values", "weights"))
        require(
            valued and solved,
            "No redrawn history could be solved. Loosen the limits, or leave out young assets.",
        )
        values = self._spans(model, weights, valued)
        others = sorted({asset for found in solved for asset in found} - weights.keys())
        newcomers = sorted((self._staying(a, 0.0, solved) for a in others), key=lambda one: -one.frequency)
        holdings = [self._staying(asset, weight, solved) for asset, weight in weights.items()]
        lost = len(draws) - min(len(valued), len(solved))
        block, steady = self._block(model.problem), sum(one.frequency >= 0.5 for one in holdings)
        length = counted(block, period_of(model.problem.dataset))
        return Resampled(
            draws=len(draws),
            block=block,
            level=self.level,
            values=values,
            figures={id: _figures(model, id, span) for id, span in values.items()},
            holdings=holdings,
            newcomers=newcomers[:_MOST_NEWCOMERS],
            summary=(
                f"The history was redrawn {len(draws):,} times, in blocks of {length}. Each range "
                f"holds {100 * self.level:.3g}% of the draws. {steady} of the {len(holdings)} holdings stay "
                "in at least half the time. The ranges show chance within this history, and lean to the good "
                "side, as the portfolio was fitted to it."
            ),
            warnings=[f"{lost} draws could not be valued or solved, and are left out."] if lost else [],
        )

    def _block(self, problem: Problem) -> int:
        """By default the cube root of the periods (Hall, Horowitz and Jing 1995), or four horizons."""
        dataset = problem.dataset
        require(dataset.moments is None, "Resampling needs dates, and this dataset has none. Upload prices.")
        periods = int(dataset.within(problem.start, problem.end).sum()) - (dataset.prices is not None)
        require(
            periods >= LEAST_RETURNS,
            f"The window holds {periods} periods, and resampling needs {LEAST_RETURNS}. Widen it.",
        )
        usual = min(max(round(periods ** (1 / 3)), 4 * problem.horizon), periods // 4)
        block = usual if self.block is None else self.block
        require_budget(block, 1, periods // 2, "block")
        return int(block)

    def _range(self, numbers: Sequence[float]) -> tuple[float, float]:
        low, high = np.quantile(numbers, [(1 - self.level) / 2, (1 + self.level) / 2])
        return float(low), float(high)

    def _spans(self, model: Model, weights: Mapping[str, float], valued: Sequence[Record]) -> dict[str, Span]:
        estimates = model.values_of(weights) or {}
        return {
            id: Span(value, *self._range([draw[id] for draw in valued])) for id, value in estimates.items()
        }

    def _staying(self, asset: str, weight: float, solved: Sequence[Record]) -> Staying:
        found = [weights.get(asset, 0.0) for weights in solved]
        frequency = float(np.mean(np.array(found) >= HELD * (1 - 1e-6)))
        return Staying(asset, weight, frequency, *self._range(found))


def blocks(count: int, block: int, random: np.random.Generator) -> Indices:
    """`count` rows in runs of `block`. Runs wrap around the end, so that every row is as likely."""
    starts = random.integers(count, size=-(-count // block))
    return np.asarray((starts[:, None] + np.arange(block)).ravel()[:count] % count)


def _as_returns(problem: Problem) -> Dataset:
    """The window as rows that can be reordered: a period's returns, with its volumes and prices."""
    dataset = problem.dataset
    market = rows_of(dataset, dataset.within(problem.start, problem.end))
    if market.prices is None:
        return market
    history, attributes = market.history(), dict(market.attributes)
    if "market_cap" in attributes:  # The count of shares must not follow whichever price is drawn last.
        counts = attributes["market_cap"].values / last_prices(market)[0]
        attributes.setdefault("shares_outstanding", Attribute(counts))
    later = rows_of(market, slice(1, None))
    return replace(
        later,
        prices=None,
        closes=later.traded_prices,
        returns=history.returns,
        benchmark=history.benchmark,
        attributes=attributes,
    )


def _draw(problem: Problem, method: Asf, weights: Mapping[str, float]) -> Record:
    values = None
    try:
        model = build_model(problem)
        values = model.values_of(weights)
        return {"values": values, "weights": dict(method.solve(survey(model)).portfolio.weights)}
    except SteerfolioError:
        return {"values": values, "weights": None}


def _figures(model: Model, id: str, span: Span) -> Span:
    figure = model.displays[id].figure
    return Span(figure(span.estimate), *sorted((figure(span.low), figure(span.high))))
