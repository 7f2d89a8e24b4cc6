"""The application on a loopback port, in a thread, so that tests can reach its database too."""

import socket
from contextlib import ExitStack, contextmanager
from functools import cache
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
from tests.store.databases import BOTH, empty_database

TOKEN = "a-token-for-the-first-admin-in-tests"
# Modules that are mostly solving, where a second database would only cost time.
ON_ONE_DATABASE = ("test_analysts", "test_docs", "test_moves", "test_solving")


def pytest_generate_tests(metafunc):
    if "database_kind" in metafunc.fixturenames:
        test = metafunc.definition
        solving = test.path.stem in ON_ONE_DATABASE or "reference_data" in metafunc.fixturenames
        alone = solving or test.get_closest_marker("one_database")
        metafunc.parametrize("database_kind", BOTH[:1] if alone else BOTH, scope="module")


@contextmanager
def listening(install, settings, **options):
    server = uvicorn.Server(uvicorn.Config(create_app(install, settings), log_config=None, **options))
    with socket.socket(proto=socket.IPPROTO_TCP) as listener:
        listener.bind(("127.0.0.1", 0))
        listener.listen()
        thread = Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture(scope="session")
def running_on(tmp_path_factory):
    """Gives the install and the site on a kind of database. Each starts once, when it is first needed."""
    with ExitStack() as stack:

        @cache
        def running(kind):
            url = stack.enter_context(empty_database(tmp_path_factory.mktemp("api"), kind))
            settings = Settings(database_url=url, admin_token=TOKEN, workers=1)
            install = stack.enter_context(open_install(settings))
            return install, stack.enter_context(listening(install, settings))

        yield running


@pytest.fixture(scope="module")
def install(running_on, database_kind):
    return running_on(database_kind)[0]


@pytest.fixture(scope="module")
def site(running_on, database_kind):
    return running_on(database_kind)[1]


def client(site, **options):
    # Loading certificates takes longer than most tests, and there is no TLS here.
    return httpx.Client(base_url=f"{site}/api/v1", timeout=120, trust_env=False, verify=False, **options)


@pytest.fixture(scope="module")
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


@pytest.fixture(scope="module")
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
    def watched(*excepted):
        before, ignored = counts(), dict.fromkeys(excepted)
        yield
        assert counts() | ignored == before | ignored

    return watched
