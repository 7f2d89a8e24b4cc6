"""Whether the database can serve this release."""

import logging
from concurrent.futures import Future
from dataclasses import dataclass
from threading import Thread

from steerfolio.store import jobs
from steerfolio.store.database import Database
from steerfolio.store.migrate import NewerDatabaseError, is_current

_log = logging.getLogger("steerfolio")


@dataclass(frozen=True)
class Condition:
    """`jobs` counts the unfinished ones by state. It is None if the database did not answer."""

    jobs: dict[str, int] | None = None
    other_release: bool = False


class Readiness:
    """Looks on its own thread, so it never queues behind requests. Those who ask together share a look."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._look: Future[Condition] | None = None

    def look(self) -> Future[Condition]:
        if self._look is None or self._look.done():
            look = self._look = Future[Condition]()
            look.set_running_or_notify_cancel()  # One who stops waiting must not cancel it for the others.
            Thread(target=lambda: look.set_result(self._condition()), daemon=True).start()
        return self._look

    def _condition(self) -> Condition:
        try:
            if not is_current(self._database):
                return Condition({}, other_release=True)
            with self._database.reading() as db:
                return Condition(jobs.active_by_state(db))
        except NewerDatabaseError:
            return Condition({}, other_release=True)
        except Exception as error:
            _log.error("The database did not answer: %s", error)
            return Condition()
