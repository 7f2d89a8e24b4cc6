import re
from datetime import timedelta

import pytest
from sqlalchemy import Engine, event, select

from steerfolio.services import accounts
from steerfolio.store.tables import CredentialRow
from tests.api.helpers import answer, refusal


def routes(visitor, site, prefix="/api/v1"):
    paths = answer(visitor.get(f"{site}/openapi.json"))["paths"]
    return [
        (method, path) for path, methods in paths.items() for method in methods if path.startswith(prefix)
    ]


def sign_in(install, visitor, site):
    code = install.accounts.issue(accounts.FIRST_ADMIN, "link")
    return code, visitor.get(f"{site}/signin", params={"code": code})


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer wrong"}, {"Cookie": "steerfolio=wrong"}])
def test_every_route_asks_who_it_is_before_it_reads_the_body(visitor, site, headers):
    found = [route for route in routes(visitor, site) if route[1] != "/api/v1/login"]
    assert len(found) > 20
    for method, path in found:
        response = visitor.request(method, site + re.sub(r"{\w+}", "x", path), content="{", headers=headers)
        refusal(response, 401, "unauthorized")
        assert response.headers["www-authenticate"] == "Bearer"


def test_health_needs_no_sign_in(visitor, site):
    assert answer(visitor.get(f"{site}/healthz")) == {"status": "ok"}


def test_the_link_sets_a_cookie_that_scripts_cannot_read_and_the_database_does_not_hold(
    install, visitor, site
):
    code, response = sign_in(install, visitor, site)
    assert (response.status_code, response.headers["location"]) == (303, "/")
    assert {"HttpOnly", "SameSite=lax"} <= set(response.headers["set-cookie"].split("; "))
    assert answer(visitor.get("/me"))["role"] == "admin"
    with install.database.reading() as db:
        stored = str(db.execute(select(CredentialRow.__table__)).all())
    assert code not in stored
    assert visitor.cookies["steerfolio"] not in stored


def test_an_expired_link_signs_nobody_in(install, visitor, site, monkeypatch):
    monkeypatch.setitem(accounts.LIFETIMES, "link", timedelta(seconds=-1))
    _, response = sign_in(install, visitor, site)
    assert response.headers["location"] == "/#/signin-failed"
    refusal(visitor.get("/me"), 401)


def test_a_link_is_neither_a_cookie_nor_a_token(install, visitor):
    code = install.accounts.issue(accounts.FIRST_ADMIN, "link")
    refusal(visitor.get("/me", headers={"Cookie": f"steerfolio={code}"}), 401)
    refusal(visitor.get("/me", headers={"Authorization": f"Bearer {code}"}), 401)


def test_signing_out_revokes_the_cookie(install, visitor, site):
    sign_in(install, visitor, site)
    cookie = visitor.cookies["steerfolio"]
    assert visitor.post("/logout").status_code == 204
    assert "steerfolio" not in visitor.cookies
    refusal(visitor.get("/me", headers={"Cookie": f"steerfolio={cookie}"}), 401)


@pytest.mark.parametrize(
    "headers",
    [
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Origin": "http://elsewhere.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_another_site_cannot_write_with_the_cookie(new_user, problem, nothing_stored, headers):
    user = new_user()
    with nothing_stored():
        refusal(user.post("/sessions", json={"problem": problem}, headers=headers), 403, "forbidden")


def test_the_own_page_can_write(new_user, problem, site):
    for headers in ({"Sec-Fetch-Site": "same-origin"}, {"Origin": site}):
        answer(new_user().post("/sessions", json={"problem": problem}, headers=headers), 201)


def test_an_admins_route_refuses_another_role_before_it_reads_the_body(new_user):
    user = new_user("analyst")
    for path in ("/datasets", "/datasets/tickers", "/users"):
        refusal(user.post(path, content="{", headers={"Content-Type": "application/json"}), 403, "forbidden")


def test_knowing_who_asks_takes_one_query(api, new_user, site):
    user, statements = new_user(), []
    token = {"Authorization": f"Bearer {answer(user.post('/tokens', json={'name': 'x'}), 201)['token']}"}

    def note(_connection, _cursor, statement, *_):
        statements.append(statement)

    event.listen(Engine, "before_cursor_execute", note)
    try:
        for response in (api.get("/samples"), user.get("/samples"), user.get("/samples", headers=token)):
            answer(response)
    finally:
        event.remove(Engine, "before_cursor_execute", note)
    # The runner of jobs looks at its own table meanwhile.
    assert len([statement for statement in statements if "FROM jobs" not in statement]) == 3


def test_a_large_body_is_refused_whether_or_not_it_declares_its_length(api):
    headers = {"Content-Type": "application/json"}
    for content in (b" " * 5_000_000, (b" " * 100_000 for _ in range(50))):
        assert "4 MB" in refusal(api.post("/solve", content=content, headers=headers), 413, "over_limit")
