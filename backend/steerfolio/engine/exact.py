"""Limits on the holdings, solved to proven optimality or until time is up."""

from dataclasses import dataclass, replace

import numpy as np

from steerfolio.checks import require, require_one_of
from steerfolio.engine.integer import EXACT_SOLVERS, is_linear, solve_integer, write_holdings
from steerfolio.engine.optimum import Optimum
from steerfolio.engine.search import restricted
from steerfolio.engine.solve import settled
from steerfolio.engine.task import Task, Written
from steerfolio.engine.working_set import optimise

MOST_SECONDS = 3600.0
MOST_ASSETS = 3000


@dataclass(frozen=True)
class Exact:
    """With no solver named, HiGHS takes a linear problem and SCIP any other."""

    seconds: float = 60.0
    solver: str | None = None

    def __post_init__(self) -> None:
        require(
            0 < self.seconds <= MOST_SECONDS, f"Give a time limit above 0 and up to {MOST_SECONDS:g} seconds."
        )
        require_one_of(self.solver or "scip", EXACT_SOLVERS, "The exact solver")

    def improve(self, task: Task, known: Optimum | None) -> Optimum | None:
        """The better of `known` and what the solver finds, with the tighter bound."""
        assets = np.flatnonzero(task.upper > 0)
        require(
            len(assets) <= MOST_ASSETS, f"The exact solve takes up to {MOST_ASSETS} assets. Choose fewer."
        )
        written = Written(task, assets, [objective.whole() for objective in task.space.model.objectives])
        held = write_holdings(written.program, task.region, assets, written.x)
        solver = self.solver or ("highs" if is_linear(written.program) else "scip")
        outcome = solve_integer(written.program, solver, self.seconds)
        if outcome.values is None:
            return known and replace(known, solver=solver)
        bound = max(outcome.bound, known.bound if known else -np.inf)
        # Integer solvers are loose with tolerances, so only their choice of holdings is taken.
        holdings = assets[outcome.values[held] > 0.5]
        start = np.zeros(len(task.upper))
        start[holdings] = outcome.values[written.x][outcome.values[held] > 0.5]
        found = optimise(restricted(task, holdings), start, holdings)
        if found.value < (known.value if known else np.inf):
            return replace(settled(task, found, holdings, bound), solver=solver)
        return known and replace(known, bound=bound, solver=solver)
