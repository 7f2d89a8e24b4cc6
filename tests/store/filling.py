"""Awkward rows for every table of any revision, so that a new table is tested without a word about it."""

import random
from datetime import UTC, datetime, timedelta
from uuid import UUID

from sqlalchemy import JSON, Boolean, DateTime, Float, Integer, LargeBinary, String, Uuid, insert, select

from steerfolio.store.migrate import revisions, upgrade
from steerfolio.store.schema import tables_at

ROWS = 3
TEXT = "é株😀 \"'\\\n\t%s :name "
VALUES = {
    Uuid: lambda r, row: UUID(int=(row << 120) + r.getrandbits(100)),
    String: lambda r, row: f"{TEXT}{r.random()}",
    Integer: lambda r, row: row + 1,
    Float: lambda r, row: r.random() * 1e-9,
    Boolean: lambda r, row: row % 2 == 0,
    DateTime: lambda r, row: datetime(2024, 3, 31, tzinfo=UTC) + timedelta(days=r.random()),
    LargeBinary: lambda r, row: r.randbytes(3000),
    JSON: lambda r, row: {"z": r.random(), "a": [1e-300, 2**62, None, TEXT], TEXT: {}},
}


def fill(database, revision=None, seed=0):
    """Build that revision's tables and fill them. The first row has nulls wherever it may."""
    revision, generator, written = revision or revisions()[-1], random.Random(seed), {}
    with database.changing_schema() as connection:
        upgrade(connection, revision)
        for name, table in tables_at(revision).items():
            rows = written[name] = [_row(table, number, generator) for number in range(ROWS)]
            for key in table.foreign_keys:
                parents = written[key.column.table.name]
                for number, row in enumerate(rows):
                    # In its own table, a row names the one whose key sorts after it.
                    parent = parents[(number + key.references(table)) % ROWS]
                    row[key.parent.name] = row[key.parent.name] and parent[key.column.name]
            # One statement, so that references are checked at its end. The database does its own numbering.
            numbered = getattr(table.autoincrement_column, "name", None)
            connection.execute(
                insert(table).values([{k: row[k] for k in row if k != numbered} for row in rows])
            )
    return {name: [_comparable(row) for row in rows] for name, rows in written.items()}


def contents(database, revision=None):
    """What the tables and columns of that revision hold now."""
    with database.reading() as db:
        return {
            name: [
                _comparable(row) for row in db.execute(select(table).order_by(*table.primary_key)).mappings()
            ]
            for name, table in tables_at(revision or revisions()[-1]).items()
        }


def _row(table, number, generator):
    def value(column):
        (make,) = [make for kind, make in VALUES.items() if isinstance(column.type, kind)]
        return None if column.nullable and number == 0 else make(generator, number)

    return {column.name: value(column) for column in table.columns}


def _comparable(row):
    """The order of a document's keys counts, and the zone that a time is told in does not."""

    def plain(value):
        if isinstance(value, datetime):
            return value.replace(tzinfo=value.tzinfo or UTC)
        return repr(value) if isinstance(value, dict) else value

    return {name: plain(value) for name, value in row.items()}
