"""The `steerfolio` command. Each subcommand imports its own libraries, so that none waits for another's."""

import csv
import json
import shlex
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from steerfolio.errors import BadRequestError, OverLimitError, SteerfolioError

if TYPE_CHECKING:
    from steerfolio.market.dataset import Notice
    from steerfolio.market.options import Limits, Upload
    from steerfolio.settings import Settings

Shape = TypeVar("Shape")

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
    from steerfolio.market.options import ReadOptions
    from steerfolio.market.reader import read_files
    from steerfolio.market.summary import csv_rows, summary

    with _refusing():
        limits = _settings().limits
        corrections = _parsed(ReadOptions, options, "--options")
        reading = read_files(_uploads(files, limits), corrections, limits, least_assets=1)
    _warn(reading.warnings)
    if as_csv:
        csv.writer(sys.stdout, lineterminator="\n").writerows(csv_rows(reading.dataset))
    else:
        typer.echo(summary(reading))


@app.command()
def study(
    kind: Annotated[str, typer.Argument(help="frontier, comparison, posterior, or another kind of job.")],
    files: Annotated[list[Path], typer.Argument(help="Files that make one dataset.")],
    problem: Annotated[str, typer.Option(help="The problem as JSON, without its dataset.")] = "{}",
    options: Annotated[str, typer.Option(help="The job's options as JSON.")] = "{}",
    read_options: Annotated[str, typer.Option(help="Corrections as JSON, as in an upload.")] = "{}",
) -> None:
    """Run a study on files, print its result as JSON, and store nothing."""
    from steerfolio.market.options import ReadOptions
    from steerfolio.market.reader import read_files
    from steerfolio.services import studies

    with _refusing("--read-options"):
        chosen = _parsed(studies.options_for(kind), options, "--options")
        stated, limits = _parsed(studies.FileProblem, problem, "--problem"), _settings().limits
        corrections = _parsed(ReadOptions, read_options, "--read-options")
        reading = read_files(_uploads(files, limits), corrections, limits)
        _warn(reading.warnings)
        with typer.progressbar(length=100, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
            result, notices = studies.study(
                reading.dataset, stated, chosen, lambda done: bar.update(max(int(100 * done) - bar.pos, 0))
            )
    _warn(notices)
    typer.echo(result)


def _warn(notices: "Iterable[Notice]") -> None:
    for notice in notices:
        typer.echo(f"warning ({notice.code}): {notice.message}", err=True)


@contextmanager
def _refusing(corrections: str = "--options") -> Iterator[None]:
    """Print a refusal without a traceback, and exit with 1. `corrections` is the flag for the reader."""
    try:
        yield
    except SteerfolioError as error:
        typer.echo(f"error: {error}", err=True)
        for detail in error.details:
            for line in _untold(detail, str(error), corrections):
                typer.echo(f"  {line}", err=True)
        raise typer.Exit(1) from error
    except OSError as error:
        typer.echo(
            f"error: {error.filename}: {error.strerror}. Check the path and its permissions.", err=True
        )
        raise typer.Exit(1) from error


def _untold(detail: Mapping[str, Any], told: str, flag: str) -> Iterator[str]:
    """A cause that the message left out, and the options that would settle a question."""
    if (message := detail.get("message", "")) not in told:
        place = [
            f"{part} {detail[part]}" for part in ("file", "row", "column") if detail.get(part) is not None
        ]
        yield f"{', '.join(place)}: {message}" if place else message
    for choice in detail.get("choices", ()):
        yield f"{choice['label']}: {flag} {shlex.quote(json.dumps(choice['options']))}"


def _settings() -> "Settings":
    from pydantic import ValidationError

    from steerfolio.settings import Settings

    try:
        return Settings()
    except ValidationError as error:
        faults = [f"STEERFOLIO_{str(fault['loc'][0]).upper()}: {fault['msg']}." for fault in error.errors()]
        raise BadRequestError(" ".join(faults).replace("Value error, ", "")) from None


def _parsed(shape: type[Shape], text: str, flag: str) -> Shape:
    from pydantic import TypeAdapter, ValidationError

    try:
        return TypeAdapter(shape).validate_json(text)
    except ValidationError as error:
        faults = [f"{'.'.join(map(str, [flag, *fault['loc']]))}: {fault['msg']}." for fault in error.errors()]
        raise BadRequestError(" ".join(faults)) from None


def _uploads(files: list[Path], limits: "Limits") -> "list[Upload]":
    from steerfolio.market.options import Upload

    if sum(file.stat().st_size for file in files) > limits.bytes:
        raise OverLimitError(f"The files hold over {limits.bytes // 10**6} MB. Give fewer assets or dates.")
    return [Upload(file.name, file.read_bytes()) for file in files]
