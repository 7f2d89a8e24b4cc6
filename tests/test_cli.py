import csv
import io
import socket
import stat
import subprocess
import sys

import httpx
import pytest
from typer.testing import CliRunner

from steerfolio.cli import app
from tests.api.helpers import FIRST, answer, files, market, start, step, upload
from tests.server import clean_environment, serving

ONE_ASSET = "Date,Close,Adj Close,Volume\n2021-01-15,24,12,300\n2021-01-14,20,10,\n2021-01-13,16,8,100\n"


def run(*arguments, **variables):
    return CliRunner().invoke(
        app, [str(argument) for argument in arguments], env=variables, catch_exceptions=False
    )


def written(folder, text, name="ACME.csv"):
    (folder / name).write_text(text)
    return folder / name


def test_inspect_prints_one_asset_in_ascending_order(tmp_path):
    result = run("inspect", written(tmp_path, ONE_ASSET), "--csv")
    header, *rows = csv.reader(io.StringIO(result.stdout))
    assert (result.exit_code, header) == (0, ["asset", "date", "price", "volume", "return"])
    assert [
        [asset, date, *(float(cell) if cell else None for cell in cells)] for asset, date, *cells in rows
    ] == [
        ["ACME", "2021-01-13", 8, 100, None],
        ["ACME", "2021-01-14", 10, None, pytest.approx(0.25)],
        ["ACME", "2021-01-15", 12, 300, pytest.approx(0.2)],
    ]


def test_inspect_warns_on_standard_error(tmp_path):
    prices, _ = market()
    prices.iloc[5, 1] = -1
    result = run("inspect", written(tmp_path, prices.to_csv(), "prices.csv"))
    assert (result.exit_code, "daily" in result.stdout.lower(), "warning (" in result.stdout) == (
        0,
        True,
        False,
    )
    assert "A1" in result.stderr


def test_inspect_asks_and_takes_the_answer_as_an_option(tmp_path):
    file = written(tmp_path, "Date,Close\n01/02/2021,10\n02/01/2021,11\n")
    asked = run("inspect", file, "--csv")
    assert (asked.exit_code, asked.stdout) == (1, "")
    assert "--options '{" in asked.stderr
    assert (
        "ACME,2021-02-01,10"
        in run("inspect", file, "--csv", "--options", '{"date_order": "day_first"}').stdout
    )


def test_inspect_refuses_with_exit_1(tmp_path):
    for arguments, cause in [
        ([written(tmp_path, "no table here", "notes.txt")], "notes.txt"),
        ([tmp_path / "absent.csv"], "absent.csv"),
        ([tmp_path], tmp_path.name),
        ([written(tmp_path, ONE_ASSET), "--options", '{"colour": 1}'], "colour"),
    ]:
        result = run("inspect", *arguments)
        assert (result.exit_code, result.stdout) == (1, "")
        assert cause in result.stderr


def test_inspect_loads_no_server_and_no_solver(tmp_path):
    code = "import sys; from steerfolio.cli import app; app(standalone_mode=False); print(*sys.modules)"
    command = [sys.executable, "-c", code, "inspect", written(tmp_path, ONE_ASSET)]
    loaded = set(
        subprocess.check_output(command, text=True, env=clean_environment()).splitlines()[-1].split()
    )
    assert "steerfolio.market.reader" in loaded
    assert not loaded & {"fastapi", "sqlalchemy", "uvicorn", "cvxpy"}


def test_serve_refuses_a_short_token_without_showing_it(tmp_path):
    result = run("serve", "--port", 0, "--data-dir", tmp_path, STEERFOLIO_ADMIN_TOKEN="hunter2")
    assert (result.exit_code, "hunter2" in result.output) == (1, False)
    assert "STEERFOLIO_ADMIN_TOKEN: It needs at least 32 characters" in result.stderr


@pytest.mark.parametrize(
    ("name", "value"),
    [("ALLOWED_HOSTS", "https://a.example"), ("TRUSTED_PROXIES", "proxy"), ("MAX_SOLVE_SECONDS", "nan")],
)
def test_serve_names_a_bad_setting(tmp_path, name, value):
    result = run("serve", "--port", 0, "--data-dir", tmp_path, **{f"STEERFOLIO_{name}": value})
    assert (result.exit_code, f"STEERFOLIO_{name}: " in result.stderr) == (1, True)


def test_serve_names_a_port_in_use(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("serve", "--port", taken.getsockname()[1], "--data-dir", tmp_path)
    assert result.exit_code == 1
    assert "--port" in result.stderr


@pytest.mark.parametrize(
    "url",
    [
        "no url with a secret",
        "sqlite:///{}/absent/x.db",
        "sqlite://",
        "mysql://a:secret@/x",
        "postgresql://a:my@secret@127.0.0.1/x",
        "postgresql://a:secret/x",
        "postgresql://a:secret@/x?host={}",
    ],
)
def test_serve_names_a_database_that_it_cannot_open(tmp_path, url):
    result = run("serve", "--port", 0, STEERFOLIO_DATABASE_URL=url.format(tmp_path))
    assert (result.exit_code, "secret" in result.output) == (1, False)
    assert "STEERFOLIO_DATABASE_URL" in result.stderr


def test_serve_keeps_its_secrets_and_after_a_kill_its_sessions(tmp_path):
    with serving(tmp_path) as first, httpx.Client(trust_env=False) as browser:
        assert first.url.startswith("http://127.0.0.1:")
        browser.get(first.link)
        browser.get(first.link.replace("?", "%3F"))
        session = start(first.api, {"dataset": upload(first.api, files(*market()))["id"]})
        made = answer(step(first.api, session), 201)
        decided = answer(first.api.put(f"/sessions/{session['id']}/decision", json=FIRST))
        first.process.kill()
        log = first.output()
        assert '"path": "/signin"' in log
        assert [
            log.count(s) for s in (first.link.partition("=")[2], first.token, browser.cookies["steerfolio"])
        ] == [1, 0, 0]
        assert stat.S_IMODE((tmp_path / "data" / "steerfolio.db").stat().st_mode) == 0o600

        with serving(tmp_path) as second:
            assert answer(browser.get(f"{second.url}/api/v1/sessions/{session['id']}")) == decided
            assert answer(second.api.get("/datasets"))["total"] == 2
            assert answer(step(second.api, session), 201)["lambda"] == pytest.approx(made["lambda"])
            assert (
                second.api.get("/me", headers={"Authorization": f"Bearer {first.token}"}).status_code == 401
            )
