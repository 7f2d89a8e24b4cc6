import subprocess
import sys

import pytest
from alembic.autogenerate import compare_metadata
from alembic.operations import Operations
from alembic.runtime.migration import MigrationContext
from sqlalchemy import String, func, select, text
from sqlalchemy.exc import IntegrityError

from steerfolio.store.migrate import NewerDatabaseError, is_current, migrate, revisions
from steerfolio.store.schema import tables_at
from steerfolio.store.tables import Table, UserRow
from tests.server import clean_environment
from tests.store.filling import contents, fill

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


@pytest.mark.parametrize("revision", revisions()[:-1])
def test_every_row_of_an_earlier_revision_survives(empty, revision):
    written = fill(empty, revision)
    migrate(empty)
    assert is_current(empty)
    assert contents(empty, revision) == written


def test_rebuilding_a_table_deletes_nothing_that_refers_to_it(empty):
    written = fill(empty)
    with empty.changing_schema() as connection:
        operations = Operations(MigrationContext.configure(connection))
        with operations.batch_alter_table("sessions") as table:
            table.alter_column("name", existing_type=String, nullable=True)
    assert contents(empty) == written
    with pytest.raises(IntegrityError), empty.writing() as db:
        db.execute(tables_at(revisions()[-1])["datasets"].delete())


def test_a_migration_that_breaks_a_reference_changes_nothing(empty):
    def break_one():
        with empty.changing_schema() as connection:
            connection.exec_driver_sql("DROP TABLE decisions")
            connection.exec_driver_sql("DELETE FROM datasets")

    written = fill(empty)
    with pytest.raises(IntegrityError):
        break_one()
    assert contents(empty) == written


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
