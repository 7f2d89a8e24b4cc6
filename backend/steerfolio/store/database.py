"""Connections and transactions. What differs between SQLite and PostgreSQL is here."""

import sqlite3
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Lock

from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.engine.interfaces import DBAPIConnection
from sqlalchemy.exc import ArgumentError, IntegrityError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm import Session, sessionmaker

# SQLAlchemy's word is taken: a session is the investor's.
Transaction = Session

# The database is away or too busy, and the same work may succeed later.
OUTAGES = (OperationalError, InterfaceError, PoolTimeoutError)

_WAIT_FOR_WRITER = 60  # seconds; storing the largest upload takes several
_SET_UP_LOCK = 0x5354454552  # any number that all replicas share
_ENGINE_OPTIONS = {
    # Parameters hold holdings and digests, which must not reach a log through an error's text.
    "hide_parameters": True,
    # One for each request that may run, and spares for jobs and readiness.
    "pool_size": 16,
    "max_overflow": 8,
    "pool_timeout": 10,
    "pool_use_lifo": True,
}
# Without these, a server that vanishes from the network holds a request for a quarter of an hour.
_POSTGRES_DEFAULTS = {
    "connect_timeout": "5",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "keepalives_count": "5",
    "tcp_user_timeout": "15000",
    "client_encoding": "utf8",
    "application_name": "steerfolio",
}


class Database:
    """At a URL, or in a SQLite file whose folder is made if it is missing."""

    def __init__(self, location: str | URL | Path, *, create: bool = True) -> None:
        url = _url(location, create)
        self._sqlite = url.get_backend_name() == "sqlite"
        self._engine = _sqlite_engine(url, create) if self._sqlite else _postgres_engine(url)
        self._begin = sessionmaker(self._engine, expire_on_commit=False)
        self._writer = Lock()

    def reading(self) -> Transaction:
        return self._begin()

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """Stores everything or nothing."""
        with self._turn_to_write(), self._begin.begin() as db:
            if self._sqlite:
                # A transaction that reads first and asks for the lock later fails instead of waiting.
                db.connection().exec_driver_sql("BEGIN IMMEDIATE")
            yield db

    @contextmanager
    def setting_up(self) -> Iterator[Transaction]:
        """As `writing`, and one process at a time, for servers that start together."""
        with self.writing() as db:
            if not self._sqlite:
                _take_set_up_lock(db.connection())
            yield db

    @contextmanager
    def changing_schema(self) -> Iterator[Connection]:
        """As `setting_up`, for changes to the tables themselves."""
        with self._turn_to_write(), self._engine.connect() as connection:
            if self._sqlite:
                # SQLite alters a table by copying and dropping it, and the drop would cascade to other
                # tables. This connection never goes back to the pool.
                connection.detach()
                connection.exec_driver_sql("PRAGMA foreign_keys=OFF")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                _take_set_up_lock(connection)
            yield connection
            if self._sqlite and (fault := connection.exec_driver_sql("PRAGMA foreign_key_check").first()):
                raise IntegrityError(None, None, LookupError(f"{fault[0]} names a missing row of {fault[2]}"))
            connection.commit()

    @contextmanager
    def snapshot(self, tables: Collection[str]) -> Iterator[Connection]:
        """Sees these tables as they were at one moment, and holds up no writer."""
        with self._engine.connect() as connection:
            if self._sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
                # A table that is rebuilt after the snapshot is taken would look empty.
                _lock(connection, tables, "ACCESS SHARE")
            yield connection

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _turn_to_write(self) -> Iterator[None]:
        """SQLite has one writer, and those that wait in it sleep for up to 100 ms between tries."""
        if not self._sqlite:
            yield
            return
        if not self._writer.acquire(timeout=_WAIT_FOR_WRITER):
            raise PoolTimeoutError("Another write has not ended")
        try:
            yield
        finally:
            self._writer.release()


def keep_others_out(connection: Connection, tables: Collection[str]) -> None:
    """Until the end of a change to the schema. In SQLite, readers go on seeing the old tables."""
    if connection.dialect.name == "sqlite":
        return
    # Requests lock tables in their own order, so waiting for one while holding another can deadlock.
    # Letting go before PostgreSQL looks for a deadlock, after a second, spares both sides.
    connection.exec_driver_sql("SET LOCAL lock_timeout = '200ms'")
    give_up = time.monotonic() + _WAIT_FOR_WRITER
    while True:
        try:
            with connection.begin_nested():
                _lock(connection, tables, "ACCESS EXCLUSIVE")
            break
        except OperationalError as error:
            if error.connection_invalidated or time.monotonic() > give_up:
                raise
    connection.exec_driver_sql("SET LOCAL lock_timeout = 0")


def _lock(connection: Connection, tables: Collection[str], mode: str) -> None:
    names = ", ".join(connection.dialect.identifier_preparer.quote(name) for name in tables)
    connection.exec_driver_sql(f"LOCK TABLE {names} IN {mode} MODE")


def _take_set_up_lock(connection: Connection) -> None:
    connection.exec_driver_sql("SET LOCAL lock_timeout = 0")  # Another server's migration may take long.
    connection.execute(select(func.pg_advisory_xact_lock(_SET_UP_LOCK)))


def _url(location: str | URL | Path, create: bool) -> URL:
    if isinstance(location, Path):
        if create:
            location.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        return URL.create("sqlite", database=str(location))
    # No message quotes the URL: a piece of a password with a stray @ or : lands in the host or the port.
    with suppress(ValueError, ArgumentError):
        url = make_url(location)
        if url.get_backend_name() in ("sqlite", "postgres", "postgresql") and "@" not in (url.host or ""):
            return url
    raise ArgumentError(
        "Its URL must be postgresql://USER:PASSWORD@HOST/NAME, with special characters percent-encoded, "
        "or sqlite:///PATH."
    )


def _sqlite_engine(url: URL, create: bool) -> Engine:
    if url.database in (None, "", ":memory:"):
        raise ArgumentError("A database in memory would lose everything. Name a file: sqlite:///PATH.")
    file = Path(url.database or "")
    if not file.exists():
        if not (create and file.parent.is_dir()):
            raise ArgumentError(f"There is no {file.parent if create else file}.")
        file.touch(mode=0o600)  # Holdings are private. SQLite gives its other files the mode of this one.
    engine = create_engine(url, connect_args={"timeout": _WAIT_FOR_WRITER}, **_ENGINE_OPTIONS)
    event.listen(engine, "connect", _configure_sqlite)
    return engine


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    give_up = time.monotonic() + _WAIT_FOR_WRITER
    while True:
        try:
            connection.execute("PRAGMA journal_mode=WAL")
            break
        except sqlite3.OperationalError as error:
            # Of two processes that switch a new file together, one fails without waiting.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > give_up:
                raise
            time.sleep(0.01)
    # FULL: what was acknowledged survives a power cut. The limit shrinks the log again after a large upload.
    for pragma in ("synchronous=FULL", "foreign_keys=ON", "journal_size_limit=67108864"):
        connection.execute(f"PRAGMA {pragma}")


def _postgres_engine(url: URL) -> Engine:
    url = url.set(drivername="postgresql+psycopg", query={**_POSTGRES_DEFAULTS, **url.query})
    engine = create_engine(url, pool_pre_ping=True, **_ENGINE_OPTIONS)
    event.listen(engine, "connect", _configure_postgres)
    return engine


def _configure_postgres(connection: DBAPIConnection, _record: object) -> None:
    connection.cursor().execute(f"SET lock_timeout = '{_WAIT_FOR_WRITER}s'")
    connection.commit()
