"""`steerfolio admin`."""

from contextlib import closing

import pytest
from typer.testing import CliRunner

from steerfolio.cli import app
from steerfolio.services.accounts import FIRST_ADMIN, Accounts
from steerfolio.services.errors import UnauthorizedError
from steerfolio.services.schemas.accounts import SignIn, UserChange
from steerfolio.services.users import Users
from steerfolio.store.database import Database
from tests.api.people import PASSWORD, quick_hashes  # noqa: F401


def run(folder, name, typed):
    arguments = ["admin", name, "--data-dir", str(folder)]
    return CliRunner().invoke(app, arguments, typed, {"STEERFOLIO_DATABASE_URL": ""}, catch_exceptions=False)


def test_it_creates_an_admin_and_brings_back_one_who_was_shut_out(tmp_path):
    assert run(tmp_path, "Ada", f"{PASSWORD}\n").stdout == "Ada is a new admin.\n"
    with closing(Database(tmp_path / "steerfolio.db")) as database:
        accounts = Accounts(database, None)
        ada, cookie = accounts.sign_in(SignIn(username="ada", password=PASSWORD), "here")
        Users(database).change(ada, FIRST_ADMIN, UserChange(role="investor", disabled=True))
        for name in ("admin", "ADA"):
            assert run(tmp_path, name, " spaces count \r\n").exit_code == 0
            account, _ = accounts.sign_in(SignIn(username=name, password=" spaces count "), "here")
            assert (account.id, account.role) == (FIRST_ADMIN if name == "admin" else ada.id, "admin")
        with pytest.raises(UnauthorizedError):
            accounts.holder(cookie, "cookie")


@pytest.mark.parametrize("typed", ["", "hunter2\n"])
def test_a_bad_password_is_refused_unrepeated_before_anything_is_made(tmp_path, typed):
    result = run(tmp_path / "new", "ada", typed)
    assert (result.exit_code, "at least 10" in result.stderr, "hunter2" in result.output) == (1, True, False)
    assert not (tmp_path / "new").exists()
