"""Limits on the holdings, by search: round the convex optimum, then add, drop and swap single assets."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from steerfolio.arrays import Indices, Vector
from steerfolio.engine.optimum import CERTIFIED, Optimum
from steerfolio.engine.swaps import swap_bounds
from steerfolio.engine.task import Task
from steerfolio.engine.working_set import optimise
from steerfolio.errors import SolverError

Holdings = frozenset[int]

FEW = 130  # with no more choices of holdings than this, all are tried
ENTRANTS = 12
LEAVERS = 3
PATIENCE = 15  # this many of the most promising swaps in vain end the search


def restricted(task: Task, assets: Indices, floors: bool = True) -> Task:
    """The convex task of holding just these assets."""
    lower, upper = task.lower.copy(), np.zeros(len(task.upper))
    upper[assets] = task.upper[assets]
    lower[assets] = np.maximum(lower[assets], task.region.min_position if floors else 0.0)
    return replace(task, lower=lower, upper=upper)


class Search:
    """`effort` is how many small solves the moves may take once a feasible portfolio is in hand."""

    def __init__(self, task: Task, start: Vector, bound: float, effort: int) -> None:
        self._task, self._start, self._effort = task, start, effort
        self._region = task.region
        self._required = frozenset(np.flatnonzero(task.lower > 0).tolist())
        self._allowed = np.flatnonzero(task.upper > 0)
        self._tried: set[Holdings] = set()
        self._solves, self._failed = 0, False
        self.best: Optimum | None = None
        self.holdings: Holdings = frozenset()
        self.bound = bound

    def run(self, relaxed: Optimum, starts: Sequence[Vector]) -> None:
        if self._effort and (choices := self._every_choice()) is not None:
            self._enumerate(choices)
            return
        self.consider(self._rounded(relaxed))
        for start in starts:
            if self._effort or self.best is None or self.best.miss:
                self.consider(frozenset(np.flatnonzero(start).tolist()))
        self.improve()

    def improve(self) -> None:
        while self.best is not None and self.best.value - self.bound > CERTIFIED:
            moves = itertools.takewhile(lambda _: self._may_go_on(), self._moves())
            if not any(self.consider(holdings) for holdings in moves):
                return

    def consider(self, holdings: Holdings) -> bool:
        """Solve on exactly these holdings, and keep them if they are the best so far."""
        if holdings in self._tried or not self._region.min_assets <= len(holdings) <= self._region.max_assets:
            return False
        self._tried.add(holdings)
        found = self._solve(holdings, floors=True, cutoff=self.best.value if self.best else np.inf)
        if found is None or (self.best is not None and not _better(found, self.best)):
            return False
        self.best, self.holdings = found, holdings
        return True

    def _may_go_on(self) -> bool:
        assert self.best is not None
        return self._solves < (max(self._effort, 40) if self.best.miss else self._effort)

    def _solve(self, holdings: Holdings, floors: bool, cutoff: float = np.inf) -> Optimum | None:
        assets = np.array(sorted(holdings), dtype=np.intp)
        task = restricted(self._task, assets, floors)
        if (task.lower > task.upper).any() or not task.lower.sum() - 1e-12 <= 1 <= task.upper.sum() + 1e-12:
            return None
        self._solves += 1
        try:
            return optimise(task, self.best.weights if self.best else self._start, assets, cutoff)
        except SolverError:  # One choice among many: the search goes on, and proves nothing about it.
            self._failed = True
            return None

    def _every_choice(self) -> Iterable[Holdings] | None:
        free = [asset for asset in self._allowed.tolist() if asset not in self._required]
        most = min(self._region.max_assets, len(self._allowed))
        # With no least position, a set of holdings does all that its subsets do.
        fewest = self._region.min_assets if self._region.min_position else most
        sizes = range(max(fewest - len(self._required), 0), most - len(self._required) + 1)
        if len(free) > FEW or sum(math.comb(len(free), size) for size in sizes) > FEW:
            return None
        return (
            self._required.union(chosen) for size in sizes for chosen in itertools.combinations(free, size)
        )

    def _enumerate(self, choices: Iterable[Holdings]) -> None:
        for holdings in choices:
            self.consider(holdings)
        if self.best is not None and not self.best.miss and not self._failed:
            self.bound = max(self.bound, self.best.bound)

    def _rounded(self, relaxed: Optimum) -> Holdings:
        """Drop the smallest holdings, a few at a time and solving again, then fill up to the least count."""
        region, now = self._region, relaxed
        while True:
            held = frozenset(now.held.tolist())
            small = int((now.weights[now.held] < region.min_position / 2).sum())
            most = min(region.max_assets, int(1 / max(region.min_position, 1e-9) + 1e-9))
            excess = min(max(len(held) - most, small), len(held) - region.min_assets)
            dropped = self._smallest(now, held)[: math.ceil(max(excess, 0) / 2)]
            hurried = excess <= (1 if self._effort > PATIENCE else 4) and not small
            fewer = self._solve(held.difference(dropped), floors=False) if dropped and not hurried else None
            if fewer is None or fewer.miss:
                kept = held.difference(self._smallest(now, held)[: max(len(held) - most, 0)])
                return kept.union(self._entrants(now, kept)[: max(region.min_assets - len(kept), 0)])
            now = fewer

    def _smallest(self, found: Optimum, holdings: Holdings) -> list[int]:
        return sorted(holdings - self._required, key=lambda i: (found.weights[i], -found.reduced_costs[i]))

    def _entrants(self, found: Optimum, holdings: Holdings) -> list[int]:
        ranked = self._allowed[np.argsort(found.reduced_costs[self._allowed], kind="stable")]
        return [asset for asset in ranked.tolist() if asset not in holdings]

    def _moves(self) -> Iterator[Holdings]:
        """Neighbours of the best holdings, the more promising first."""
        best, holdings = self.best, self.holdings
        assert best is not None
        leavers, entrants = self._smallest(best, holdings), self._entrants(best, holdings)
        for leaver in leavers:
            if best.weights[leaver] <= self._region.min_position + 1e-9:
                yield holdings - {leaver}
        yield from (holdings | {asset} for asset in entrants[:ENTRANTS] if best.reduced_costs[asset] < 0)
        yield from self._bounded_swaps(leavers, entrants) or self._guessed_swaps(leavers, entrants)
        if self._region.min_position:
            yield from (holdings - {leaver} for leaver in leavers[:LEAVERS])

    def _bounded_swaps(self, leavers: list[int], entrants: list[int]) -> Iterator[Holdings] | None:
        """Only the swaps that a bound cannot rule out, if there is such a bound."""
        assert self.best is not None
        holdings, held = self.holdings, np.array([*leavers, *self._required], dtype=np.intp)
        bounds = swap_bounds(self._task, self.best, held, np.array(entrants, dtype=np.intp))
        if bounds is None:
            return None
        outs, ins = np.nonzero(bounds[: len(leavers)] < -1e-9)
        order = np.argsort(bounds[outs, ins])[:PATIENCE]
        return (holdings - {leavers[outs[k]]} | {entrants[ins[k]]} for k in order)

    def _guessed_swaps(self, leavers: list[int], entrants: list[int]) -> Iterator[Holdings]:
        holdings = self.holdings
        for entrant in entrants[:ENTRANTS]:
            yield from self._displaced(holdings | {entrant}, entrant)
        ranks = itertools.product(range(len(leavers)), range(min(len(entrants), 3 * ENTRANTS)))
        for out, into in sorted(ranks, key=lambda pair: (pair[0] + 1) * (pair[1] + 1)):
            yield holdings - {leavers[out]} | {entrants[into]}

    def _displaced(self, wider: Holdings, entrant: int) -> Iterator[Holdings]:
        """Let the entrant in beside the others, and see whom it displaces."""
        assert self.best is not None
        found = self._solve(wider, floors=False, cutoff=self.best.value)
        if found is not None and _better(found, self.best):
            yield from (wider - {leaver} for leaver in self._smallest(found, wider - {entrant})[:LEAVERS])


def _better(found: Optimum, than: Optimum) -> bool:
    return found.miss < than.miss - 1e-9 if than.miss else not found.miss and found.value < than.value - 1e-9
