"""Which assets a problem may use, and what the investor is told of those it may not."""

from collections.abc import Sequence

import numpy as np

from steerfolio.arrays import Indices, Mask, Vector
from steerfolio.checks import listed, require, require_assets
from steerfolio.market.dataset import Notice
from steerfolio.model.attributes import Facts
from steerfolio.model.problem import Problem
from steerfolio.model.sample import long_enough


class Universe:
    """The chosen and the held assets that have a history. Those not `usable` can be valued but not bought."""

    def __init__(self, problem: Problem) -> None:
        _check_names(problem)
        self.problem, self.facts = problem, Facts(problem)
        self.notices: list[Notice] = []
        everything = np.array(problem.dataset.assets, dtype=object)
        chosen = among(everything, problem.dataset.assets if problem.assets is None else problem.assets)
        known = self._with_history()
        self.tell("short_history", everything[chosen & ~known], "Left out for too few returns in the window")
        self.columns: Indices = np.flatnonzero(
            known & (chosen | among(everything, list(problem.holdings or ())))
        )
        self.assets: tuple[str, ...] = tuple(everything[self.columns])
        self.usable: Mask = chosen[self.columns]
        require(self.usable.any(), "No chosen asset has enough returns. Choose others, or widen the window.")

    def _with_history(self) -> Mask:
        problem = self.problem
        if problem.dataset.moments is not None:
            require(
                (problem.horizon, problem.start, problem.end) == (1, None, None),
                "This dataset holds moments and no dates. Leave out horizon, start and end.",
            )
            return np.ones(len(problem.dataset.assets), dtype=bool)
        count = len(self.facts.history.dates)
        require(
            count >= 2, f"The window holds {count} returns, and 2 are needed. Widen it or cut the horizon."
        )
        return long_enough(self.facts.history)

    def tell(self, code: str, assets: Sequence[str] | Vector, what: str) -> None:
        if len(assets):
            names = [str(asset) for asset in assets]
            notice = Notice(code, f"{what}: {listed(names)}.", names[0] if len(names) == 1 else None)
            self.notices += [] if notice in self.notices else [notice]

    def named(self, which: Mask) -> list[str]:
        return [self.assets[index] for index in np.flatnonzero(which)]

    def leave_out(self, lacking: Mask, code: str, why: str) -> None:
        self.tell(code, self.named(lacking & self.usable), f"Left out {why}")
        self.usable = self.usable & ~lacking
        require(self.usable.any(), f"Every asset is left out {why}. Add the data, or change the problem.")

    def complete(self, name: str, values: Vector, sign: float) -> Vector:
        """An attribute over the universe, with gaps treated by the rule. `sign` is 1 if low is good."""
        values = values[self.columns]
        lacking, rule = ~np.isfinite(values), self.problem.missing
        if rule == "exclude" or lacking.all():
            self.leave_out(lacking, "missing_attribute", f"for having no {name}")
            return np.where(lacking, np.nan, values)
        fill = np.median(values[~lacking]) if rule == "median" else sign * np.max(sign * values[~lacking])
        self.tell(
            "filled_attribute", self.named(lacking), f"Given the {rule} {name} ({fill:.4g}) for having none"
        )
        return np.where(lacking, fill, values)


def among(assets: Sequence[str] | Vector, names: Sequence[str]) -> Mask:
    wanted = set(names)
    return np.array([asset in wanted for asset in assets], dtype=bool)


def _check_names(problem: Problem) -> None:
    limits, views = problem.constraints, problem.estimator.views
    named = {
        "assets": problem.assets or (),
        "holdings": problem.holdings or (),
        "bounds": limits.bounds,
        "exclude": limits.exclude,
        "views": [name for view in views for name in (view.asset, view.versus) if name is not None],
        **{f"group {group.name}": group.assets or () for group in limits.groups},
    }
    for where, names in named.items():
        if names:
            require_assets(names, problem.dataset.assets, where)
