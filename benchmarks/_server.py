"""A `steerfolio serve` process on loopback, and databases for it that are dropped afterwards."""

import json
import os
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import httpx
from sqlalchemy import NullPool, create_engine, make_url
from sqlalchemy.exc import OperationalError

POSTGRESQL = make_url(
    os.environ.get("STEERFOLIO_TEST_POSTGRES") or "postgresql://postgres@127.0.0.1:5432/postgres"
)

_PATIENCE = 120  # seconds


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen[bytes]
    port: int
    token: str

    def client(self) -> httpx.Client:
        """The first admin's."""
        base, headers = f"http://127.0.0.1:{self.port}/api/v1", {"Authorization": f"Bearer {self.token}"}
        return httpx.Client(base_url=base, headers=headers, timeout=_PATIENCE, trust_env=False, verify=False)


@contextmanager
def serving(database_url: str) -> Iterator[Server]:
    token = secrets.token_hex(32)
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("STEERFOLIO_")}
    settings = {"STEERFOLIO_DATABASE_URL": database_url, "STEERFOLIO_ADMIN_TOKEN": token}
    command = [str(Path(sys.executable).with_name("steerfolio")), "serve", "--port", "0", "--no-link"]
    with (
        tempfile.NamedTemporaryFile() as log,
        subprocess.Popen(command, env=inherited | settings, stderr=log) as process,
    ):
        try:
            yield Server(process, _port(process, Path(log.name)), token)
        finally:
            process.kill()


def _port(process: subprocess.Popen[bytes], log: Path) -> int:
    give_up = time.monotonic() + _PATIENCE
    while process.poll() is None and time.monotonic() < give_up:
        for line in log.read_text().split("\n")[:-1]:
            if '"started"' in line:
                return int(json.loads(line)["address"].rpartition(":")[2])
        time.sleep(0.05)
    raise RuntimeError(f"The server did not start:\n{log.read_text()}")


@cache
def postgresql_answers() -> bool:
    try:
        _on_postgresql("SELECT 1")
    except OperationalError:
        return False
    return True


@contextmanager
def postgresql_database() -> Iterator[str]:
    name = f"steerfolio_test_{secrets.token_hex(8)}"
    _on_postgresql(f"CREATE DATABASE {name}")
    try:
        yield POSTGRESQL.set(database=name).render_as_string(hide_password=False)
    finally:
        _on_postgresql(f"DROP DATABASE {name} WITH (FORCE)")


def each_database() -> Iterator[tuple[str, str]]:
    """The name and URL of an empty database of each kind."""
    with tempfile.TemporaryDirectory() as folder:
        yield "SQLite", f"sqlite:///{folder}/benchmark.db"
    if not postgresql_answers():
        print("PostgreSQL: skipped, as none answers. Set STEERFOLIO_TEST_POSTGRES.")
        return
    with postgresql_database() as url:
        yield "PostgreSQL", url


def _on_postgresql(statement: str) -> None:
    url, patience = POSTGRESQL.set(drivername="postgresql+psycopg"), {"connect_timeout": 5}
    engine = create_engine(url, isolation_level="AUTOCOMMIT", poolclass=NullPool, connect_args=patience)
    with engine.connect() as connection:
        connection.exec_driver_sql(statement)
