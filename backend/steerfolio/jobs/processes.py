"""Worker processes, started when first needed. Both engines run every part in one.

A solver may hold the GIL for an hour, so the only sure way to stop it is to end its process.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Lock, Thread

from steerfolio.jobs.worker import Call, Reply, send

# Told a call's finished fraction several times a second. It answers whether to go on.
Watch = Callable[[float], bool]

LOST: Reply = ("lost", "")

_SECONDS_BETWEEN_LOOKS = 0.2
_SECRETS = ("STEERFOLIO_", "PGPASSWORD")
# With more threads, the last digits would depend on the machine's cores.
_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class Processes:
    """As many as there are calls at once. Each keeps the last job that it loaded."""

    def __init__(self) -> None:
        self._idle: list[_Process] = []
        self._lock = Lock()

    def call(self, key: str, parcel: bytes, call: Call, watch: Watch) -> Reply:
        """`parcel` is a pickled function that gives the `Work`, and `key` is its name."""
        process = self._take(key)
        reply = process.call(key, parcel, call, watch)
        if reply == LOST:
            process.close()
        else:
            with self._lock:
                self._idle.append(process)
        return reply

    def close(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def _take(self, key: str) -> "_Process":
        with self._lock:
            self._idle.sort(key=lambda process: process.key == key)
            while self._idle:
                if (process := self._idle.pop()).alive():
                    return process
                process.close()
        return _Process()


class _Process:
    def __init__(self) -> None:
        self.key: str | None = None
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(_SECRETS)}
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", "steerfolio.jobs.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=inherited | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            # Ctrl-C is for the server. SCIP would catch it, and hand in what it has as its answer.
            process_group=0 if os.name == "posix" else None,
        )
        self._messages: SimpleQueue[float | Reply] = SimpleQueue()
        Thread(target=self._listen, daemon=True).start()

    def alive(self) -> bool:
        return self._child.poll() is None

    def call(self, key: str, parcel: bytes, call: Call, watch: Watch) -> Reply:
        assert self._child.stdin is not None
        try:
            send(self._child.stdin, (None if key == self.key else parcel, call))
        except OSError:
            return LOST
        fraction = 0.0
        while watch(fraction):
            with suppress(Empty):
                message = self._messages.get(timeout=_SECONDS_BETWEEN_LOOKS)
                if isinstance(message, tuple):
                    self.key = key if message[0] == "done" else None
                    return message
                fraction = message
        return LOST

    def close(self) -> None:
        assert self._child.stdin is not None
        self._child.kill()
        self._child.wait()
        with suppress(OSError):
            self._child.stdin.close()

    def _listen(self) -> None:
        assert self._child.stdout is not None
        with self._child.stdout as replies, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._messages.put(pickle.load(replies))
        self._messages.put(LOST)
        self._child.wait()
