"""Sharing the server: how often one sender may ask, and whose request runs next.

Only the event loop's thread comes here, so nothing is locked.
"""

import asyncio
import time
from collections import Counter, OrderedDict, deque
from collections.abc import Callable, Hashable

from steerfolio.services.errors import BusyError, TooManyRequestsError

MOST_SENDERS = 10_000  # remembered at once

_BURST_SECONDS = 2
_FRESH_PLACES = 2  # One computes while the other waits for the database.
_FRESH_SECONDS = 0.05  # several steps
_BUSY = "The server has more work than it can take. Try again in a few seconds."


class Rates:
    """A token bucket for each sender."""

    def __init__(self, per_second: int) -> None:
        self._rate = per_second
        self._buckets: OrderedDict[Hashable, tuple[float, float]] = OrderedDict()

    def count(self, sender: Hashable) -> None:
        now, full = time.monotonic(), _BURST_SECONDS * self._rate
        left, then = self._buckets.pop(sender, (full, now))
        left = min(full, left + (now - then) * self._rate)
        self._buckets[sender] = (left - 1 if left >= 1 else left, now)
        if len(self._buckets) > MOST_SENDERS:
            self._buckets.popitem(last=False)
        if left < 1:
            raise TooManyRequestsError(
                f"You sent over {self._rate:,} requests a second. Slow down.", retry_after=1
            )


class Turns:
    """A few requests run, a bounded queue waits, and the rest are refused.

    One sender may have half of each, and senders are served in rotation, so a script cannot shut others out.
    """

    def __init__(self, most_running: int = 16, most_waiting: int = 200, patience: float = 10) -> None:
        self.running = self.waiting = 0
        self._most_running, self._most_waiting, self._patience = most_running, most_waiting, patience
        self._held: Counter[Hashable] = Counter()
        self._queues: dict[Hashable, deque[asyncio.Future[None]]] = {}

    async def take(self, sender: Hashable) -> None:
        if self._may_run(sender):
            self._start(sender)
            return
        if 2 * len(self._queues.get(sender, ())) >= self._most_waiting:
            raise TooManyRequestsError(
                "Too many of your requests are waiting. Send fewer at once.", retry_after=1
            )
        if self.waiting >= self._most_waiting:
            raise BusyError(_BUSY, retry_after=2)
        await self._wait(sender)

    def give_back(self, sender: Hashable) -> None:
        self.running -= 1
        self._held[sender] -= 1
        if not self._held[sender]:
            del self._held[sender]
        following = next(filter(self._may_run, self._queues), None)
        if following is not None:
            turn = self._queues[following][0]
            self._leave_queue(following, turn)
            if following in self._queues:
                self._queues[following] = self._queues.pop(following)
            self._start(following)
            turn.set_result(None)

    def _may_run(self, sender: Hashable) -> bool:
        return self.running < self._most_running and 2 * self._held[sender] < self._most_running

    def _start(self, sender: Hashable) -> None:
        self.running += 1
        self._held[sender] += 1

    async def _wait(self, sender: Hashable) -> None:
        turn = asyncio.get_running_loop().create_future()
        self._queues.setdefault(sender, deque()).append(turn)
        self.waiting += 1
        try:
            await asyncio.wait([turn], timeout=self._patience)
        except asyncio.CancelledError:
            if turn.done():
                self.give_back(sender)
            else:
                self._leave_queue(sender, turn)
            raise
        if not turn.done():
            self._leave_queue(sender, turn)
            raise BusyError(_BUSY, retry_after=5)

    def _leave_queue(self, sender: Hashable, turn: asyncio.Future[None]) -> None:
        self.waiting -= 1
        self._queues[sender].remove(turn)
        if not self._queues[sender]:
            del self._queues[sender]


class Pace:
    """Lets only a few requests begin together. One that proves long makes way, and runs on beside the rest.

    Python's threads share one core, so many short requests at once all end late, and later than in a row.
    """

    def __init__(self, places: int = _FRESH_PLACES, seconds: float = _FRESH_SECONDS) -> None:
        self._places, self._seconds = asyncio.Semaphore(places), seconds

    async def begin(self) -> Callable[[], None]:
        """Gives what to call when the request has ended."""
        await self._places.acquire()

        def make_way() -> None:
            if not timer.cancelled():
                timer.cancel()
                self._places.release()

        timer = asyncio.get_running_loop().call_later(self._seconds, make_way)
        return make_way
