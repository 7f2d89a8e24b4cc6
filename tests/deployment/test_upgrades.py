"""A real install, cut down to the tables and columns that each earlier revision had, opens whole."""

from contextlib import closing

import pytest
from sqlalchemy import insert, select

from steerfolio.services.install import open_install
from steerfolio.settings import Settings
from steerfolio.store.database import Database
from steerfolio.store.migrate import revisions, upgrade
from steerfolio.store.schema import tables_at
from tests.api.conftest import TOKEN, client, listening
from tests.api.helpers import FIRST, answer, files, market, start, step, upload
from tests.store.databases import BOTH, empty_database


def seen(api, session):
    paths = ("/datasets", "/sessions", f"/sessions/{session['id']}")
    return [answer(api.get(path)) for path in paths]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The database, a cookie, a session in it, and what its owner saw."""
    settings = Settings(data_dir=tmp_path_factory.mktemp("old"), database_url=None, admin_token=TOKEN)
    with (
        open_install(settings) as install,
        listening(install, settings, lifespan="off") as site,
        client(site) as api,
    ):
        api.get(f"{site}/signin", params={"code": install.accounts.link_code()})
        session = start(api, {"dataset": upload(api, files(*market()))["id"]})
        answer(step(api, session), 201)
        for choice in ("decision", "shortlist"):
            answer(api.put(f"/sessions/{session['id']}/{choice}", json=FIRST))
        yield install.database, dict(api.cookies), session, seen(api, session)


@pytest.mark.parametrize("kind", BOTH)
@pytest.mark.parametrize("revision", revisions()[:-1])
def test_its_owner_is_still_signed_in_sees_the_same_and_can_go_on(written, tmp_path, kind, revision):
    source, cookies, session, before = written
    with empty_database(tmp_path, kind) as url:
        with closing(Database(url)) as old, old.changing_schema() as connection, source.reading() as db:
            upgrade(connection, revision)
            for table in tables_at(revision).values():
                for row in db.execute(select(table)).mappings():
                    connection.execute(insert(table), dict(row))
        settings = Settings(database_url=url)
        with (
            open_install(settings) as install,
            listening(install, settings, lifespan="off") as site,
            client(site, cookies=cookies) as api,
        ):
            assert seen(api, session) == before
            assert answer(step(api, session), 201)["number"] == 2
