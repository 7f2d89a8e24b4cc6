import gzip
import io
import random
import stat
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event

import pytest
from sqlalchemy import delete, inspect, select
from typer.testing import CliRunner

from steerfolio.cli import app
from steerfolio.errors import BadDataError, BadRequestError
from steerfolio.store import backups, datasets
from steerfolio.store.backup_file import Reader
from steerfolio.store.database import Database
from steerfolio.store.migrate import NewerDatabaseError, is_current, revision_of, revisions
from steerfolio.store.schema import tables_at
from steerfolio.store.tables import DatasetRow, DecisionRow, SessionRow
from tests.store.filling import ROWS, contents, fill


@pytest.fixture
def other(tmp_path):
    """A second database, in SQLite."""
    with closing(Database(tmp_path / "other" / "steerfolio.db")) as database:
        yield database


def backup_of(database):
    target = io.BytesIO()
    backups.back_up(database, target)
    return target.getvalue()


def restore(database, backup, **options):
    return backups.restore(database, io.BytesIO(backup), **options)


@pytest.mark.parametrize("revision", revisions())
def test_a_backup_of_any_revision_moves_from_sqlite_and_back(other, empty, revision):
    written = fill(other, revision)
    assert restore(empty, backup_of(other)) == dict.fromkeys(written, ROWS)
    with other.reading() as db:
        assert revision_of(db.connection()) == revision
    assert is_current(empty)
    assert contents(empty, revision) == written

    restore(other, backup_of(empty), replace=True)
    assert contents(other) == contents(empty)
    with empty.writing() as db:
        db.add(decision := DecisionRow(session_id=written["sessions"][0]["id"], iteration=0, candidate=0))
    assert decision.id == ROWS + 1


def test_a_backup_is_of_one_moment_and_holds_up_no_writer(empty, other):
    class Interrupted(io.BytesIO):
        def write(self, content):
            with empty.writing() as db:
                db.execute(delete(SessionRow))
            return super().write(content)

    written, target = fill(empty), Interrupted()
    backups.back_up(empty, target)
    restore(other, target.getvalue())
    assert contents(empty)["iterations"] == []
    assert contents(other) == written


def test_damage_anywhere_in_a_backup_is_found(other):
    fill(other)
    whole, generator = backup_of(other), random.Random(0)
    lines = gzip.decompress(whole).splitlines(keepends=True)
    damaged = [b"", b"date,price", whole[:-1], whole + whole]
    damaged += [gzip.compress(b"".join(kept)) for kept in (lines[:-1], lines[:-2] + lines[-1:])]
    for place in generator.sample(range(20, len(whole) - 10), 40):
        damaged += [whole[:place], whole[:place] + bytes([whole[place] ^ 16]) + whole[place + 1 :]]
    for backup in damaged:
        with pytest.raises(BadDataError):
            list(Reader(io.BytesIO(backup)).batches(tables_at(revisions()[-1])))


def test_a_restore_that_is_refused_or_fails_changes_nothing(empty, other):
    fill(other, seed=1)
    whole = backup_of(other)
    lines = gzip.decompress(whole).splitlines(keepends=True)
    with pytest.raises(BadDataError, match="cut short"):
        restore(empty, whole[:-1])
    with empty.reading() as db:
        assert inspect(db.connection()).get_table_names() == []

    written = fill(empty)
    with pytest.raises(BadDataError, match="cut short"):
        restore(empty, whole[:-1], replace=True)
    with pytest.raises(BadDataError, match="cannot be stored"):
        restore(empty, gzip.compress(b"".join(lines[:3] + lines[2:3] + lines[4:])), replace=True)
    with pytest.raises(BadRequestError, match="--replace"):
        restore(empty, whole)
    with pytest.raises(NewerDatabaseError, match="Upgrade"):
        restore(empty, gzip.compress(lines[0].replace(revisions()[-1].encode(), b"9999", 1)), replace=True)
    assert contents(empty) == written


def test_a_server_goes_on_reading_and_writing_while_its_install_is_replaced(empty, url, other):
    fill(empty)
    wanted, began, done = fill(other, seed=1), Event(), Event()

    def use():
        counts = set()
        while not done.wait(0.002):
            with empty.writing() as db:
                # The opposite order to that in which a restore locks them.
                counts.add(len(db.scalars(select(DecisionRow.id)).all()))
                db.execute(delete(DatasetRow).where(DatasetRow.name == "none"))
            began.set()
        return counts

    with ThreadPoolExecutor(1) as pool, closing(Database(url)) as own:
        using = pool.submit(use)
        try:
            began.wait(30)
            restore(own, backup_of(other), replace=True)
        finally:
            done.set()
    assert using.result() == {ROWS}
    assert contents(empty) == wanted


def test_neither_direction_holds_a_table_in_memory(database, other, tmp_path, monkeypatch):
    monkeypatch.setattr(datasets, "PART_BYTES", 200_000)
    content, row = bytes(range(256)) * 80_000, DatasetRow(name="large", summary={}, detail={})
    with database.writing() as db:
        datasets.add(db, row, content)
    tracemalloc.start()
    try:
        with (tmp_path / "backup").open("w+b") as file:
            backups.back_up(database, file)
            file.seek(0)
            backups.restore(other, file)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    with other.reading() as db:
        assert datasets.content(db, row.id) == content
    assert peak < len(content) / 2


def run(*arguments, url=None, stdin=None):
    variables = {"STEERFOLIO_DATABASE_URL": url}
    return CliRunner().invoke(app, list(map(str, arguments)), stdin, variables, catch_exceptions=False)


def test_the_commands_use_files_and_pipes_and_overwrite_nothing(other, empty, url, tmp_path):
    written, file, folder = fill(other), tmp_path / "backup.gz", tmp_path / "other"
    assert "3 sessions" in run("backup", file, "--data-dir", folder).stderr
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert run("restore", file, url=url).exit_code == 0
    piped = run("backup", "-", url=url).stdout_bytes
    assert run("restore", "-", "--data-dir", folder, "--replace", stdin=piped).exit_code == 0
    for result, cause in [
        (run("backup", file, url=url), "exists"),
        (run("restore", file, url=url), "--replace"),
        (run("restore", tmp_path / "absent.gz", url=url), "absent.gz"),
        (run("backup", tmp_path / "second.gz", "--data-dir", tmp_path / "absent"), "There is no"),
    ]:
        assert (result.exit_code, cause in result.stderr) == (1, True), result.stderr
    assert contents(empty) == contents(other) == written
    assert not (tmp_path / "absent").exists()


def test_a_backup_that_fails_leaves_no_file(empty, url, tmp_path):
    (folder := tmp_path / "backups").mkdir()
    assert "holds no install" in run("backup", folder / "backup.gz", url=url).stderr
    assert list(folder.iterdir()) == []
