"""The study `comparison`: adjustable weights and the four searches on one problem, by three indicators."""

import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from steerfolio.arrays import Matrix
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.methods.evolution.indicators import Reference
from steerfolio.methods.evolution.portfolios import ground_of
from steerfolio.methods.evolution.run import SEARCHES, evolve
from steerfolio.methods.frontier import adjustable_weights
from steerfolio.methods.repair import Feasible
from steerfolio.methods.tracing import LABELS, MOST_MEMBERS, all_assessed, require_effort, require_members
from steerfolio.plan import Checkpoint, Part, Record, require_budget, require_seed, within

METHODS = ("adjustable_weights", *SEARCHES)
# An exact hypervolume costs about points^(objectives / 2), and is taken for every run.
MOST_POINTS_BY_OBJECTIVES = {7: 150, 8: 100}


@dataclass(frozen=True)
class Spread:
    """Over the runs. One run has a standard deviation of 0."""

    mean: float
    sd: float


@dataclass(frozen=True)
class Row:
    """`points` is the mean size of a front. Lower is better for `gd` and `igd`, and higher for `hv`."""

    method: str
    label: str
    runs: int
    points: float
    gd: Spread
    igd: Spread
    hv: Spread


@dataclass(frozen=True)
class Comparison:
    """`fronts` holds each method's first run."""

    table: Sequence[Row]
    fronts: Mapping[str, Sequence[Portfolio]]
    summary: str


@dataclass(frozen=True)
class ComparisonPlan:
    """Each search runs `runs` times from random starts. Adjustable weights is not random, and runs once."""

    evaluations: int = 25_000
    runs: int = 10
    points: int = 100
    seed: int = 0

    def __post_init__(self) -> None:
        require_effort(self.evaluations, self.runs, len(SEARCHES))
        require_members(self.points, 2, self.evaluations)
        require_seed(self.seed)

    def check(self, landscape: Landscape) -> None:
        count = len(landscape.scale)
        most = MOST_POINTS_BY_OBJECTIVES.get(count, MOST_MEMBERS)
        require_budget(self.points, count, most, f"With {count} objectives, points")

    def parts(self) -> list[Part]:
        """Keyed by method and run. A run of every method comes first, so that a partial table is whole."""
        keys = [(0, 0)] + [(method, run) for run in range(self.runs) for method in range(1, len(METHODS))]
        return [Part(number, self.seed, key) for number, key in enumerate(keys)]

    def run(self, landscape: Landscape, part: Part, checkpoint: Checkpoint) -> Record:
        method, first = METHODS[part.key[0]], part.key[1] == 0
        if method in SEARCHES:
            feasible, every = Feasible(landscape), np.ones(len(landscape.scale), dtype=bool)
            ground, searching = ground_of(feasible, every), within(checkpoint, 0, 0.8)
            front = evolve(method, ground, self.points, [self.evaluations], part.random(), searching)[0].front
            shown = front.genes[np.argsort(front.values[:, 0])] if first else None
            weights = np.zeros((0, 0)) if shown is None else feasible.widened(feasible.repaired(shown))
            portfolios = all_assessed(landscape, weights, every, method, within(checkpoint, 0.8, 1))
            z = front.values.tolist()
        else:
            portfolios = list(adjustable_weights(landscape, self.points, None, checkpoint).portfolios)
            z = [landscape.point(portfolio.values).tolist() for portfolio in portfolios]
        return {"method": method, "front": z, "portfolios": [asdict(portfolio) for portfolio in portfolios]}

    def combine(self, landscape: Landscape, records: Mapping[int, Record]) -> Comparison:
        fronts: dict[str, list[Matrix]] = {}
        shown = {}
        for record in (records[number] for number in sorted(records)):
            fronts.setdefault(record["method"], []).append(np.array(record["front"]))
            if record["portfolios"]:
                shown[record["method"]] = [Portfolio(**stored) for stored in record["portfolios"]]
        table = table_of(fronts)
        return Comparison(table, shown, _summary(table))


def table_of(fronts: Mapping[str, Sequence[Matrix]]) -> list[Row]:
    """Each method's runs, measured against the undominated points of them all."""
    reference = Reference(front for runs in fronts.values() for front in runs)
    indicators = (reference.generational_distance, reference.inverted_distance, reference.hypervolume)
    return [
        Row(
            method,
            LABELS[method],
            len(runs),
            _spread(len, runs).mean,
            *(_spread(of, runs) for of in indicators),
        )
        for method in METHODS
        if (runs := fronts.get(method))
    ]


def _spread(measure: Callable[[Matrix], float], runs: Sequence[Matrix]) -> Spread:
    figures = [measure(front) for front in runs]
    return Spread(statistics.fmean(figures), statistics.stdev(figures) if len(figures) > 1 else 0.0)


def _summary(table: Sequence[Row]) -> str:
    nearest = min(table, key=lambda row: row.gd.mean).label
    widest = min(table, key=lambda row: row.igd.mean).label
    largest = max(table, key=lambda row: row.hv.mean).label
    if nearest == widest == largest:
        return f"{largest} has the largest hypervolume. It is also best in distance (GD) and coverage (IGD)."
    return (
        f"{largest} has the largest hypervolume. {nearest} lies nearest to the best frontier that any method "
        f"found (GD), and {widest} covers it best (IGD)."
    )
