"""Commands that run an install and keep it safe."""

import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from tempfile import mkstemp
from typing import IO, Annotated

import typer

from steerfolio.cli.refusals import DataDir, naming_the_database, read_settings, refusing
from steerfolio.errors import BadRequestError

_STREAM = Path("-")


def serve(
    host: Annotated[
        str, typer.Option(help="The address to listen on. By default, this machine alone.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free port.")] = 8000,
    data_dir: DataDir = None,
    no_link: Annotated[
        bool, typer.Option("--no-link", help="Print no sign-in link, for output that is kept as a log.")
    ] = False,
) -> None:
    """Migrate the database, add the demo dataset, serve, and print a sign-in link."""
    with refusing(), naming_the_database():
        settings = read_settings(data_dir)

        from steerfolio.api import server

        server.serve(settings, host, port, link=not no_link)


def backup(
    file: Annotated[Path, typer.Argument(help="A new file, or - for standard output.")],
    data_dir: DataDir = None,
) -> None:
    """Copy the whole database as it is at one moment. Servers may go on running."""
    from steerfolio.store import backups
    from steerfolio.store.database import Database

    with (
        refusing(),
        naming_the_database(),
        closing(Database(read_settings(data_dir).database(), create=False)) as database,
        _standard_output() if file == _STREAM else _new_file(file) as target,
    ):
        counts = backups.back_up(database, target)
    typer.echo(f"Backed up {_contents(counts)}.", err=True)


def restore(
    file: Annotated[Path, typer.Argument(help="A backup, or - for standard input.")],
    data_dir: DataDir = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Delete the install that the database holds.")
    ] = False,
) -> None:
    """Fill a database from a backup of either kind of database: all of it, or nothing."""
    from steerfolio.store import backups
    from steerfolio.store.database import Database

    with (
        refusing(),
        naming_the_database(),
        nullcontext(sys.stdin.buffer) if file == _STREAM else file.open("rb") as source,
        closing(Database(read_settings(data_dir).database())) as database,
    ):
        counts = backups.restore(database, source, replace=replace)
    typer.echo(f"Restored {_contents(counts)}.", err=True)


def _contents(counts: Counter[str]) -> str:
    tables = ("users", "datasets", "sessions", "iterations", "jobs")
    return ", ".join(f"{counts[name]:,} {name[:-1] if counts[name] == 1 else name}" for name in tables)


@contextmanager
def _standard_output() -> Iterator[IO[bytes]]:
    if sys.stdout.isatty():
        raise BadRequestError("A terminal would garble the backup. Redirect it to a file, or name one.")
    yield sys.stdout.buffer
    sys.stdout.buffer.flush()


@contextmanager
def _new_file(file: Path) -> Iterator[IO[bytes]]:
    """Readable by its owner alone, and under its name only once it is whole and on the disk."""
    if file.exists():
        raise BadRequestError(f"{file} exists. Give another name, or remove it.")
    descriptor, name = mkstemp(".partial", f"{file.name}.", file.parent)
    try:
        with os.fdopen(descriptor, "wb") as target:
            yield target
            target.flush()
            os.fsync(descriptor)
        Path(name).replace(file)
    finally:
        Path(name).unlink(missing_ok=True)
