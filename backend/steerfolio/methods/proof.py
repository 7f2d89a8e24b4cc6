"""The job `exact`: solve a method or a step again, with the limits on holdings as integer variables."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass

import numpy as np

from steerfolio.checks import require
from steerfolio.engine.exact import MOST_ASSETS, Exact
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.errors import InfeasibleError
from steerfolio.methods.anchored import Move, same
from steerfolio.methods.scalar import Method, Solution, achieve
from steerfolio.methods.wishes import Wish
from steerfolio.model.display import tell
from steerfolio.plan import Checkpoint, Part, Record


@dataclass(frozen=True)
class Restated:
    """The scalar problem that gave a session's candidate, as a method. A first step has no parent or wish."""

    candidate: Portfolio
    emphasis: Mapping[str, float]
    q: int
    parent: Portfolio | None = None
    wish: Wish | None = None

    def solve(self, landscape: Landscape) -> Solution:
        emphasis = landscape.model.by_objective(self.emphasis, 1.0, "the emphasis")
        limits, reference = None, np.zeros(len(emphasis))
        if self.parent and self.wish and self.wish.rule == "anchored":
            move = Move.of(landscape, self.parent, self.wish, np.ones(len(emphasis)))
            aimed, reached = np.isfinite(move.aims), landscape.point(self.candidate.values)
            # A level that was out of reach is held only as far as the candidate got.
            limits = np.maximum(np.where(aimed, move.aims, move.limits), reached)
            if aimed.any():
                reference = np.where(aimed | move.keep, limits, 0.0)
        found = achieve(landscape, emphasis, reference, self.q, limits, [self.candidate])
        return Solution(found or self.candidate)


@dataclass(frozen=True)
class Proof:
    """`searched` is what the quick search gave, if it found anything."""

    portfolio: Portfolio
    searched: Portfolio | None
    changed: bool
    message: str


@dataclass(frozen=True)
class ProofPlan:
    """`known` is the method's answer without the exact solve, where that is already at hand."""

    method: Method
    exact: Exact
    known: Portfolio | None = None

    def check(self, landscape: Landscape) -> None:
        region = landscape.model.region
        require(
            not region.discrete or (region.upper > 0).sum() <= MOST_ASSETS,
            f"The exact solve takes up to {MOST_ASSETS:,} assets. Choose fewer.",
        )
        self._searched(landscape)

    def parts(self) -> list[Part]:
        return [Part(0)]

    def run(self, landscape: Landscape, part: Part, checkpoint: Checkpoint) -> Record:
        searched = self._searched(landscape)
        found = self.method.solve(landscape.with_exact(self.exact)).portfolio
        return {"found": asdict(found), "searched": searched and asdict(searched)}

    def combine(self, landscape: Landscape, records: Mapping[int, Record]) -> Proof:
        found, stored = Portfolio(**records[0]["found"]), records[0]["searched"]
        if stored is None:
            return Proof(found, None, True, f"The quick search found no portfolio. {_verdict(found)}")
        searched = Portfolio(**stored)
        if same(landscape, found.values, searched.values):
            return Proof(
                found, searched, False, f"The exact solve came to the same portfolio. {_verdict(found)}"
            )
        change = tell(landscape.model.displays, searched.values, found.values)
        return Proof(
            found, searched, True, f"The exact solve found another portfolio. {change} {_verdict(found)}"
        )

    def _searched(self, landscape: Landscape) -> Portfolio | None:
        try:
            return self.known or self.method.solve(landscape).portfolio
        except InfeasibleError:
            if not landscape.model.region.discrete:
                raise
            return None  # The search can miss what the exact solve finds.


def _verdict(found: Portfolio) -> str:
    if found.status == "optimal":
        return "It is proven the best."
    return (
        f"It is not proven the best: another may score up to {max(found.gap, 0.001):.1%} of an objective's "
        "range better. More seconds may close that gap."
    )
