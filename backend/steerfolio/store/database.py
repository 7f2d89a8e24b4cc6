"""Connections and transactions. What differs between SQLite and PostgreSQL is here."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import URL, Engine, create_engine, event, func, make_url, select
from sqlalchemy.exc import ArgumentError
from sqlalchemy.orm import Session, sessionmaker

# SQLAlchemy's word is taken: a session is the investor's.
Transaction = Session

_WAIT_FOR_WRITER = 60  # seconds; storing the largest upload takes several
_SET_UP_LOCK = 0x5354454552  # any number that all replicas share


class Database:
    def __init__(self, url: str | URL) -> None:
        self._engine = _engine(make_url(url))
        self._sqlite = self._engine.dialect.name == "sqlite"
        self._begin = sessionmaker(self._engine, expire_on_commit=False)

    def reading(self) -> Transaction:
        return self._begin()

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """Stores everything or nothing."""
        with self._begin.begin() as db:
            if self._sqlite:
                # A transaction that reads first and asks for the lock later fails instead of waiting.
                db.connection().exec_driver_sql("BEGIN IMMEDIATE")
            yield db

    @contextmanager
    def setting_up(self) -> Iterator[Transaction]:
        """As `writing`, and one process at a time, for servers that start together."""
        with self.writing() as db:
            if not self._sqlite:
                db.execute(select(func.pg_advisory_xact_lock(_SET_UP_LOCK)))
            yield db

    def close(self) -> None:
        self._engine.dispose()


def _engine(url: URL) -> Engine:
    # Parameters hold holdings and digests, which must not reach a log through an error's text.
    if url.get_backend_name() == "sqlite":
        engine = create_engine(url, hide_parameters=True, connect_args={"timeout": _WAIT_FOR_WRITER})
        event.listen(engine, "connect", _configure_sqlite)
        return engine
    if url.get_backend_name() not in ("postgres", "postgresql"):
        raise ArgumentError("Its URL must begin with postgresql:// or sqlite://")
    return create_engine(url.set(drivername="postgresql+psycopg"), hide_parameters=True, pool_pre_ping=True)


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    # FULL: what was acknowledged survives a power cut. The limit shrinks the log again after a large upload.
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "journal_size_limit=67108864"):
        connection.execute(f"PRAGMA {pragma}")
