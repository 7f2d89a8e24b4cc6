"""One job while this server runs it: which parts wait, which are under way, and what they found."""

import json
import time
from collections import Counter, deque
from collections.abc import Mapping
from typing import Any

from steerfolio.jobs.engine import Engine, Parcel, Task
from steerfolio.store import jobs
from steerfolio.store.database import Database
from steerfolio.store.jobs import JobRow

MOST_ATTEMPTS = 3

_COMBINING = -1  # in place of a part's number
_SECONDS_BETWEEN_RESULTS = 1.0
_RESULTS_SHARE = 0.1  # of one worker's time, at most, goes to partial results


class Run:
    """It is `over` once it has ended, been cancelled, or passed to another server."""

    def __init__(self, database: Database, row: JobRow, parcel: Parcel, records: Mapping[int, str]) -> None:
        assert row.runner is not None
        self.tasks: dict[int, Task] = {}
        self.over = False
        self.last_served = 0.0
        self._database, self._parcel, self._records = database, parcel, dict(records)
        self._id, self._runner, self._total = row.id, row.runner, row.parts
        self._limit, self._seconds, self._progress = row.time_limit, row.seconds, row.progress
        self._waiting = deque(number for number in range(row.parts) if number not in records)
        self._losses: Counter[int] = Counter()
        self._combined = self._combining = row.parts_combined
        self._combining_since = self._result_due = 0.0

    def has_work(self) -> bool:
        return not self.over and (self._wants_result() or bool(self._waiting))

    def submit(self, engine: Engine) -> Task:
        self.last_served = time.monotonic()
        if self._wants_result():
            self._combining, self._combining_since = len(self._records), self.last_served
            number, task = _COMBINING, engine.submit(self._parcel, dict(self._records))
        else:
            number = self._waiting.popleft()
            task = engine.submit(self._parcel, number)
        self.tasks[number] = task
        return task

    def collect(self) -> None:
        """Store what has finished."""
        for number in [number for number, task in self.tasks.items() if task.future.done()]:
            if self.over:
                return
            outcome, text = self.tasks.pop(number).future.result()
            if outcome == "lost":
                self._retry(number)
            elif number == _COMBINING:
                self._store_result(outcome, json.loads(text))
            elif outcome == "done":
                self._store_record(number, text)
            else:
                self._update(state="failed", error=json.loads(text))

    def spend(self, seconds: float, has_workers: bool) -> None:
        """Waiting for a turn is free. Waiting for workers that do not exist is not, or it might never end."""
        if self.tasks or not has_workers:
            self._seconds += seconds
        if self._seconds > self._limit and not self.over:
            remedy = "Raise time_limit, or lower its budget."
            if not has_workers:
                remedy = "No Dask worker could be reached. Check STEERFOLIO_DASK_URL and the cluster."
            self.fail("time_limit", f"The job passed its time limit of {self._limit:g} seconds. {remedy}")

    def report(self) -> None:
        """Store the progress. That also renews this server's claim, or finds that it has ended."""
        if not self.over:
            self._update()

    def fail(self, code: str, detail: str) -> None:
        self._update(state="failed", error={"code": code, "detail": detail})

    def stop(self) -> None:
        self.over = True
        while self.tasks:
            self.tasks.popitem()[1].stop()

    def _wants_result(self) -> bool:
        if _COMBINING in self.tasks or len(self._records) <= self._combined:
            return False
        return len(self._records) == self._total or time.monotonic() >= self._result_due

    def _retry(self, number: int) -> None:
        self._losses[number] += 1
        if self._losses[number] >= MOST_ATTEMPTS:
            self.fail(
                "worker_lost",
                f"A worker died on the same part {MOST_ATTEMPTS} times, perhaps for lack of memory. "
                "Lower the job's budget, or give the workers more memory.",
            )
        elif number != _COMBINING:
            self._waiting.appendleft(number)

    def _store_record(self, number: int, record: str) -> None:
        self._records[number] = record
        self._update(record=(number, record))

    def _store_result(self, outcome: str, document: dict[str, Any]) -> None:
        now, self._combined = time.monotonic(), self._combining
        self._result_due = now + max(_SECONDS_BETWEEN_RESULTS, (now - self._combining_since) / _RESULTS_SHARE)
        whole = self._combined == self._total
        if outcome == "done":
            ending: dict[str, Any] = {"state": "done", "progress": 1.0} if whole else {}
            self._update(result=document, parts_combined=self._combined, **ending)
        elif whole:  # The parts still to come may mend a partial result.
            self._update(state="failed", error=document)

    def _update(self, record: tuple[int, str] | None = None, **changes: Any) -> None:  # noqa: ANN401
        under_way = sum(task.fraction for number, task in self.tasks.items() if number != _COMBINING)
        # It never goes back, though a part may start again, and only the result completes it.
        self._progress = max(self._progress, min((len(self._records) + under_way) / self._total, 0.99))
        known = {"progress": self._progress, "seconds": self._seconds, "parts_done": len(self._records)}
        with self._database.writing() as db:
            ours = jobs.advance(db, self._id, self._runner, known | changes, record)
        if not ours or "state" in changes:
            self.stop()
