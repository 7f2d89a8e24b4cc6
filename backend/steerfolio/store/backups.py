"""Copy a whole database to a stream and back, a few rows at a time, while servers use it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import IO

from sqlalchemy import Connection, LargeBinary, Table, func, insert, select, update
from sqlalchemy.exc import DataError, IntegrityError

from steerfolio.errors import BadDataError, BadRequestError
from steerfolio.store import backup_file
from steerfolio.store.backup_file import Row
from steerfolio.store.database import Database, keep_others_out
from steerfolio.store.migrate import VERSION_TABLE, NewerDatabaseError, revision_of, revisions, upgrade
from steerfolio.store.schema import tables_at

_ROWS_AT_ONCE = 50


def back_up(database: Database, target: IO[bytes]) -> Counter[str]:
    """At the revision that the database has: nothing in it changes. Gives the rows of each table."""
    with database.reading() as db:
        revision = revision_of(db.connection())
    if revision is None:
        raise BadRequestError("This database holds no install. Check STEERFOLIO_DATABASE_URL or --data-dir.")
    tables = tables_at(revision)
    with database.snapshot([VERSION_TABLE, *tables]) as connection:
        if revision_of(connection) != revision:
            raise BadRequestError("The database was migrated just now. Run the backup again.")
        return backup_file.write(target, revision, ((t, _rows(connection, t)) for t in tables.values()))


def restore(database: Database, source: IO[bytes], *, replace: bool = False) -> Counter[str]:
    """One transaction builds the backup's own tables, fills them, and migrates them to this release."""
    backup = backup_file.Reader(source)
    if backup.revision not in revisions():
        raise NewerDatabaseError(
            f"A newer release wrote this backup (revision {backup.revision}). Upgrade Steerfolio."
        )
    tables = tables_at(backup.revision)
    with _blaming_the_backup(), database.changing_schema() as connection:
        if present := revision_of(connection):
            _drop(connection, tables_at(present), replace)
        upgrade(connection, backup.revision)
        _fill(connection, backup.batches(tables))
        _continue_numbering(connection, tables.values())
        upgrade(connection)
    return backup.counts


@contextmanager
def _blaming_the_backup() -> Iterator[None]:
    try:
        yield
    except (DataError, IntegrityError) as error:
        raise BadDataError(
            f"A row of the backup cannot be stored, so nothing was restored: {error.orig}\n"
            "If the file is damaged, use another copy."
        ) from None


def _rows(connection: Connection, table: Table) -> Iterator[Sequence[object]]:
    large = any(isinstance(column.type, LargeBinary) for column in table.columns)
    query = select(table).order_by(*table.primary_key)
    with connection.execute(query.execution_options(yield_per=1 if large else _ROWS_AT_ONCE)) as rows:
        yield from rows


def _drop(connection: Connection, tables: Mapping[str, Table], replace: bool) -> None:
    if not replace:
        raise BadRequestError(
            "This database already holds an install. Restore into an empty one, "
            "or give --replace to delete everything in this one."
        )
    keep_others_out(connection, [VERSION_TABLE, *tables])
    for table in reversed([*tables.values()]):
        table.drop(connection)
    connection.exec_driver_sql(f"DROP TABLE {VERSION_TABLE}")


def _fill(connection: Connection, batches: Iterable[tuple[Table, list[Row]]]) -> None:
    """A row may name a later one of its own table, as a fork names its origin. Those links are set last."""
    links = []
    for table, rows in batches:
        inward = [key.parent.name for key in table.foreign_keys if key.references(table)]
        for row in rows:
            if named := {name: row[name] for name in inward if row[name] is not None}:
                links.append((table, {column.name: row[column.name] for column in table.primary_key}, named))
                row.update(dict.fromkeys(named))
        connection.execute(insert(table), rows)
    for table, key, named in links:
        connection.execute(update(table).filter_by(**key).values(named))


def _continue_numbering(connection: Connection, tables: Iterable[Table]) -> None:
    """PostgreSQL's sequences do not notice rows that bring their own numbers."""
    for table in tables:
        if connection.dialect.name == "postgresql" and (column := table.autoincrement_column) is not None:
            sequence = func.pg_get_serial_sequence(table.name, column.name)
            connection.execute(select(func.setval(sequence, func.max(column))))
