import subprocess
import sys

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import func, select, text

from steerfolio.store.migrate import NewerDatabaseError, migrate
from steerfolio.store.tables import Table, UserRow
from tests.server import clean_environment

# Says when it has loaded its libraries and then waits, so that the processes really start together.
MIGRATE = """
import sys
from steerfolio.store.database import Database
from steerfolio.store.migrate import migrate
print(flush=True)
input()
migrate(Database(sys.argv[1]))
"""


def test_migrations_build_the_tables_that_the_code_declares(database):
    with database.reading() as db:
        assert compare_metadata(MigrationContext.configure(db.connection()), Table.metadata) == []


def test_migrating_again_keeps_the_data(database):
    with database.writing() as db:
        db.add(UserRow(username="ada", role="investor"))
    migrate(database)
    with database.reading() as db:
        assert db.scalar(select(func.count(UserRow.id))) == 1


def test_a_database_from_a_newer_release_is_refused(database):
    with database.writing() as db:
        db.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(NewerDatabaseError, match="Upgrade Steerfolio"):
        migrate(database)


def test_processes_that_start_together_all_migrate(url):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    processes = [
        subprocess.Popen([sys.executable, "-c", MIGRATE, url], bufsize=0, env=clean_environment(), **pipes)
        for _ in range(3)
    ]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.write(b"\n")
    assert [(process.communicate()[1], process.returncode) for process in processes] == [(b"", 0)] * 3
