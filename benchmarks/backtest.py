"""A monthly walk-forward on us300, against the same walk with textbook solves."""

from dataclasses import replace
from functools import partial

import cvxpy as cp
import numpy as np

from benchmarks._common import reference_dataset, report, timed
from benchmarks._textbook import scaled_objectives, textbook_asf
from steerfolio.arrays import Vector
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.methods.scalar import Asf
from steerfolio.model.model import build_model
from steerfolio.model.problem import Problem
from steerfolio.outcome.backtest import BacktestPlan
from steerfolio.outcome.walk import Choice, choices
from steerfolio.plan import unwatched

NO_CENTRE = Portfolio({}, {}, "feasible", 0.0, "none")


def textbook_choices(problem: Problem) -> dict[str, Choice]:
    """The same estimates, then four whole-market solves: one for each objective, and the compromise."""
    model = build_model(problem)
    typical = np.array([np.median(np.abs(objective.alone())) for objective in model.objectives])
    rough = Landscape(model, 0 * typical, typical, "auto", typical, (), NO_CENTRE)
    corners = np.array([best_alone(rough, index) for index in range(len(typical))])
    table = model.minimised(corners)
    landscape = replace(rough, offset=table.min(axis=0), scale=np.ptp(table, axis=0))
    portfolios = {
        "chosen": textbook_asf(landscape, np.ones(len(typical)), 1),
        "equal_weight": model.vector(model.equal_weights()),
        "least_variance": corners[0],
    }
    found = {}
    for name, weights in portfolios.items():
        values = model.natural(model.minimised(weights[None])[0])
        found[name] = Choice(model.named(weights), values["variance"], values["return"])
    return found


def best_alone(landscape: Landscape, index: int) -> Vector:
    x = cp.Variable(len(landscape.model.assets), nonneg=True)
    cp.Problem(cp.Minimize(scaled_objectives(landscape, x)[index]), [cp.sum(x) == 1]).solve(solver="CLARABEL")
    return np.asarray(x.value)


def main() -> None:
    problem, plan = Problem(reference_dataset("us300")), BacktestPlan()
    seconds, ours = timed(lambda: plan.walk(problem, partial(choices, Asf()), unwatched), 3)
    slow, theirs = timed(lambda: plan.walk(problem, textbook_choices, unwatched))
    growths = [np.array(record["strategies"]["chosen"]["growth"]) for record in (ours, theirs)]
    report(f"seconds for {len(ours['rebalances'])} rebalances", seconds)
    report("seconds with textbook solves", slow)
    report("times faster", slow / seconds, at_least=10)
    report(
        "largest difference in the growth of 1", float(np.abs(growths[0] - growths[1]).max()), at_most=1e-3
    )
