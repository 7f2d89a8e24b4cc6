"""Hand a program to a solver."""

from collections.abc import Iterator
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from steerfolio.engine.deadline import seconds_left
from steerfolio.model.program import Answer, Block, Program

SOLVERS = ("auto", "clarabel", "gurobi")

_STRICT = {
    "verbose": False,
    "max_threads": 1,
    "direct_solve_method": "qdldl",
    "tol_gap_abs": 1e-10,
    "tol_gap_rel": 1e-10,
    "tol_feas": 1e-10,
}
# The programs arrive scaled, so the quick settings nearly always do. The others take more care.
_ATTEMPTS: tuple[dict[str, Any], ...] = (
    {"equilibrate_enable": False},
    {"tol_gap_abs": 1e-8, "tol_gap_rel": 1e-8, "tol_feas": 1e-8},
    {},
    {"max_step_fraction": 0.8, "static_regularization_constant": 1e-10},
)


def general(solver: str) -> str:
    """The solver of whatever the fast path does not take."""
    return "clarabel" if solver == "auto" else solver


def answers(program: Program, solver: str) -> Iterator[Answer]:
    """Solutions of a continuous program, each found with more care than the last; none if infeasible."""
    if solver == "gurobi":
        from steerfolio.engine.bridge import gurobi_answers

        return gurobi_answers(program)
    return _clarabel_answers(program)


def _clarabel_answers(program: Program) -> Iterator[Answer]:
    data = _square(program), program.cost(), program.matrix(), program.bound(), [*map(_cone, program.blocks)]
    for attempt in _ATTEMPTS:
        settings = clarabel.DefaultSettings()
        for name, value in (_STRICT | attempt | {"time_limit": seconds_left()}).items():
            setattr(settings, name, value)
        found = clarabel.DefaultSolver(*data, settings).solve()
        if found.status == clarabel.SolverStatus.PrimalInfeasible:
            return
        # Clarabel often stalls a step short of these tolerances. Sound duals are what matters here, as
        # the caller checks the weights and measures the gap itself.
        closed = abs(found.obj_val - found.obj_val_dual) < 1e-7 * max(1.0, abs(found.obj_val))
        if closed and found.r_dual < 1e-8 and found.r_prim < 1e-5:
            yield Answer(np.array(found.x), np.array(found.z), min(found.obj_val, found.obj_val_dual))


def _square(program: Program) -> sparse.csc_matrix:
    """Clarabel takes the upper triangle of P in ½v'Pv."""
    counts, rows, values = np.zeros(program.size + 1, np.int32), np.zeros(0, np.int32), np.zeros(0)
    if program.square is not None:
        columns, matrix = program.square
        across, down = np.tril_indices(len(columns))
        counts[columns + 1] = np.arange(1, len(columns) + 1)
        rows, values = columns[down].astype(np.int32), 2 * matrix[down, across]
    return sparse.csc_matrix((values, rows, counts.cumsum(dtype=np.int32)), shape=(program.size,) * 2)


def _cone(block: Block) -> object:
    height = block.rows.stop - block.rows.start
    match block.cone:
        case "zero":
            return clarabel.ZeroConeT(height)
        case "nonnegative":
            return clarabel.NonnegativeConeT(height)
        case "second_order":
            return clarabel.SecondOrderConeT(height)
        case "exponential":
            return clarabel.ExponentialConeT()
        case "power":
            return clarabel.PowerConeT(block.exponent)
