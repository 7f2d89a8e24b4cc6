"""The study `frontier`: trace the frontier by weighted sums or by an evolutionary search."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np

from steerfolio.arrays import Mask, Matrix
from steerfolio.checks import require, require_one_of
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.methods.evolution.portfolios import ground_of
from steerfolio.methods.evolution.ranking import undominated
from steerfolio.methods.evolution.run import SEARCHES, evolve
from steerfolio.methods.evolution.seeding import seeded_start
from steerfolio.methods.findings import assessed, polished
from steerfolio.methods.frontier import MOST_POINTS, SAME, Frontier, adjustable_weights, points_to_draw
from steerfolio.methods.grid import weight_grid
from steerfolio.methods.repair import Feasible
from steerfolio.plan import Checkpoint, Part, Record, carry_out, require_budget, require_seed, within

Method = Literal["adjustable_weights", "grid", "nsga2", "mocell", "fastpga", "abyss"]
LABELS = {
    "adjustable_weights": "Adjustable weights",
    "grid": "Grid of weights",
    "nsga2": "NSGA-II",
    "mocell": "MOCell",
    "fastpga": "FastPGA",
    "abyss": "AbYSS",
}

MOST_MEMBERS = 500
LEAST_EVALUATIONS = 500
MOST_EVALUATIONS = 1_000_000
MOST_IN_ALL = 20_000_000  # evaluations of a whole study
MOST_RUNS = 100
MOST_SEEDS = 60
QUICK_EVALUATIONS = 6000


@dataclass(frozen=True)
class Traced:
    """With two objectives the portfolios are in order along the frontier. A search gives no triangles."""

    method: str
    portfolios: Sequence[Portfolio]
    triangles: Sequence[tuple[int, int, int]]
    evaluations: int
    seeded: bool


@dataclass(frozen=True)
class FrontierPlan:
    """By default adjustable weights, or under limits on holdings MOCell, seeded with the engine's solutions.

    `evaluations` is the budget of each of the `runs` of a search, whose fronts are merged.
    """

    method: Method | None = None
    points: int = 100
    evaluations: int = 25_000
    runs: int = 1
    seeded: bool | None = None
    among: Sequence[str] | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        require_one_of(self.method or "grid", LABELS, "The method")
        require_budget(self.points, 2, MOST_POINTS, "points")
        require_effort(self.evaluations, self.runs, 1)
        require_seed(self.seed)
        require(self.among is None or len(set(self.among)) > 1, "Name two or more objectives in among.")

    def check(self, landscape: Landscape) -> None:
        count = int(self._chosen(landscape).sum())
        if self._method(landscape) in SEARCHES:
            require_members(self.points, count, self.evaluations)
            return
        require_budget(self.points, count, MOST_POINTS, "points")
        require(
            self.runs == 1 and not self.seeded,
            "Weighted sums have no use for runs or seeds. Leave those out, or choose an evolutionary method.",
        )

    def parts(self) -> list[Part]:
        return [Part(number, self.seed) for number in range(self.runs)]

    def run(self, landscape: Landscape, part: Part, checkpoint: Checkpoint) -> Record:
        method, chosen, spent = self._method(landscape), self._chosen(landscape), 0
        if method == "adjustable_weights":
            frontier = adjustable_weights(landscape, self.points, self.among, checkpoint)
        elif method == "grid":
            frontier = weight_grid(landscape, self.points, chosen, checkpoint)
        else:
            weights, spent = self._search(landscape, part, within(checkpoint, 0, 0.85))
            frontier = Frontier(
                all_assessed(landscape, weights, chosen, method, within(checkpoint, 0.85, 1)), []
            )
        return {
            "portfolios": [asdict(portfolio) for portfolio in frontier.portfolios],
            "triangles": [list(triangle) for triangle in frontier.triangles],
            "evaluations": spent,
        }

    def combine(self, landscape: Landscape, records: Mapping[int, Record]) -> Traced:
        method, ordered = self._method(landscape), [records[number] for number in sorted(records)]
        portfolios = [Portfolio(**stored) for record in ordered for stored in record["portfolios"]]
        if len(ordered) > 1:
            z = np.array([landscape.point(portfolio.values) for portfolio in portfolios])
            portfolios = [portfolios[i] for i in _best(z[:, self._chosen(landscape)], self.points)]
        triangles = [(a, b, c) for a, b, c in ordered[0]["triangles"]]
        spent = sum(record["evaluations"] for record in ordered)
        return Traced(method, portfolios, triangles, spent, method in SEARCHES and self._seeded(landscape))

    def _method(self, landscape: Landscape) -> str:
        return self.method or ("mocell" if landscape.model.region.discrete else "adjustable_weights")

    def _seeded(self, landscape: Landscape) -> bool:
        return landscape.model.region.discrete if self.seeded is None else self.seeded

    def _chosen(self, landscape: Landscape) -> Mask:
        model = landscape.model
        return model.by_objective(dict.fromkeys(self.among or model.ids, 1.0), 0.0, "among") > 0

    def _search(self, landscape: Landscape, part: Part, checkpoint: Checkpoint) -> tuple[Matrix, int]:
        """The weights of the front that one run finds, and the evaluations that it took."""
        chosen, feasible, seeds = self._chosen(landscape), Feasible(landscape), None
        if self._seeded(landscape):
            count = min(max(self.points // 2, len(chosen)), MOST_SEEDS)
            feasible, seeds = seeded_start(landscape, count, chosen, within(checkpoint, 0, 0.3))
            checkpoint = within(checkpoint, 0.3, 1)
        ground, searching = ground_of(feasible, chosen, seeds), within(checkpoint, 0, 0.8)
        (found,) = evolve(
            self._method(landscape), ground, self.points, [self.evaluations], part.random(), searching
        )
        weights = feasible.widened(feasible.repaired(found.front.genes))
        if seeds is not None:
            weights = np.concatenate([feasible.widened(seeds), weights])
            weights = weights[_best(landscape.scaled(weights)[:, chosen], self.points, len(seeds))]
            weights = polished(landscape, weights, chosen, within(checkpoint, 0.8, 1))
        return weights[_best(landscape.scaled(weights)[:, chosen], self.points)], found.evaluations


def frontier_to_draw(landscape: Landscape, among: Sequence[str] | None = None) -> Frontier:
    """A frontier that comes quickly. Under limits on holdings it has gaps, and is drawn as points."""
    points = points_to_draw(landscape, len(among or landscape.scale))
    if not landscape.model.region.discrete:
        return adjustable_weights(landscape, points, among)
    if landscape.model.by_date:  # Evolution would treble the wait, so it is left to a job.
        return Frontier(adjustable_weights(landscape, points, among).portfolios, [])
    plan = FrontierPlan(points=points, evaluations=QUICK_EVALUATIONS, among=among)
    return Frontier(carry_out(plan, landscape).portfolios, [])


def all_assessed(
    landscape: Landscape, weights: Matrix, chosen: Mask, method: str, checkpoint: Checkpoint
) -> list[Portfolio]:
    portfolios = []
    for row in weights:
        portfolios.append(assessed(landscape, row, chosen, method))
        checkpoint(len(portfolios) / len(weights))
    return portfolios


def require_effort(evaluations: int, runs: int, methods: int) -> None:
    require_budget(evaluations, LEAST_EVALUATIONS, MOST_EVALUATIONS, "evaluations")
    require_budget(runs, 1, MOST_RUNS, "runs")
    total = evaluations * runs * methods
    require(
        total <= MOST_IN_ALL,
        f"That is {total:,} evaluations in all, and the most is {MOST_IN_ALL:,}. Lower evaluations or runs.",
    )


def require_members(points: int, objectives: int, evaluations: int) -> None:
    require_budget(points, max(objectives, 4), MOST_MEMBERS, "For an evolutionary method, points")
    require(evaluations >= 2 * points, f"For {points} points, give at least {2 * points:,} evaluations.")


def _best(z: Matrix, points: int, seeds: int = 0) -> list[int]:
    """Up to this many undominated rows, in the order of their first objective.

    The leading `seeds` rows and the best in each objective are taken first, then whichever lies in the
    widest gap. With three objectives or more, that spreads points more evenly than crowding does.
    """
    rows = np.flatnonzero(undominated(z))
    first = iter([*z[rows].argmin(axis=0), *np.flatnonzero(rows < seeds)])
    away, taken = np.full(len(rows), np.inf), list[int]()
    while len(taken) < points and away.max() > SAME:
        if away[place := next(first, away.argmax())] > SAME:
            taken.append(int(rows[place]))
            away = np.minimum(away, np.linalg.norm(z[rows] - z[taken[-1]], axis=1))
    return sorted(taken, key=lambda row: z[row, 0])
