"""The `steerfolio` command. Each subcommand imports its own libraries, so that none waits for another's."""

import csv
import json
import shlex
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from steerfolio.errors import BadRequestError, OverLimitError, SteerfolioError

if TYPE_CHECKING:
    from steerfolio.market.options import Limits, ReadOptions, Upload
    from steerfolio.settings import Settings

app = typer.Typer(
    help="Steer a portfolio along its frontier of risk, return, liquidity and more.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


@app.command()
def serve(
    host: Annotated[
        str, typer.Option(help="The address to listen on. By default, this machine alone.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free port.")] = 8000,
    data_dir: Annotated[
        Path | None, typer.Option(help="Where the SQLite database is kept.", show_default="~/.steerfolio")
    ] = None,
) -> None:
    """Migrate the database, add the demo dataset, serve, and print a sign-in link."""
    with _refusing():
        settings = _settings()
        settings.data_dir = data_dir or settings.data_dir

        from steerfolio.api import server

        server.serve(settings, host, port)


@app.command()
def inspect(
    files: Annotated[list[Path], typer.Argument(help="Files that make one dataset.")],
    as_csv: Annotated[bool, typer.Option("--csv", help="Print asset,date,price,volume,return.")] = False,
    options: Annotated[str, typer.Option(help="Corrections as JSON, as in an upload.")] = "{}",
) -> None:
    """Say how files would be read, and store nothing."""
    from steerfolio.market.reader import read_files
    from steerfolio.market.summary import csv_rows, summary

    with _refusing():
        limits = _settings().limits
        reading = read_files(_uploads(files, limits), _read_options(options), limits, least_assets=1)
    for warning in reading.warnings:
        typer.echo(f"warning ({warning.code}): {warning.message}", err=True)
    if as_csv:
        csv.writer(sys.stdout, lineterminator="\n").writerows(csv_rows(reading.dataset))
    else:
        typer.echo(summary(reading))


@contextmanager
def _refusing() -> Iterator[None]:
    """Print a refusal without a traceback, and exit with 1."""
    try:
        yield
    except SteerfolioError as error:
        typer.echo(f"error: {error}", err=True)
        for detail in error.details:
            for line in _untold(detail, str(error)):
                typer.echo(f"  {line}", err=True)
        raise typer.Exit(1) from error
    except OSError as error:
        typer.echo(
            f"error: {error.filename}: {error.strerror}. Check the path and its permissions.", err=True
        )
        raise typer.Exit(1) from error


def _untold(detail: Mapping[str, Any], told: str) -> Iterator[str]:
    """A cause that the message left out, and the options that would settle a question."""
    if (message := detail.get("message", "")) not in told:
        place = [
            f"{part} {detail[part]}" for part in ("file", "row", "column") if detail.get(part) is not None
        ]
        yield f"{', '.join(place)}: {message}" if place else message
    for choice in detail.get("choices", ()):
        yield f"{choice['label']}: --options {shlex.quote(json.dumps(choice['options']))}"


def _settings() -> "Settings":
    from pydantic import ValidationError

    from steerfolio.settings import Settings

    try:
        return Settings()
    except ValidationError as error:
        faults = [f"STEERFOLIO_{str(fault['loc'][0]).upper()}: {fault['msg']}." for fault in error.errors()]
        raise BadRequestError(" ".join(faults).replace("Value error, ", "")) from None


def _read_options(text: str) -> "ReadOptions":
    from pydantic import TypeAdapter, ValidationError

    from steerfolio.market.options import ReadOptions

    try:
        return TypeAdapter(ReadOptions).validate_json(text)
    except ValidationError as error:
        faults = [
            f"{'.'.join(map(str, ['--options', *fault['loc']]))}: {fault['msg']}." for fault in error.errors()
        ]
        raise BadRequestError(" ".join(faults)) from None


def _uploads(files: list[Path], limits: "Limits") -> "list[Upload]":
    from steerfolio.market.options import Upload

    if sum(file.stat().st_size for file in files) > limits.bytes:
        raise OverLimitError(f"The files hold over {limits.bytes // 10**6} MB. Give fewer assets or dates.")
    return [Upload(file.name, file.read_bytes()) for file in files]
