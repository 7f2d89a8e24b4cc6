"""Programs with a yes or no per asset, solved by HiGHS, SCIP or Gurobi within a time limit."""

from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Indices, Vector
from steerfolio.errors import BadRequestError
from steerfolio.model.program import Program
from steerfolio.model.region import Region

EXACT_SOLVERS = ("highs", "scip", "gurobi")


@dataclass(frozen=True, eq=False)
class Outcome:
    """The best values found, if any, and a lower bound, which is infinite if there are none to find."""

    values: Vector | None
    bound: float


def write_holdings(program: Program, region: Region, assets: Indices, x: Indices) -> Indices:
    """Add the limits on holdings, and return the columns that say whether each asset is held."""
    held, zeros = program.nonnegative(len(assets)), np.zeros(len(assets))
    program.binaries += held.tolist()
    program.at_most(zeros + 1, (held, 1.0))
    program.at_most(zeros, (x, 1.0), (held, -region.upper[assets]))
    program.at_most(zeros, (x, -1.0), (held, region.min_position))
    counts = np.array([region.max_assets, -region.min_assets], float)
    program.at_most(counts, (held, np.outer([1.0, -1.0], zeros + 1)))
    return held


def is_linear(program: Program) -> bool:
    return program.square is None and all(block.cone in ("zero", "nonnegative") for block in program.blocks)


def solve_integer(program: Program, solver: str, seconds: float) -> Outcome:
    if solver == "highs":
        return _highs(program, seconds)
    from steerfolio.engine.bridge import solved

    limits = {"limits/time": seconds, "limits/gap": 0.0, "limits/absgap": 1e-7, "numerics/feastol": 1e-8}
    options = {"scip_params": limits} if solver == "scip" else {"TimeLimit": seconds, "MIPGap": 1e-7}
    problem, variables = solved(program, solver, dict(options))
    if problem.status == "infeasible":
        return Outcome(None, np.inf)
    if variables.value is None:
        return Outcome(None, -np.inf)
    stats = problem.solver_stats.extra_stats
    return Outcome(
        variables.value, float(stats["model"].getDualbound() if solver == "scip" else stats.ObjBound)
    )


def _highs(program: Program, seconds: float) -> Outcome:
    from scipy.optimize import Bounds, LinearConstraint, milp

    if not is_linear(program):
        raise BadRequestError("HiGHS takes only linear objectives, and no variance. Choose the solver scip.")
    upper, lower, integral = program.bound(), np.full(program.height, -np.inf), np.zeros(program.size)
    for block in program.blocks:
        if block.cone == "zero":
            lower[block.rows] = upper[block.rows]
    integral[program.binaries] = 1
    found = milp(
        program.cost(),
        constraints=LinearConstraint(program.matrix(), lower, upper),
        integrality=integral,
        bounds=Bounds(-np.inf, np.inf),
        options={"time_limit": seconds, "mip_rel_gap": 1e-7},
    )
    if found.x is None:
        return Outcome(None, np.inf if found.status == 2 else -np.inf)
    return Outcome(found.x, float(found.fun if found.mip_dual_bound is None else found.mip_dual_bound))
