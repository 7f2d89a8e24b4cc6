"""One scalar problem, and the program that it is on a working set of assets."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Indices, Matrix, Vector
from steerfolio.engine.goals import Goal
from steerfolio.model.model import Model
from steerfolio.model.objectives import Formulation, Pricer, Slot
from steerfolio.model.program import Program
from steerfolio.model.region import Region

# How far inside its limits the first phase tries to get, so that the second has room to move.
INSIDE = 1e-3


@dataclass(frozen=True, eq=False)
class Space:
    """A model's objectives as z = (minimised value − offset) / scale."""

    model: Model
    offset: Vector
    scale: Vector
    solver: str

    def scaled(self, weights: Matrix) -> Matrix:
        """z for each row of weights."""
        return (self.model.minimised(weights) - self.offset) / self.scale

    def point(self, values: Mapping[str, float]) -> Vector:
        """z for natural values of all the objectives."""
        minimised: Vector = self.model.signs * np.array([values[id] for id in self.model.ids])
        return (minimised - self.offset) / self.scale

    def natural(self, z: Vector) -> dict[str, float]:
        return self.model.natural(self.offset + self.scale * z)


@dataclass(frozen=True, eq=False)
class Task:
    """Minimise the goal with z ≤ limits (infinite for none) and lower ≤ weights ≤ upper, in the region.

    With no goal it is the first phase: minimise the largest miss of a limit, a group or the turnover.
    `slack` loosens those same rows.
    """

    space: Space
    goal: Goal | None
    limits: Vector
    lower: Vector
    upper: Vector
    slack: float = 0.0

    @property
    def region(self) -> Region:
        return self.space.model.region


class RegionRows:
    """Weights on `assets`, held to the convex part of a region."""

    def __init__(
        self, program: Program, region: Region, assets: Indices, bounds: tuple[Vector, Vector], give: Indices
    ) -> None:
        """`give` is the column by which groups and turnover may be missed."""
        lower, upper = bounds[0][assets], bounds[1][assets]
        self._region, self.x = region, program.variables(len(assets))
        self._budget = program.equal(1.0, (self.x, np.ones((1, len(assets)))))
        program.at_most(-lower, (self.x, -1.0))
        program.at_most(upper[upper < 1], (self.x[upper < 1], 1.0))
        self._groups = program.at_most(region.levels, (self.x, region.rows[:, assets]), (give, -1.0))
        self._turnover: tuple[slice, Pricer] | None = None
        if region.constraints.max_turnover is not None:
            level = program.variables(1)
            row = program.at_most(region.constraints.max_turnover, (level, 1.0), (give, -1.0))
            self._turnover = row, region.turnover.write(Slot(program, assets, self.x, level, 0.0, 1.0))

    def prices(self, weights: Vector, duals: Vector) -> Vector:
        prices = duals[self._budget] + duals[self._groups] @ self._region.rows
        if self._turnover is not None:
            row, pricer = self._turnover
            prices += pricer(weights, duals, float(duals[row][0]))
        return prices


class Written:
    """A task on a working set, as a program whose duals price the whole market."""

    def __init__(self, task: Task, assets: Indices, formulations: list[Formulation]) -> None:
        self.program = program = Program()
        z, self.give = program.variables(len(formulations)), program.variables(1)
        if task.goal is None:
            program.pay(self.give, 1.0)
            program.at_most(INSIDE, (self.give, -1.0))
        else:
            task.goal.write(program, z)
            program.equal(task.slack, (self.give, 1.0))
        limited = np.isfinite(task.limits)
        program.at_most(task.limits[limited], (z[limited], 1.0), (self.give, -1.0))
        self._costs, self._uses = program.cost()[z], program.columns(z)
        self._rows = RegionRows(program, task.region, assets, (task.lower, task.upper), self.give)
        self.x = self._rows.x
        self.pricers: dict[int, Pricer] = {}
        for i, formulation in enumerate(formulations):
            bounded = self._uses[:, i].any()
            if bounded or self._costs[i]:
                offset, scale = task.space.offset[i], task.space.scale[i]
                slot = Slot(
                    program, assets, self.x, z[[i]], offset, scale, None if bounded else self._costs[i]
                )
                self.pricers[i] = formulation.write(slot)
            else:
                program.equal(0.0, (z[[i]], 1.0))

    def multipliers(self, duals: Vector) -> Vector:
        """What one unit of each z is worth to the goal."""
        return np.maximum(self._costs + duals[: len(self._uses)] @ self._uses, 0.0)

    def reduced_costs(self, weights: Vector, duals: Vector) -> Vector:
        """For each asset of the market, how the goal changes per unit of weight moved into it."""
        multipliers, costs = self.multipliers(duals), self._rows.prices(weights, duals)
        for i, pricer in self.pricers.items():
            costs += pricer(weights, duals, float(multipliers[i]))
        return costs
