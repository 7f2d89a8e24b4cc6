"""The application on a loopback port, in a thread, so that tests can reach its database too."""

import socket
from contextlib import ExitStack, contextmanager
from threading import Thread
from uuid import uuid4

import httpx
import pytest
import uvicorn
from sqlalchemy import func, select

from steerfolio.api.app import create_app
from steerfolio.services.install import open_install
from steerfolio.settings import Settings
from steerfolio.store.tables import Table, UserRow
from tests.api.helpers import files, market, start, upload
from tests.store.databases import empty_database

TOKEN = "a-token-for-the-first-admin-in-tests"


@pytest.fixture(scope="session")
def install(tmp_path_factory):
    with (
        empty_database(tmp_path_factory.mktemp("api")) as url,
        open_install(Settings(database_url=url, admin_token=TOKEN, workers=1)) as install,
    ):
        yield install


@pytest.fixture(scope="session")
def site(install):
    server = uvicorn.Server(uvicorn.Config(create_app(install), log_config=None))
    with socket.socket(proto=socket.IPPROTO_TCP) as listener:
        listener.bind(("127.0.0.1", 0))
        listener.listen()
        thread = Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        server.should_exit = True
        thread.join()


def client(site, **options):
    # Loading certificates takes longer than most tests, and there is no TLS here.
    return httpx.Client(base_url=f"{site}/api/v1", timeout=120, trust_env=False, verify=False, **options)


@pytest.fixture(scope="session")
def api(site):
    """The first admin, by bearer token."""
    with client(site, headers={"Authorization": f"Bearer {TOKEN}"}) as api:
        yield api


@pytest.fixture
def visitor(site):
    with client(site) as visitor:
        yield visitor


@pytest.fixture
def new_user(install, site):
    """Makes a user with a role, signed in by cookie."""
    with ExitStack() as clients:

        def signed_in(role="investor"):
            row = UserRow(username=uuid4().hex, role=role)
            with install.database.writing() as db:
                db.add(row)
            cookies = {"steerfolio": install.accounts.issue(row.id, "cookie")}
            return clients.enter_context(client(site, cookies=cookies))

        yield signed_in


@pytest.fixture(scope="session")
def problem(api):
    return {"dataset": upload(api, files(*market()))["id"]}


@pytest.fixture
def session(api, problem):
    return start(api, problem)


@pytest.fixture
def nothing_stored(install):
    def counts():
        with install.database.reading() as db:
            tables = Table.metadata.tables.items()
            return {name: db.scalar(select(func.count()).select_from(table)) for name, table in tables}

    @contextmanager
    def watched():
        before = counts()
        yield
        assert counts() == before

    return watched
