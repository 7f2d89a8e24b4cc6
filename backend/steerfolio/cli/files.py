"""Commands that work on files, and need no database."""

import csv
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from steerfolio.cli.refusals import read_settings, refusing
from steerfolio.errors import BadRequestError, OverLimitError

if TYPE_CHECKING:
    from steerfolio.market.dataset import Notice
    from steerfolio.market.options import Limits, Upload

Shape = TypeVar("Shape")


def inspect(
    files: Annotated[list[Path], typer.Argument(help="Files that make one dataset.")],
    as_csv: Annotated[bool, typer.Option("--csv", help="Print asset,date,price,volume,return.")] = False,
    options: Annotated[str, typer.Option(help="Corrections as JSON, as in an upload.")] = "{}",
) -> None:
    """Say how files would be read, and store nothing."""
    from steerfolio.market.options import ReadOptions
    from steerfolio.market.reader import read_files
    from steerfolio.market.summary import csv_rows, summary

    with refusing():
        limits = read_settings().limits
        corrections = _parsed(ReadOptions, options, "--options")
        reading = read_files(_uploads(files, limits), corrections, limits, least_assets=1)
    _warn(reading.warnings)
    if as_csv:
        csv.writer(sys.stdout, lineterminator="\n").writerows(csv_rows(reading.dataset))
    else:
        typer.echo(summary(reading))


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

    with refusing("--read-options"):
        chosen = _parsed(studies.options_for(kind), options, "--options")
        stated, limits = _parsed(studies.FileProblem, problem, "--problem"), read_settings().limits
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
