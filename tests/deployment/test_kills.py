"""The short form of `benchmarks/kills.py`."""

from contextlib import closing
from uuid import UUID

import pytest
from sqlalchemy import delete

from benchmarks.kills import faults, kill_under_writes
from steerfolio.store.database import Database
from steerfolio.store.tables import DatasetPartRow, IterationRow
from tests.store.databases import BOTH, empty_database


@pytest.mark.parametrize("kind", BOTH)
def test_what_was_acknowledged_outlives_kills_and_nothing_is_half_there(tmp_path, kind):
    with empty_database(tmp_path, kind) as url:
        told = kill_under_writes(url, kills=2)
        assert min(len(told.iterations), len(told.uploads)) >= 2
        assert faults(url, told) == []

        # The check does notice a loss.
        (session, number), upload = next(iter(told.iterations)), next(iter(told.uploads))
        with closing(Database(url)) as database, database.writing() as db:
            db.execute(delete(IterationRow).filter_by(session_id=UUID(session), number=number))
            db.execute(delete(DatasetPartRow).filter_by(dataset_id=UUID(upload)))
        assert faults(url, told) == [
            f"Session {session} is partial.",
            f"Step {number} of session {session} is lost or changed.",
            f"Upload {upload} is partial.",
        ]
