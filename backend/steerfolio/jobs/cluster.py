"""The engine on Dask distributed. A task hands its call to a worker process on the Dask worker's machine."""

import logging
import time
import warnings
from contextlib import suppress
from typing import Any
from uuid import uuid4
from weakref import WeakKeyDictionary, WeakValueDictionary

from distributed import Client, get_worker

from steerfolio.jobs.engine import Parcel, Task
from steerfolio.jobs.processes import LOST, Processes
from steerfolio.jobs.worker import Call, Reply

_TOPIC = "steerfolio-progress"
_CONNECT_SECONDS = 3
_SECONDS_BETWEEN_COUNTS = 2.0

_log = logging.getLogger("steerfolio")
_processes = Processes()  # used on a Dask worker


class ClusterEngine:
    """Connects when there is work, and again whenever the scheduler has been away."""

    def __init__(self, url: str) -> None:
        self._url = url
        self._client: Any = None
        self._threads, self._count_due, self._reached = 0, 0.0, True
        self._parcels: WeakKeyDictionary[Parcel, Any] = WeakKeyDictionary()
        self._tasks: WeakValueDictionary[str, Task] = WeakValueDictionary()

    def capacity(self) -> int:
        if time.monotonic() >= self._count_due or (self._client and self._client.status != "running"):
            self._threads = self._count()
            self._count_due = time.monotonic() + _SECONDS_BETWEEN_COUNTS
        return self._threads

    def submit(self, parcel: Parcel, call: Call) -> Task:
        task, key = Task(), f"steerfolio-{uuid4().hex}"
        self._tasks[key] = task
        try:
            remote = self._client.submit(_on_worker, parcel.key, self._sent(parcel), call, key=key)
        except Exception as error:  # Dask raises a bare Exception when its client has closed.
            _log.warning("Dask did not take a task: %s", error)
            task.future.set_result(LOST)
            return task
        remote.add_done_callback(lambda remote: task.future.set_result(_reply(remote)))
        task.stop = remote.release  # The scheduler cancels a task that nobody wants.
        return task

    def close(self) -> None:
        client, self._client = self._client, None
        self._parcels.clear()
        if client is not None:
            with suppress(OSError):
                client.close(timeout=_CONNECT_SECONDS)

    def _count(self) -> int:
        try:
            if self._client is None or self._client.status != "running":
                self.close()
                self._client = Client(self._url, timeout=_CONNECT_SECONDS, set_as_default=False)
                self._client.subscribe_topic(_TOPIC, self._hear)
            threads: int = sum(self._client.nthreads(callback_timeout=_CONNECT_SECONDS).values())
        except (OSError, ValueError, RuntimeError) as error:
            if self._reached:
                _log.error("Jobs wait for the Dask scheduler. Check STEERFOLIO_DASK_URL: %s", error)
            self._reached = False
            return 0
        self._reached = True
        return threads

    def _sent(self, parcel: Parcel) -> object:
        """As a task and not scattered, so that the scheduler can replace a copy that dies with its worker."""
        if parcel not in self._parcels or self._parcels[parcel].status in ("cancelled", "error"):
            warnings.filterwarnings("ignore", "Sending large graph")
            self._parcels[parcel] = self._client.submit(bytes, parcel.content, key=f"parcel-{uuid4().hex}")
        return self._parcels[parcel]

    def _hear(self, event: tuple[float, dict[str, Any]]) -> None:
        _, message = event
        if task := self._tasks.get(message["key"]):
            task.fraction = message["fraction"]


def _reply(remote: Any) -> Reply:  # noqa: ANN401
    try:
        outcome, text = remote.result()
    except BaseException as error:  # Dask's cancellation is not always an Exception.
        if remote.status == "error":
            _log.error("A Dask task failed: %r", error)
        return LOST
    return outcome, text


def _on_worker(name: str, parcel: bytes, call: Call) -> Reply:
    worker = get_worker()
    key, told = worker.get_current_task(), 0.0

    def watch(fraction: float) -> bool:
        nonlocal told
        if fraction > told:
            told = fraction
            worker.log_event(_TOPIC, {"key": key, "fraction": fraction})
        # Dask cannot interrupt a thread. It marks the task, also when the server that sent it has died.
        state = worker.state.tasks.get(key)
        return state is not None and state.state != "cancelled"

    return _processes.call(name, parcel, call, watch)
