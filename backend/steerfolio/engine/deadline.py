"""A limit on the time that solving may take. It is checked between solves, which are short."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from steerfolio.errors import OverLimitError

_LIMIT: ContextVar[tuple[float, float]] = ContextVar("time_limit", default=(math.inf, math.inf))


class OutOfTimeError(OverLimitError):
    """Solving took longer than this install allows."""

    code = "time_limit"


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    token = _LIMIT.set((time.monotonic() + seconds, seconds))
    try:
        yield
    finally:
        _LIMIT.reset(token)


def seconds_left() -> float:
    """What remains of the limit, infinite if none is set. Raises once it has passed."""
    end, seconds = _LIMIT.get()
    left = end - time.monotonic()
    if left <= 0:
        raise OutOfTimeError(
            f"Solving took longer than this server's limit of {seconds:g} seconds. "
            "Ask for fewer points, assets or objectives, or run it as a job."
        )
    return left
