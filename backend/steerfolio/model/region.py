"""The portfolios that a problem's constraints allow."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from steerfolio.arrays import Mask, Matrix, Vector
from steerfolio.checks import listed
from steerfolio.model.objectives import Turnover
from steerfolio.model.problem import Constraints
from steerfolio.model.universe import among

DEFAULT_POSITION = 0.001
BINDS = 1e-6


@dataclass(frozen=True, eq=False)
class Members:
    """The assets that count toward a group's min and its max. They differ where membership is unknown."""

    surely: Mask
    possibly: Mask


@dataclass(frozen=True, eq=False)
class Region:
    """lower ≤ x ≤ upper, Σx = 1, rows x ≤ levels, a limit on turnover, and limits on the holdings."""

    assets: tuple[str, ...]
    usable: Mask
    constraints: Constraints
    members: Mapping[str, Members]
    turnover: Turnover

    @cached_property
    def lower(self) -> Vector:
        return np.array([self.constraints.bounds.get(asset, (0.0, 1.0))[0] for asset in self.assets], float)

    @cached_property
    def upper(self) -> Vector:
        limits = self.constraints
        upper = np.array([limits.bounds.get(asset, (0.0, 1.0))[1] for asset in self.assets], float)
        upper = np.minimum(upper, 1.0 if limits.max_weight is None else limits.max_weight)
        return np.where(
            self.usable & ~among(self.assets, limits.exclude) & (upper >= self.min_position), upper, 0
        )

    @cached_property
    def _groups(self) -> tuple[Matrix, Vector]:
        groups = self.constraints.groups
        rows = [(1.0 * self.members[g.name].possibly, g.max) for g in groups if g.max is not None]
        rows += [(-1.0 * self.members[g.name].surely, -g.min) for g in groups if g.min]
        matrix = np.array([row for row, _ in rows]).reshape(len(rows), len(self.assets))
        return matrix, np.array([level for _, level in rows], float)

    @property
    def rows(self) -> Matrix:
        return self._groups[0]

    @property
    def levels(self) -> Vector:
        return self._groups[1]

    @property
    def min_assets(self) -> int:
        return self.constraints.min_assets or 1

    @property
    def max_assets(self) -> int:
        return min(self.constraints.max_assets or len(self.assets), len(self.assets))

    @property
    def min_position(self) -> float:
        """Without a least position, a least number of holdings could be met with dust."""
        return self.constraints.min_position or (DEFAULT_POSITION if self.constraints.min_assets else 0.0)

    @cached_property
    def discrete(self) -> bool:
        """Whether limits on the holdings make the region non-convex."""
        return self.min_position > 0 or self.max_assets < len(self.assets)

    def violation(self, weights: Vector) -> float:
        """The most by which weights miss a convex constraint."""
        misses = abs(weights.sum() - 1), (self.lower - weights).max(), (weights - self.upper).max()
        return float(max(*misses, self.excess(weights)))

    def excess(self, weights: Vector) -> float:
        """The most by which weights pass a group's limit or that on turnover; negative with room to spare."""
        misses = [-np.inf, *(self.rows @ weights - self.levels)]
        if self.constraints.max_turnover is not None:
            misses.append(self._turnover(weights) - self.constraints.max_turnover)
        return float(max(misses))

    def counts_fit(self, weights: Vector) -> bool:
        """Whether weights meet the limits on holdings."""
        held = weights[weights > 0]
        return self.min_assets <= len(held) <= self.max_assets and held.min() >= self.min_position - 1e-12

    def binding(self, weights: Vector) -> list[str]:
        """The limits that a portfolio is up against, in words."""
        limits, count = self.constraints, int((weights > 0).sum())
        found = self._binding_assets(weights)
        for group in limits.groups:
            members = self.members[group.name]
            if group.max is not None and weights[members.possibly].sum() > group.max - BINDS:
                found.append(f"{group.name} at the cap of {percent(group.max)}")
            elif group.min and weights[members.surely].sum() < group.min + BINDS:
                found.append(f"{group.name} at the floor of {percent(group.min)}")
        if limits.max_turnover is not None and self._turnover(weights) > limits.max_turnover - BINDS:
            found.append(f"Turnover at the cap of {percent(limits.max_turnover)}")
        if count in (limits.max_assets, limits.min_assets):
            found.append(
                f"{count} holdings, the {'most' if count == limits.max_assets else 'fewest'} allowed"
            )
        return found

    def _binding_assets(self, weights: Vector) -> list[str]:
        held = {self.assets[index]: weights[index] for index in np.flatnonzero(weights)}
        found = []
        for level, what in ((self.constraints.max_weight, "cap"), (self.min_position, "smallest position")):
            there = [asset for asset, weight in held.items() if level and abs(weight - level) < BINDS]
            if level and there:
                found.append(f"{listed(there, 4)} at the {what} of {percent(level)}")
        for asset in self.constraints.bounds.keys() & held.keys():
            for level, side in zip(self.constraints.bounds[asset], ("floor", "cap"), strict=True):
                if level and abs(held[asset] - level) < BINDS:
                    found.append(f"{asset} at its own {side} of {percent(level)}")
        return sorted(found)

    def _turnover(self, weights: Vector) -> float:
        held = np.flatnonzero(weights)
        return float(self.turnover.values(held, weights[None, held])[0])


def percent(share: float) -> str:
    return f"{100 * share:.4g}%"
