import random
from datetime import timedelta
from uuid import uuid4

import pytest
from sqlalchemy.exc import IntegrityError

from steerfolio.store import datasets, jobs, sessions
from steerfolio.store.tables import DatasetRow, IterationRow, SessionRow, UserRow, now


def dataset_row():
    return DatasetRow(name="market", summary={}, detail={})


def add_session(db, username="ada"):
    documents = {"problem": {}, "scale": {}, "context": {}}
    owner = UserRow(username=username, role="investor")
    row = SessionRow(owner=owner, dataset=dataset_row(), name="s", solver="x", iteration_count=0, **documents)
    db.add(row)
    db.flush()
    return row


def test_a_dataset_in_many_parts_comes_back_whole_and_goes_whole(database, monkeypatch):
    monkeypatch.setattr(datasets, "PART_BYTES", 1000)
    content, row = random.Random(0).randbytes(12_345), dataset_row()
    with database.writing() as db:
        datasets.add(db, row, content)
    with database.writing() as db:
        assert datasets.content(db, row.id) == content
        db.delete(db.get(DatasetRow, row.id))
    with database.reading() as db:
        assert datasets.content(db, row.id) == b""


def test_the_trail_follows_parents_within_one_session(database):
    generator = random.Random(1)
    parents = [None, *(generator.randrange(max(0, number - 3), number) for number in range(1, 60))]
    with database.writing() as db:
        mine, other = add_session(db), add_session(db, "bob")
        for number, parent in enumerate(parents):
            sessions.append(
                db, mine.id, IterationRow(parent=parent, request={}, footprint={"n": number}, result={})
            )
            sessions.append(
                db, other.id, IterationRow(parent=None, request={}, footprint={"n": -1}, result={})
            )
        for end in range(60):
            branch = [end]
            while parents[branch[0]] is not None:
                branch.insert(0, parents[branch[0]])
            assert [footprint["n"] for footprint in sessions.trail(db, mine.id, end, 7)] == branch[-7:]


def test_the_database_itself_keeps_a_dataset_that_is_in_use(database):
    with database.writing() as db:
        dataset_id = add_session(db).dataset_id
    with pytest.raises(IntegrityError), database.writing() as db:
        db.delete(db.get(DatasetRow, dataset_id))


def test_a_failed_transaction_stores_nothing(database):
    def fail_half_way():
        with database.writing() as db:
            datasets.add(db, dataset_row(), b"content")
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        fail_half_way()
    with database.reading() as db:
        assert datasets.page(db, True, 10, 0) == ([], 0)


def test_one_users_jobs_leave_room_for_a_later_users(database):
    with database.writing() as db:
        owners, runner, running = [add_session(db, name).owner_id for name in ("ada", "bob")], uuid4(), []
        fields = {"kind": "toy", "inputs": {}, "context": {}, "parts": 1, "time_limit": 1}
        queue = [
            jobs.JobRow(owner_id=owners[who], created_at=now() + timedelta(minutes=place), **fields)
            for place, who in enumerate([0, 0, 0, 1])
        ]
        db.add_all(queue)
        while job_id := jobs.unattended(db, runner, running, 2):
            running.append(job_id)
    assert running == [queue[place].id for place in (0, 1, 3)]


def test_times_come_back_in_utc(database):
    row = UserRow(username="ada", role="investor", created_at=now())
    with database.writing() as db:
        db.add(row)
    with database.reading() as db:
        stored = db.get(UserRow, row.id).created_at
    assert (stored, stored.utcoffset()) == (row.created_at, timedelta(0))
