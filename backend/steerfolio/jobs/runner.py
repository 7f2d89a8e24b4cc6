"""The thread that claims stored jobs and shares an engine among them."""

import logging
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from threading import Event, Thread
from uuid import UUID, uuid4

from steerfolio.jobs.engine import Engine, Parcel
from steerfolio.jobs.run import Run
from steerfolio.jobs.worker import INTERNAL, Work
from steerfolio.store import datasets, jobs
from steerfolio.store.database import OUTAGES, Database
from steerfolio.store.tables import Document

MOST_RUNNING = 8  # Each holds its dataset in memory. The rest stay queued.

_MOST_RUNNING_EACH = 4  # One user's long jobs leave room for others.
_BUSY_PAUSE, _IDLE_PAUSE = 0.25, 2.0
_SECONDS_BETWEEN_REPORTS = 0.7
_SECONDS_TO_STOP = 10  # The thread may be waiting for a database that hangs.

_log = logging.getLogger("steerfolio")


class Runner:
    """`work` is called in a worker, with a job's inputs and its dataset's bytes."""

    def __init__(
        self, database: Database, engine: Callable[[], Engine], work: Callable[[Document, bytes], Work]
    ) -> None:
        self._database, self._new_engine, self._work = database, engine, work
        self._id = uuid4()
        self._runs: dict[UUID, Run] = {}
        self._woken, self._stopping = Event(), Event()
        self._last_turn = self._report_due = 0.0

    def wake(self) -> None:
        """Look at the stored jobs now. Those that other servers store are seen within seconds."""
        self._report_due = 0.0
        self._woken.set()

    @contextmanager
    def running(self) -> Iterator[None]:
        """At the end, unfinished jobs are left for the next server to carry on."""
        self._stopping.clear()
        thread = Thread(target=self._loop, args=(self._new_engine(),), name="jobs", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._stopping.set()
            self._woken.set()
            thread.join(_SECONDS_TO_STOP)

    def _loop(self, engine: Engine) -> None:
        with closing(engine):
            while not self._stopping.is_set():
                self._woken.clear()
                try:
                    self._turn(engine)
                except Exception as error:
                    # Everything that counts is stored, so the jobs are simply claimed again.
                    _log.error("Jobs are paused: %s", error, exc_info=not isinstance(error, OUTAGES))
                    self._drop_all()
                    self._stopping.wait(_IDLE_PAUSE)
                if not self._stopping.is_set():
                    self._woken.wait(_BUSY_PAUSE if self._runs else _IDLE_PAUSE)
            self._leave()

    def _turn(self, engine: Engine) -> None:
        now = time.monotonic()
        elapsed, self._last_turn = now - self._last_turn, now
        capacity = engine.capacity() if self._runs else 0
        if reporting := now >= self._report_due:
            self._report_due = now + _SECONDS_BETWEEN_REPORTS
        for run in self._runs.values():
            with _failing(run):
                run.spend(elapsed, capacity > 0)
                run.collect()
                if reporting:
                    run.report()
        self._runs = {id: run for id, run in self._runs.items() if not run.over}
        self._share(engine, capacity)
        if reporting and len(self._runs) < MOST_RUNNING and self._claim():
            self._last_turn = time.monotonic()
            self.wake()

    def _share(self, engine: Engine, capacity: int) -> None:
        """A free worker goes to the job that has fewest, so a short job never waits for all of a long one."""
        runs = self._runs.values()
        while sum(len(run.tasks) for run in runs) < capacity:
            ready = [run for run in runs if run.has_work()]
            if not ready:
                return
            task = min(ready, key=lambda run: (len(run.tasks), run.last_served)).submit(engine)
            task.future.add_done_callback(lambda _: self._woken.set())

    def _claim(self) -> bool:
        with self._database.reading() as db:
            job_id = jobs.unattended(db, self._id, list(self._runs), _MOST_RUNNING_EACH)
        if job_id is None:
            return False
        with self._database.writing() as db:
            row = jobs.claim(db, job_id, self._id)
        if row is not None:
            with self._database.reading() as db:
                content = datasets.content(db, row.dataset_id) if row.dataset_id else b""
                records = jobs.records(db, job_id)
            parcel = Parcel(job_id.hex, pickle.dumps(partial(self._work, row.inputs, content)))
            self._runs[job_id] = Run(self._database, row, parcel, records)
        return True

    def _drop_all(self) -> None:
        while self._runs:
            self._runs.popitem()[1].stop()

    def _leave(self) -> None:
        if not self._runs:
            return
        self._drop_all()
        try:
            with self._database.writing() as db:
                jobs.release(db, self._id)
        except OUTAGES:
            _log.warning("The running jobs could not be handed back. Their claims will lapse.")


@contextmanager
def _failing(run: Run) -> Iterator[None]:
    """A fault in one job ends that job alone."""
    try:
        yield
    except OUTAGES:
        raise
    except Exception:
        _log.exception("A job failed")
        run.fail("internal", INTERNAL)
