"""Databases that a test creates and drops: a SQLite file, or one on a PostgreSQL server."""

from contextlib import nullcontext
from uuid import uuid4

import pytest

from benchmarks._server import POSTGRESQL, postgresql_answers, postgresql_database

BOTH = ("sqlite", "postgresql")


def empty_database(folder, kind="sqlite"):
    """A context that gives its URL."""
    if kind == "sqlite":
        return nullcontext(f"sqlite:///{folder / uuid4().hex}.db")
    if not postgresql_answers():
        pytest.skip(
            f"no PostgreSQL answers at {POSTGRESQL}: "
            "set STEERFOLIO_TEST_POSTGRES to a server on which tests may create databases"
        )
    return postgresql_database()
