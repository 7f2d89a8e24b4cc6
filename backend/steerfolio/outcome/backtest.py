"""Would it have held up? The investor's preferences, applied at each date to what was known by then."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Literal

import numpy as np

from steerfolio.checks import require, require_one_of
from steerfolio.engine.landscape import Landscape
from steerfolio.errors import BadRequestError, SteerfolioError
from steerfolio.market.dataset import Dataset
from steerfolio.model.display import day, period_of
from steerfolio.model.problem import Problem
from steerfolio.model.sample import LEAST_RETURNS
from steerfolio.outcome.past import growth_of, rows_of
from steerfolio.outcome.preference import Preference
from steerfolio.outcome.walk import STRATEGIES, Choice, Chooser, Purse, choices, pasts, problem_on
from steerfolio.plan import Checkpoint, Part, Record

_MONTHS = {"monthly": 1, "quarterly": 3, "yearly": 12}
_USUAL_YEARS = 2
_MOST_COST = 0.1

CAVEATS = (
    "Survivorship: companies that failed or were bought are often missing from a dataset, which flatters "
    "every line. An asset whose prices end is sold at its last one.",
    "Attributes known only later: sectors, ratios, scores and your own views have one value for all dates, "
    "so early choices use facts that nobody had then.",
    "Hindsight: you chose the assets, limits and preferences after seeing this same history.",
)


@dataclass(frozen=True)
class Performance:
    """Yearly risk (volatility) and mean return, as fractions."""

    risk: float
    mean_return: float


@dataclass(frozen=True)
class Strategy:
    """`growth` and `drawdown` run over the dates and `turnover` over the rebalances, all after costs.

    `yearly_turnover` leaves out the first purchase.
    """

    label: str
    growth: Sequence[float]
    drawdown: Sequence[float]
    turnover: Sequence[float]
    promised: Performance
    realised: Performance
    yearly_growth: float
    worst_drawdown: float
    yearly_turnover: float


@dataclass(frozen=True)
class Rebalance:
    """`weights` is None where no portfolio could be chosen, and `message` then says why."""

    date: str
    weights: Mapping[str, float] | None
    message: str | None = None


@dataclass(frozen=True)
class Backtest:
    emphasis: Mapping[str, float]
    q: int
    dates: Sequence[str]
    strategies: Mapping[str, Strategy]
    rebalances: Sequence[Rebalance]
    summary: str
    warnings: Sequence[str]
    caveats: Sequence[str] = CAVEATS


@dataclass(frozen=True)
class BacktestPlan(Preference):
    """`lookback` is the number of periods that each estimate rests on; with `expanding`, the first one's.

    `cost` is paid on buys and sales alike, as a fraction of their value.
    """

    rebalance: Literal["monthly", "quarterly", "yearly"] = "monthly"
    lookback: int | None = None
    expanding: bool = False
    cost: float = 0.001

    def __post_init__(self) -> None:
        require_one_of(self.rebalance, _MONTHS, "rebalance")
        require(0 <= self.cost <= _MOST_COST, f"cost is {self.cost}. Give 0 to {_MOST_COST}: 0.1% is 0.001.")

    def check(self, landscape: Landscape) -> None:
        super().check(landscape)
        self._schedule(landscape.model.problem)

    def parts(self) -> list[Part]:
        """One, as each rebalance starts from what the last has drifted to."""
        return [Part(0)]

    def run(self, landscape: Landscape, part: Part, checkpoint: Checkpoint) -> Record:
        method = self.method(landscape)
        walked = self.walk(landscape.model.problem, partial(choices, method), checkpoint)
        return {"emphasis": dict(method.emphasis), "q": method.q, **walked}

    def walk(self, problem: Problem, choose: Chooser, checkpoint: Checkpoint) -> Record:
        market, lookback, rows = self._schedule(problem)
        growth, ends = growth_of(market), [*rows[1:], len(market.dates) - 1]
        purses = {name: Purse(np.zeros(len(market.assets))) for name in STRATEGIES}
        rebalances: list[Rebalance] = []
        promises: list[tuple[int, Mapping[str, Choice]]] = []
        for row, end, past in zip(
            rows, ends, pasts(market, rows, None if self.expanding else lookback), strict=True
        ):
            checkpoint(len(rebalances) / len(rows))
            try:
                chosen = choose(problem_on(problem, past, purses["chosen"].weights))
                promises.append((end - row, chosen))
                rebalances.append(Rebalance(str(market.dates[row]), dict(chosen["chosen"].weights)))
            except SteerfolioError as error:
                chosen = {}
                rebalances.append(Rebalance(str(market.dates[row]), None, str(error)))
            for name, purse in purses.items():
                target = (
                    np.array([chosen[name].weights.get(a, 0.0) for a in market.assets]) if chosen else None
                )
                purse.hold(target, growth[row + 1 : end + 1], self.cost)
        if not promises:
            raise BadRequestError(f"No portfolio could be chosen on any date. {rebalances[-1].message}")
        return {
            "lookback": lookback,
            "dates": market.dates[rows[0] :].astype(str).tolist(),
            "rebalances": [asdict(rebalance) for rebalance in rebalances],
            "strategies": {
                name: {
                    "growth": purse.values,
                    "turnover": purse.turnovers,
                    "variance": _average([(days, made[name].variance) for days, made in promises]),
                    "mean": _average([(days, made[name].mean) for days, made in promises]),
                }
                for name, purse in purses.items()
            },
        }

    def combine(self, landscape: Landscape, records: Mapping[int, Record]) -> Backtest:
        record, problem = records[0], landscape.model.problem
        rebalances = [Rebalance(**rebalance) for rebalance in record["rebalances"]]
        strategies = {name: _strategy(name, record["strategies"][name], problem) for name in STRATEGIES}
        warnings = []
        if missed := [rebalance for rebalance in rebalances if rebalance.weights is None]:
            warnings.append(
                f"On {len(missed)} of {len(rebalances)} dates no portfolio could be chosen, and nothing was "
                f"traded. On {day(missed[0].date)}: {missed[0].message}"
            )
        if len(record["dates"]) < problem.dataset.periods_per_year:
            warnings.append("The record is under a year long, so its yearly figures are mostly chance.")
        summary = self._summary(record, strategies["chosen"], period_of(problem.dataset))
        return Backtest(
            record["emphasis"], record["q"], record["dates"], strategies, rebalances, summary, warnings
        )

    def _schedule(self, problem: Problem) -> tuple[Dataset, int, list[int]]:
        """The problem's window, the lookback, and the rows that open a month, quarter or year after it."""
        dataset = problem.dataset
        require(dataset.moments is None, "A backtest needs dates, and this dataset has none. Upload prices.")
        market = rows_of(dataset, dataset.within(problem.start, problem.end))
        periods, least = len(market.dates) - (market.prices is not None), LEAST_RETURNS + problem.horizon - 1
        usual = max(least, min(round(_USUAL_YEARS * market.periods_per_year), periods // 2))
        lookback = usual if self.lookback is None else self.lookback
        require(
            lookback >= least,
            f"lookback is {lookback} periods, too few to estimate from. Give {least} or more.",
        )
        terms = market.dates.astype("datetime64[M]").astype(int) // _MONTHS[self.rebalance]
        opening = (np.flatnonzero(np.diff(terms)) + 1).tolist()
        rows = [row for row in opening if lookback - (market.prices is None) <= row < len(terms) - 1]
        require(
            len(rows) >= 2,
            f"There is too little history to walk forward: of {periods:,} periods, {lookback:,} go to the "
            f"first estimate, and two {self.rebalance} rebalances must follow. Add history, widen the "
            "window, shorten the lookback or rebalance more often.",
        )
        return market, lookback, rows

    def _summary(self, record: Record, chosen: Strategy, period: str) -> str:
        past = f"all earlier {period}s" if self.expanding else f"the {record['lookback']:,} {period}s before"
        first, last = day(record["dates"][0]), day(record["dates"][-1])
        return (
            f"From {first} to {last}, rebalanced {self.rebalance} on estimates "
            f"from {past}, at a cost of {100 * self.cost:.3g}% a trade. The estimates promised a return of "
            f"{chosen.promised.mean_return:.1%} a year at a risk of {chosen.promised.risk:.1%}; what "
            f"followed was {chosen.realised.mean_return:.1%} at {chosen.realised.risk:.1%}."
        )


def _average(weighted: Sequence[tuple[int, float]]) -> float:
    days, values = zip(*weighted, strict=True)
    return float(np.average(values, weights=days))


def _strategy(name: str, record: Record, problem: Problem) -> Strategy:
    growth, yearly = np.array(record["growth"]), problem.dataset.periods_per_year
    returns = np.divide(np.diff(growth), growth[:-1], out=np.zeros(len(growth) - 1), where=growth[:-1] > 0)
    drawdown, years = 1 - growth / np.maximum.accumulate(growth), len(returns) / yearly
    spans = yearly / problem.horizon
    return Strategy(
        label=STRATEGIES[name],
        growth=record["growth"],
        drawdown=drawdown.tolist(),
        turnover=record["turnover"],
        promised=Performance(float(np.sqrt(spans * record["variance"])), spans * record["mean"]),
        realised=Performance(float(np.sqrt(yearly) * returns.std(ddof=1)), float(yearly * returns.mean())),
        yearly_growth=float(growth[-1] ** (1 / years) - 1),
        worst_drawdown=float(drawdown.max()),
        yearly_turnover=sum([turnover for turnover in record["turnover"] if turnover][1:]) / years,
    )
