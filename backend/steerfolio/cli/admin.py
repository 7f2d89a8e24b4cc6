"""The way in for whoever runs the server."""

import sys
from contextlib import closing
from typing import TYPE_CHECKING, Annotated

import typer

from steerfolio.cli.refusals import DataDir, naming_the_database, read_settings, refusing
from steerfolio.errors import BadRequestError

if TYPE_CHECKING:
    from steerfolio.services.schemas.accounts import UserIn


def admin(
    name: Annotated[str, typer.Argument(help="A new username, or one that exists.")], data_dir: DataDir = None
) -> None:
    """Create an admin, or make a user an enabled admin with a new password.

    The password is asked for, or read from the first line of standard input.
    """
    from steerfolio.services.accounts import Accounts
    from steerfolio.services.users import Users
    from steerfolio.store.database import Database
    from steerfolio.store.migrate import migrate

    with refusing(), naming_the_database():
        settings, request = read_settings(data_dir), _request(name, _password())
        with closing(Database(settings.database())) as database:
            migrate(database)
            # On a new database, someone else would otherwise take the first admin's name.
            Accounts(database, None).add_first_admin()
            created = Users(database).make_admin(request)
    done = "is a new admin" if created else "is an admin with a new password, and has no cookie or token left"
    typer.echo(f"{request.username} {done}.")


def _password() -> str:
    """Never an argument, which other users and the shell's history would see."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    return sys.stdin.readline().rstrip("\r\n")


def _request(name: str, password: str) -> "UserIn":
    from pydantic import ValidationError

    from steerfolio.services.schemas.accounts import UserIn

    try:
        return UserIn(username=name, password=password, role="admin")
    except ValidationError as error:
        faults = [f"{fault['loc'][0]}: {fault['msg']}." for fault in error.errors()]
        raise BadRequestError(" ".join(faults).replace("Value error, ", "")) from None
