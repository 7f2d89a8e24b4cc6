"""The tables as they were at any revision, in types that mean the same in both databases."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from sqlalchemy import CHAR, JSON, DateTime, MetaData, Table, Uuid, create_engine, event
from sqlalchemy.engine.interfaces import ReflectedColumn
from sqlalchemy.types import TypeEngine

from steerfolio.store.migrate import VERSION_TABLE, upgrade


@cache
def tables_at(revision: str) -> Mapping[str, Table]:
    """By name, each after those that it refers to. They come from running the migrations in memory."""
    metadata, engine = MetaData(), create_engine("sqlite://")
    event.listen(metadata, "column_reflect", _make_portable)
    with engine.begin() as connection:
        upgrade(connection, revision)
        metadata.reflect(connection)
    engine.dispose()
    return {table.name: table for table in metadata.sorted_tables if table.name != VERSION_TABLE}


def _make_portable(_inspector: object, _table: Table, column: ReflectedColumn) -> None:
    column["type"] = _portable(column["type"])


def _portable(stored: TypeEngine[Any]) -> TypeEngine[Any]:
    if isinstance(stored, CHAR):  # SQLite has no type for a UUID.
        return Uuid()
    if isinstance(stored, DateTime):
        return DateTime(timezone=True)
    return JSON(none_as_null=True) if isinstance(stored, JSON) else stored.as_generic()
