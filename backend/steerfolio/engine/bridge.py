"""A program as a cvxpy problem, for Gurobi and SCIP."""

import threading
import warnings
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

import cvxpy as cp
import numpy as np

from steerfolio.errors import SolverError
from steerfolio.model.covariance import root
from steerfolio.model.program import Answer, Program

_LOCK = threading.Lock()  # cvxpy is not thread-safe

_NEVER_RAN = 1  # GRB.LOADED
_GUROBI_ATTEMPTS = (
    {"BarQCPConvTol": 1e-10, "NumericFocus": 0},
    {"BarQCPConvTol": 1e-9, "NumericFocus": 3, "BarHomogeneous": 1},
    {"BarQCPConvTol": 1e-8, "NumericFocus": 1},
)
_GUROBI = {"BarConvTol": 1e-12, "FeasibilityTol": 1e-9, "OptimalityTol": 1e-9, "Threads": 1}


def gurobi_answers(program: Program) -> Iterator[Answer]:
    for attempt in _GUROBI_ATTEMPTS:
        problem, variables = solved(program, "gurobi", _GUROBI | attempt)
        if problem.status in (cp.INFEASIBLE, cp.settings.INFEASIBLE_OR_UNBOUNDED):
            return
        if problem.status == cp.OPTIMAL and all(row.dual_value is not None for row in problem.constraints):
            yield Answer(variables.value, _duals(program, problem), float(problem.value))


def solved(program: Program, solver: str, options: dict[str, Any]) -> tuple[Any, Any]:
    """The cvxpy problem and its variables after a solve. If that failed, the variables have no value."""
    if solver == "gurobi" and find_spec("gurobipy") is None:
        raise SolverError(
            "Gurobi is not installed. Install Steerfolio with its extra 'gurobi', which accepts Gurobi's "
            "licence, or use the default solver."
        )
    with _LOCK, warnings.catch_warnings(action="ignore"):
        problem, variables = _problem(program)
        try:
            data, chain, inverse = problem.get_problem_data(solver.upper())
            raw = chain.solve_via_data(problem, data, solver_opts=options)
            if solver == "gurobi" and raw["model"].Status == _NEVER_RAN:
                raw["model"].optimize()  # cvxpy swallows Gurobi's refusal, so ask again to hear it.
            problem.unpack_results(raw, chain, inverse)
        except cp.SolverError:
            pass  # The caller sees that there is no value, and tries again or says so.
        except Exception as error:
            if type(error).__name__ != "GurobiError":
                raise
            raise SolverError(
                f"Gurobi refused: {error}. Check its licence, or use the default solver."
            ) from error
    return problem, variables


def _problem(program: Program) -> tuple[Any, Any]:
    variables = cp.Variable(program.size, boolean=(program.binaries,) if program.binaries else False)
    matrix, bound, rows = program.matrix().tocsr(), program.bound(), []
    for block in program.blocks:
        left, right = matrix[block.rows] @ variables, bound[block.rows]
        if block.cone == "second_order":
            rows.append(cp.SOC((right - left)[0], (right - left)[1:]))
        elif block.cone in ("zero", "nonnegative"):
            rows.append(left == right if block.cone == "zero" else left <= right)
        else:
            raise SolverError("Only Clarabel, the default solver, takes this goal. Use it instead.")
    cost = program.cost() @ variables
    if program.square is not None and len(factor := root(program.square[1])):
        cost += cp.sum_squares(factor @ variables[program.square[0]])
    return cp.Problem(cp.Minimize(cost), rows), variables


def _duals(program: Program, problem: Any) -> Any:  # noqa: ANN401
    duals = np.zeros(program.height)
    for block, row in zip(program.blocks, problem.constraints, strict=True):
        if block.cone != "second_order":  # smooth objectives are priced by their gradient
            duals[block.rows] = row.dual_value
    return duals
