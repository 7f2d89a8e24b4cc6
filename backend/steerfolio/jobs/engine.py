"""Where calls run. The local engine is here, and Dask's is in `cluster`."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Protocol

from steerfolio.jobs.processes import Processes
from steerfolio.jobs.worker import Call, Reply


@dataclass(frozen=True, eq=False)
class Parcel:
    """A pickled function that gives a job's `Work`. A worker is sent it once."""

    key: str
    content: bytes


@dataclass(eq=False)
class Task:
    """A call under way."""

    future: Future[Reply] = field(default_factory=Future)
    fraction: float = 0.0
    stop: Callable[[], object] = lambda: None


class Engine(Protocol):
    def capacity(self) -> int:
        """How many calls can run at once just now."""

    def submit(self, parcel: Parcel, call: Call) -> Task: ...

    def close(self) -> None:
        """Called once every task has ended or been stopped."""


class LocalEngine:
    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._processes = Processes()
        self._threads = ThreadPoolExecutor(workers, "job")

    def capacity(self) -> int:
        return self._workers

    def submit(self, parcel: Parcel, call: Call) -> Task:
        task, wanted = Task(), True

        def stop() -> None:
            nonlocal wanted
            wanted = False
            task.future.cancel()

        def watch(fraction: float) -> bool:
            task.fraction = fraction
            return wanted

        task.future = self._threads.submit(self._processes.call, parcel.key, parcel.content, call, watch)
        task.stop = stop
        return task

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
        self._processes.close()
