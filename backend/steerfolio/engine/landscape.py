"""A model with its ideal and nadir: the ground that every method works on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from steerfolio.arrays import Vector
from steerfolio.checks import require_one_of
from steerfolio.engine.conflict import explain
from steerfolio.engine.exact import Exact
from steerfolio.engine.feasibility import any_portfolio, fundable
from steerfolio.engine.goals import Goal, Weighted
from steerfolio.engine.optimum import CERTIFIED, ENTRANTS, Optimum
from steerfolio.engine.portfolio import Portfolio
from steerfolio.engine.solve import best, default_effort, portfolio_of, task_of
from steerfolio.engine.solvers import SOLVERS
from steerfolio.engine.task import Space
from steerfolio.engine.working_set import optimise
from steerfolio.errors import SolverError
from steerfolio.model.model import Model, build_model
from steerfolio.model.problem import Problem

FLAT = 1e-7  # a range below this part of an objective's spread over the assets is the solver's noise


@dataclass(frozen=True, eq=False)
class Landscape(Space):
    """Here z is 0 at the ideal and 1 at the nadir, which is a scale and not a bound.

    An objective in conflict with nothing has no range, and is scaled by its spread over the assets.
    `corners` are the payoff table, and `centre` is best in total: solves start from their holdings.
    """

    worst: Vector
    corners: tuple[Portfolio, ...]
    centre: Portfolio
    exact: Exact | None = None

    @property
    def ideal(self) -> dict[str, float]:
        return self.model.natural(self.offset)

    @property
    def nadir(self) -> dict[str, float]:
        return self.model.natural(self.worst)

    def with_scale(self, ideal: Mapping[str, float], nadir: Mapping[str, float]) -> "Landscape":
        """The same ground, measured as a stored session measured it."""
        model = self.model
        offset, worst = (
            model.signs * model.by_objective(given, np.nan, "the scale") for given in (ideal, nadir)
        )
        return replace(
            self, offset=offset, worst=worst, scale=np.where(worst > offset, worst - offset, self.scale)
        )

    def with_solver(self, solver: str) -> "Landscape":
        require_one_of(solver, SOLVERS, "The solver")
        return replace(self, solver=solver)

    def with_exact(self, exact: Exact) -> "Landscape":
        """The same ground, where a search under limits on holdings is followed by an exact solve."""
        return replace(self, exact=exact)

    def _starts(self, goal: Goal, near: Sequence[Portfolio]) -> list[Vector]:
        """Few assets make quick rounds: those of two portfolios are a better start than the whole table's."""
        known = (self.centre, *self.corners)
        near = near or [min(known, key=lambda portfolio: goal.value(self.point(portfolio.values)))]
        return [self.model.vector(other.weights) for other in [*near, self.centre][: max(len(near), 2)]]

    def minimise(
        self,
        goal: Goal,
        limits: Vector | None = None,
        near: Sequence[Portfolio] = (),
        effort: int | None = None,
    ) -> Portfolio | None:
        """The Pareto optimal portfolio that minimises a goal with z ≤ limits, or None if none was found.

        `near` are portfolios to start from. `effort` bounds the search under limits on holdings.
        """
        task, starts = task_of(self, goal, limits), self._starts(goal, near)
        # A solve that is given portfolios expects to end among them.
        among = starts[: len(near) or None]
        expected, (assets,) = (
            sum(among[1:], among[0]) / len(among),
            (sum(starts[1:], starts[0]) > 0).nonzero(),
        )
        found = best(task, expected, assets, starts, default_effort(self) if effort is None else effort)
        if self.exact is not None and self.model.region.discrete and (found is None or found.gap > CERTIFIED):
            found = self.exact.improve(task, found)
        return None if found is None else portfolio_of(task, found)

    def optimum(self, goal: Goal, near: Sequence[Portfolio] = (), effort: int | None = None) -> Portfolio:
        """As `minimise` with no limits, where there always is an answer."""
        found = self.minimise(goal, None, near, effort)
        if found is None:
            raise SolverError(
                "The solver lost a portfolio that it had found before. Loosen the tightest limit."
            )
        return found


def prepare(problem: Problem, solver: str = "auto") -> Landscape:
    """Estimate, and find the ideal and nadir: all that a method needs to solve a problem."""
    return survey(build_model(problem), solver)


def survey(model: Model, solver: str = "auto") -> Landscape:
    """Find the ideal and nadir from a payoff table: each objective's best, its ties broken by the rest."""
    require_one_of(solver, SOLVERS, "The solver")
    if not fundable(model.region):
        raise explain(model.region)
    alone = np.array([objective.alone() for objective in model.objectives])
    alone = np.where(model.region.upper > 0, alone, np.nan)
    rough = Space(model, np.nanmin(alone, axis=1), np.array([*map(_spread, alone)]), solver)
    weights = np.eye(len(alone))
    # The spread over assets can be far from the range, so a sketch of the table sets the scale first.
    sketch = [_sketch(rough, Weighted(row), values) for row, values in zip(weights, alone, strict=True)]
    space, _ = _measured(rough, sketch)
    table = [_corner(space, Weighted(row), [old]) for row, old in zip(weights, sketch, strict=True)]
    space, worst = _measured(rough, table)
    total = Weighted(np.ones(len(alone)))
    centre = _corner(space, total, table)
    portfolios = [
        portfolio_of(task_of(space, Weighted(row)), found)
        for row, found in zip([*weights, total.weights], [*table, centre], strict=True)
    ]
    return Landscape(model, space.offset, space.scale, solver, worst, tuple(portfolios[:-1]), portfolios[-1])


def _spread(values: Vector) -> float:
    """The size of an objective's differences between assets, unmoved by a few wild ones."""
    least, middle, most = np.nanquantile(values, [0, 0.5, 1])
    size = max(abs(least), abs(middle))
    return float(next((gap for gap in (middle - least, most - least) if gap > 1e-3 * size), size or 1.0))


def _sketch(space: Space, goal: Goal, alone: Vector) -> Optimum:
    """One objective's convex optimum, from the assets that are best alone: enough to take all the money."""
    task, even = task_of(space, goal), np.zeros(len(alone))
    ranked = np.argsort(alone, kind="stable")[: int((task.upper > 0).sum())]
    assets = ranked[: np.searchsorted(task.upper[ranked].cumsum(), 1.0) + ENTRANTS]
    even[assets] = 1 / len(assets)
    found = optimise(task, even, assets)
    if found.miss:
        raise explain(task.region)
    return found


def _corner(space: Space, goal: Goal, near: Sequence[Optimum]) -> Optimum:
    task, starts, effort = task_of(space, goal), [other.weights for other in near], default_effort(space)
    expected = np.mean(starts, axis=0)
    if found := best(task, expected, np.flatnonzero(expected), starts, effort):
        return found
    feasible = any_portfolio(task.region)
    if feasible is None:
        raise explain(task.region)
    if found := best(task, feasible, np.flatnonzero(feasible), [feasible], effort):
        return found
    raise SolverError("The limits can be met only to within rounding. Loosen the tightest a little.")


def _measured(rough: Space, table: Sequence[Optimum]) -> tuple[Space, Vector]:
    """The scale that a payoff table gives, and its nadir."""
    values = rough.model.minimised(np.array([corner.weights for corner in table]))
    ideal, worst = values.min(axis=0), values.max(axis=0)
    flat = worst - ideal < FLAT * rough.scale
    return replace(rough, offset=ideal, scale=np.where(flat, rough.scale, worst - ideal)), np.where(
        flat, ideal, worst
    )
