from contextlib import closing

import pytest

from steerfolio.store.database import Database
from steerfolio.store.migrate import migrate
from tests.store.databases import BOTH, empty_database


@pytest.fixture(scope="session")
def postgresql():
    with empty_database(None, "postgresql") as url, closing(Database(url)) as database:
        yield url, database


@pytest.fixture(params=BOTH)
def url(tmp_path, request):
    """Of an empty database. The one on PostgreSQL is emptied, as dropping it waits for a checkpoint."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'test.db'}"
    url, database = request.getfixturevalue("postgresql")
    with database.writing() as db:
        db.connection().exec_driver_sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    return url


@pytest.fixture
def empty(url):
    with closing(Database(url)) as database:
        yield database


@pytest.fixture
def database(empty):
    migrate(empty)
    return empty
