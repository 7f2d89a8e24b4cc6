from contextlib import closing

import pytest

from steerfolio.store.database import Database
from steerfolio.store.migrate import migrate
from tests.store.databases import empty_database


@pytest.fixture
def url(tmp_path):
    with empty_database(tmp_path) as url:
        yield url


@pytest.fixture
def database(url):
    with closing(Database(url)) as database:
        migrate(database)
        yield database
