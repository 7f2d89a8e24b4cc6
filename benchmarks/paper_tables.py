"""Tables 2 and 3 of the paper on Pareto set generation, on ten stocks: 50 runs at each of its budgets."""

from collections.abc import Sequence

import numpy as np

from benchmarks._common import reference_dataset
from steerfolio.arrays import Matrix
from steerfolio.engine.landscape import Landscape, survey
from steerfolio.methods.comparison import METHODS, ComparisonPlan, Row, table_of
from steerfolio.methods.evolution.portfolios import ground_of
from steerfolio.methods.evolution.run import evolve
from steerfolio.methods.frontier import adjustable_weights
from steerfolio.methods.repair import Feasible
from steerfolio.model.model import build_model
from steerfolio.model.problem import Problem

RUNS = 50
POINTS = 100
MONTH = 21  # trading days: the paper's returns are monthly


def ten_stocks(*objectives: str) -> Landscape:
    """Every thirtieth stock of us300."""
    dataset = reference_dataset("us300")
    return survey(build_model(Problem(dataset, objectives, MONTH, assets=sorted(dataset.assets)[::30])))


def main() -> None:
    _experiment(ten_stocks("variance", "return"), (15_000, 25_000, 35_000))
    _experiment(ten_stocks("variance", "return", "max:dividend_yield"), (25_000, 50_000))


def _experiment(landscape: Landscape, budgets: Sequence[int]) -> None:
    """The runs of a comparison with seed 0, read at each budget on the way to the largest."""
    exact = np.array([landscape.point(p.values) for p in adjustable_weights(landscape, POINTS).portfolios])
    ground = ground_of(Feasible(landscape), np.ones(len(landscape.scale), dtype=bool))
    fronts: list[dict[str, list[Matrix]]] = [{"adjustable_weights": [exact]} for _ in budgets]
    for part in ComparisonPlan(runs=RUNS).parts()[1:]:
        method = METHODS[part.key[0]]
        for found, evolved in zip(
            fronts, evolve(method, ground, POINTS, budgets, part.random()), strict=True
        ):
            found.setdefault(method, []).append(evolved.front.values)
    print(f"\n{', '.join(landscape.model.ids)} of {', '.join(landscape.model.assets)}\n")
    print("| evaluations | method | GD × 10⁴ | IGD × 10⁴ | HV |\n| --- | --- | --- | --- | --- |")
    for budget, found in zip(budgets, fronts, strict=True):
        for row in table_of(found):
            print(f"| {budget:,} | {row.label} | {_figures(row)} |", flush=True)


def _figures(row: Row) -> str:
    distances = [f"{1e4 * spread.mean:.2f} ± {1e4 * spread.sd:.2f}" for spread in (row.gd, row.igd)]
    return " | ".join([*distances, f"{row.hv.mean:.4f} ± {row.hv.sd:.4f}"])
