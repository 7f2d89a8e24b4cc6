"""A worker process. Calls arrive on its standard input, and replies leave on its standard output.

It lowers its priority before it loads any library, and knows nothing of the database.
"""

import ctypes
import json
import os
import pickle
import signal
import sys
import time
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any, Literal, Protocol

from steerfolio.errors import SteerfolioError

# A part's number, or the records of finished parts to combine.
Call = int | Mapping[int, str]
# The text is JSON: a record, a result, or {code, detail, errors}.
Reply = tuple[Literal["done", "failed", "lost"], str]

INTERNAL = "Steerfolio failed. Report this, with the error in the log of the server or its worker."

_NICENESS = 10  # about a tenth of a core that steering also wants
_IDLE_SECONDS = 600
_SECONDS_BETWEEN_REPORTS = 0.2
_PR_SET_PDEATHSIG = 1


class Work(Protocol):
    """One job as a worker sees it. Records and results are JSON texts, the same whether stored or not."""

    def run(self, number: int, checkpoint: Callable[[float], None]) -> str: ...

    def combine(self, records: Mapping[int, str]) -> str: ...


def main() -> None:
    _give_way()
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Solvers print.
    calls: SimpleQueue[tuple[bytes | None, Call]] = SimpleQueue()
    Thread(target=_listen, args=(calls,), daemon=True).start()
    work: Work | None = None
    while True:
        try:
            parcel, call = calls.get(timeout=_IDLE_SECONDS)
        except Empty:
            os._exit(0)
        try:
            if parcel is not None:
                work = None  # The last job's data is freed before the next is loaded.
                work = pickle.loads(parcel)()
            assert work is not None
            text = work.run(call, _reporter(replies)) if isinstance(call, int) else work.combine(call)
            send(replies, ("done", text))
        except Exception as error:
            send(replies, ("failed", json.dumps(_failure(error), default=str)))


def send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _give_way() -> None:
    """Leave the cores to steering, and die with the parent even inside a solver that holds the GIL."""
    if sys.platform != "win32":
        os.nice(_NICENESS)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _listen(calls: SimpleQueue[tuple[bytes | None, Call]]) -> None:
    """The input ends when the parent does."""
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    os._exit(0)


def _reporter(replies: IO[bytes]) -> Callable[[float], None]:
    due = 0.0

    def report(fraction: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            send(replies, float(fraction))

    return report


def _failure(error: Exception) -> dict[str, Any]:
    if isinstance(error, SteerfolioError):
        return {"code": error.code, "detail": str(error), "errors": [dict(cause) for cause in error.details]}
    if isinstance(error, MemoryError):
        return {"code": "over_limit", "detail": "A worker ran out of memory. Lower the job's budget."}
    traceback.print_exception(error)
    return {"code": "internal", "detail": INTERNAL}


if __name__ == "__main__":
    main()
