"""What all commands share: their settings, and refusals without a traceback."""

import json
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from steerfolio.errors import BadRequestError, SteerfolioError

if TYPE_CHECKING:
    from steerfolio.settings import Settings

DataDir = Annotated[
    Path | None, typer.Option(help="Where the SQLite database is kept.", show_default="~/.steerfolio")
]


def read_settings(data_dir: Path | None = None) -> "Settings":
    from pydantic import ValidationError

    from steerfolio.settings import Settings

    try:
        return Settings(data_dir=data_dir) if data_dir else Settings()
    except ValidationError as error:
        faults = [f"STEERFOLIO_{str(fault['loc'][0]).upper()}: {fault['msg']}." for fault in error.errors()]
        raise BadRequestError(" ".join(faults).replace("Value error, ", "")) from None


@contextmanager
def refusing(corrections: str = "--options") -> Iterator[None]:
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
        where = f"{error.filename}: " if error.filename else ""
        typer.echo(f"error: {where}{error.strerror}. Check the path, its permissions and its disk.", err=True)
        raise typer.Exit(1) from error


@contextmanager
def naming_the_database() -> Iterator[None]:
    """Turn the database's own errors into refusals."""
    from sqlalchemy.exc import SQLAlchemyError

    try:
        yield
    except SQLAlchemyError as error:
        cause = str(error.args[0]).strip()
        raise SteerfolioError(
            f"Cannot use the database: {cause}\nCheck STEERFOLIO_DATABASE_URL or --data-dir."
        ) from None


def _untold(detail: Mapping[str, Any], told: str, flag: str) -> Iterator[str]:
    """A cause that the message left out, and the options that would settle a question."""
    if (message := detail.get("message", "")) not in told:
        place = [
            f"{part} {detail[part]}" for part in ("file", "row", "column") if detail.get(part) is not None
        ]
        yield f"{', '.join(place)}: {message}" if place else message
    for choice in detail.get("choices", ()):
        yield f"{choice['label']}: {flag} {shlex.quote(json.dumps(choice['options']))}"
