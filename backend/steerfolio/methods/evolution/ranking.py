"""Dominance, crowding, and the archive that sheds its most crowded member."""

import heapq

import moocore
import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix
from steerfolio.methods.evolution.population import Population


def dominates(first: Matrix, second: Matrix) -> Mask:
    """Whether each point is no worse than its counterpart anywhere, and better somewhere. Broadcasts."""
    no_worse, better = first[..., 0] <= second[..., 0], first[..., 0] < second[..., 0]
    for i in range(1, first.shape[-1]):  # Several times faster than reducing over so short an axis.
        no_worse &= first[..., i] <= second[..., i]
        better |= first[..., i] < second[..., i]
    return no_worse & better


def undominated(values: Matrix) -> Mask:
    """Which rows nothing dominates. Of equal rows, only one."""
    return np.asarray(moocore.is_nondominated(values), dtype=bool)


def crowding(values: Matrix) -> Matrix:
    """The room around each point of a set, or of a stack of sets (Deb et al. 2002). Infinite at ends."""
    order = np.argsort(values, axis=-2, kind="stable")
    ranked = np.take_along_axis(values, order, axis=-2)
    span = ranked[..., -1:, :] - ranked[..., :1, :]
    gaps = np.where(span > 0, np.inf, np.zeros(values.shape))
    gaps[..., 1:-1, :] = (ranked[..., 2:, :] - ranked[..., :-2, :]) / np.where(span > 0, span, 1.0)
    room = np.empty(values.shape)
    np.put_along_axis(room, order, gaps, axis=-2)
    return np.asarray(room.sum(axis=-1))


def archived(members: Population, size: int) -> Population:
    """The undominated members, thinned to the size."""
    front = members[undominated(members.values)]
    return front if len(front) <= size else front[thinned(front.values, size)]


def thinned(values: Matrix, size: int) -> Indices:
    """Shed the most crowded point, give its neighbours the room, and repeat until `size` are left."""
    count, span = len(values), np.ptp(values, axis=0)
    chains = [_Chain(column / width) for column, width in zip(values.T, span, strict=True) if width > 0]
    room: list[float] = crowding(values).tolist()
    queue, kept = sorted(zip(room, range(count), strict=True)), np.ones(count, dtype=bool)
    while count > size:
        stated, point = heapq.heappop(queue)
        if stated < room[point]:  # Room only grows, so an entry can be corrected when it comes up.
            heapq.heappush(queue, (room[point], point))
            continue
        kept[point], count = False, count - 1
        for chain in chains:
            chain.remove(point, room)
    return np.flatnonzero(kept)


class _Chain:
    """Points linked in the order of one objective, with -1 beyond the ends."""

    def __init__(self, levels: Matrix) -> None:
        order = np.argsort(levels, kind="stable")
        before, after = np.full(len(order), -1), np.full(len(order), -1)
        before[order[1:]], after[order[:-1]] = order[:-1], order[1:]
        self._levels, self._before, self._after = levels.tolist(), before.tolist(), after.tolist()

    def remove(self, point: int, room: list[float]) -> None:
        levels, before, after = self._levels, self._before[point], self._after[point]
        if before >= 0:
            self._after[before] = after
            room[before] += levels[after] - levels[point] if after >= 0 else np.inf
        if after >= 0:
            self._before[after] = before
            room[after] += levels[point] - levels[before] if before >= 0 else np.inf
