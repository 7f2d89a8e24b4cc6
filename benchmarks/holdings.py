"""At most 10 holdings of at least 1% among 476 assets: our search beside SCIP's time to match it."""

import statistics
from functools import partial
from unittest.mock import patch

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.conic_solvers import scip_conif

from benchmarks._common import reference_data, report, timed
from steerfolio import Bounded, Constraints, Problem, prepare, read_dataset
from steerfolio.engine.landscape import Landscape
from steerfolio.model.covariance import root
from steerfolio.model.objectives import Variance

SCIP_SECONDS = 60


def scip_seconds(landscape: Landscape, least_return: float, to_match: float) -> float:
    """SCIP's own time, without cvxpy's, to find a variance within 0.01% of ours."""
    variance, mean = landscape.model.objectives
    assert isinstance(variance, Variance)
    count = len(landscape.model.assets)
    x, held = cp.Variable(count), cp.Variable(count, boolean=True)
    rows = [
        cp.sum(x) == 1,
        x >= 0.01 * held,
        x <= held,
        cp.sum(held) <= 10,
        -mean.alone() / least_return @ x >= 1,
    ]
    problem = cp.Problem(
        cp.Minimize(cp.sum_squares(root(variance.covariance.block(np.arange(count)) / to_match) @ x)), rows
    )
    data, chain, _ = problem.get_problem_data("SCIP")
    limits = {"limits/time": SCIP_SECONDS, "limits/primal": 1.0001}
    # cvxpy does not know the status with which SCIP stops at a value.
    with patch.dict(scip_conif.STATUS_MAP, primallimit=cp.OPTIMAL_INACCURATE):
        solved = chain.solve_via_data(problem, data, solver_opts={"scip_params": limits})
    return float(solved["model"].getSolvingTime())


def main() -> None:
    folder = reference_data() / "cardinality"
    limits = Constraints(max_assets=10, min_position=0.01)
    landscape = prepare(
        Problem(read_dataset(folder / "sp476.txt"), ("variance", "return"), constraints=limits)
    )
    ratios = []
    for mean in np.loadtxt(folder / "sp476_frontier.csv", delimiter=",", skiprows=1)[[0, 12, 24], 0]:
        ours, solution = timed(partial(Bounded("variance", {"return": mean}).solve, landscape), 3)
        theirs = min(scip_seconds(landscape, mean, solution.portfolio.values["variance"]), SCIP_SECONDS)
        print(f"Return {mean:.4f}: search {1e3 * ours:.0f} ms, SCIP {theirs:.1f} s")
        ratios.append(theirs / ours)
    report("Times faster than SCIP, median", statistics.median(ratios), at_least=50)
