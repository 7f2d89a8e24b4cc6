import subprocess
import sys
from contextlib import closing
from datetime import timedelta
from uuid import uuid4

import psutil
import pytest
from sqlalchemy.exc import OperationalError

from steerfolio.jobs.engine import LocalEngine
from steerfolio.jobs.runner import Runner
from steerfolio.store import jobs
from steerfolio.store.database import Database
from steerfolio.store.migrate import migrate
from steerfolio.store.tables import UserRow
from tests.jobs.toy import Toy, starts
from tests.jobs.waiting import ended, gone, job_when, until
from tests.store.databases import empty_database

HANGING_PARENT = """
import functools, pickle, sys
from steerfolio.jobs.engine import LocalEngine, Parcel
from tests.jobs.toy import Toy
work = functools.partial(Toy, {"folder": sys.argv[1], "acts": ["hang"]}, b"")
LocalEngine(1).submit(Parcel("job", pickle.dumps(work)), 0).future.result()
"""


@pytest.fixture
def database(tmp_path):
    with empty_database(tmp_path) as url, closing(Database(url)) as database:
        migrate(database)
        yield database


class Job:
    def __init__(self, database, folder, acts, time_limit=600):
        self.database, self.id, self.folder = database, uuid4(), folder / uuid4().hex
        self.folder.mkdir()
        owner = UserRow(username=self.id.hex, role="analyst")
        order = {"folder": str(self.folder), "acts": acts}
        fields = {"kind": "toy", "inputs": order, "context": {}, "parts": len(acts), "time_limit": time_limit}
        with database.writing() as db:
            db.add(owner)
            db.flush()
            db.add(jobs.JobRow(id=self.id, owner_id=owner.id, **fields))

    def look(self):
        with self.database.reading() as db:
            row, result = jobs.with_result(db, self.id)
            return vars(row) | {"result": result, "records": jobs.records(db, self.id)}

    def when(self, wanted=ended):
        return job_when(self.look, wanted)

    def starts(self, number):
        return starts(self.folder, number)


def running(database, workers=1):
    return Runner(database, lambda: LocalEngine(workers), Toy).running()


def test_a_part_whose_worker_dies_is_run_again_and_no_other(database, tmp_path):
    job = Job(database, tmp_path, ["work", "die once", "work"])
    with running(database, 2):
        last = job.when()
    assert (last["state"], last["progress"], last["result"]) == ("done", 1, {"squares": [0, 1, 4]})
    assert [len(job.starts(number)) for number in range(3)] == [1, 2, 1]
    assert last["records"] == {}
    assert all(gone(pid) for number in range(3) for pid in job.starts(number))


def test_a_failed_job_says_why_and_spares_the_others(database, tmp_path):
    made = [Job(database, tmp_path, [act]) for act in ("die", "refuse", "crash", "work")]
    with running(database):
        dying, refused, crashed, sound = (job.when() for job in made)
    assert (dying["state"], dying["error"]["code"], len(made[0].starts(0))) == ("failed", "worker_lost", 3)
    assert refused["error"] == {
        "code": "infeasible",
        "detail": "No portfolio. Loosen a limit.",
        "errors": [{"limit": "max_weight"}],
    }
    assert (crashed["error"]["code"], "private" in crashed["error"]["detail"]) == ("internal", False)
    assert sound["state"] == "done"


def test_cancelling_ends_a_solver_that_never_looks_up_and_keeps_the_partial_result(database, tmp_path):
    job = Job(database, tmp_path, ["work", "hang", "work", "work"])
    with running(database):
        seen = job.when(lambda job: job["result"] and job["progress"] > 0.25)
        assert (seen["state"], seen["progress"], seen["parts_done"]) == ("running", 1.5 / 4, 1)
        (worker,) = until(lambda: job.starts(1))
        assert psutil.Process(worker).nice() == min(psutil.Process().nice() + 10, 19)
        with database.writing() as db:
            jobs.end(db, job.id, "cancelled")
        until(lambda: gone(worker))
    assert (job.look()["state"], job.look()["result"], job.starts(2)) == ("cancelled", {"squares": [0]}, [])


def test_the_time_limit_counts_running_and_not_waiting_for_a_turn(database, tmp_path):
    hanging, patient = Job(database, tmp_path, ["hang"], 4), Job(database, tmp_path, ["work"], 3)
    with running(database):
        last = hanging.when()
        assert (last["state"], last["error"]["code"]) == ("failed", "time_limit")
        assert "limit of 4 seconds" in last["error"]["detail"]
        assert patient.when()["state"] == "done"


def test_a_short_job_does_not_wait_for_a_long_one(database, tmp_path):
    long, short = Job(database, tmp_path, ["slow"] * 1000), Job(database, tmp_path, ["work"] * 2)
    with running(database):
        assert short.when()["state"] == "done"
        assert long.look()["parts_done"] < 100


def test_a_stopped_server_hands_its_job_on_at_once_with_the_finished_parts(database, tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "CLAIM", timedelta(days=1))
    job = Job(database, tmp_path, ["work", "wait", "work"])
    with running(database):
        until(lambda: job.starts(1))
        with database.reading() as db:
            assert jobs.unattended(db, uuid4(), [], 1) is None
    (job.folder / "go").touch()
    with running(database):
        assert job.when()["result"] == {"squares": [0, 1, 4]}
    assert [len(job.starts(number)) for number in range(3)] == [1, 2, 1]


def test_a_server_that_lost_its_claim_stops_and_stores_nothing(database, tmp_path, monkeypatch):
    job, other = Job(database, tmp_path, ["wait"]), uuid4()
    with running(database):
        (worker,) = until(lambda: job.starts(0))
        with database.writing() as db, monkeypatch.context() as lapsed:
            lapsed.setattr(jobs, "CLAIM", timedelta(days=-1))
            assert jobs.claim(db, job.id, other)
        until(lambda: gone(worker))
    assert (job.look()["runner"], job.look()["records"]) == (other, {})


def test_a_job_outlasts_an_outage_of_the_database(database, tmp_path, monkeypatch):
    job = Job(database, tmp_path, ["work", "wait"])

    def away(*arguments):
        raise OperationalError("UPDATE", None, ConnectionError())

    with running(database):
        (worker,) = until(lambda: job.starts(1))
        with monkeypatch.context() as outage:
            outage.setattr(jobs, "advance", away)
            until(lambda: gone(worker))
        (job.folder / "go").touch()
        assert job.when()["result"] == {"squares": [0, 1]}


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a worker ends only when its solver returns")
def test_a_worker_dies_with_its_server_even_inside_a_solver(tmp_path, pytestconfig):
    command = [sys.executable, "-c", f"import sys; sys.path.append(sys.argv[2]){HANGING_PARENT}"]
    with subprocess.Popen([*command, tmp_path, pytestconfig.rootpath]) as parent:
        try:
            (worker,) = until(lambda: starts(tmp_path, 0))
        finally:
            parent.kill()
    assert until(lambda: gone(worker))
