"""Passwords, cookies, tokens, and what admins do to users."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta
from threading import Barrier
from uuid import UUID, uuid4

import pytest
from argon2 import Type, extract_parameters
from sqlalchemy import select

from steerfolio.services import passwords, throttle, tokens
from steerfolio.services.accounts import FIRST_ADMIN, Accounts
from steerfolio.services.errors import ConflictError, TooManyRequestsError, UnauthorizedError
from steerfolio.services.passwords import HASHER
from steerfolio.services.schemas.accounts import SignIn, User, UserChange, UserIn
from steerfolio.services.users import Users
from steerfolio.store.database import Database
from steerfolio.store.migrate import migrate
from steerfolio.store.tables import Table, UserRow
from tests.api.helpers import answer, refusal
from tests.api.people import PASSWORD, Person, elsewhere, person, quick_hashes  # noqa: F401
from tests.store.databases import empty_database

OTHER = "pear tree at dusk"


@pytest.fixture
def ada(api, visitor):
    return person(api, visitor)


@pytest.fixture
def stranger(visitor):
    return Person(visitor, elsewhere())


def works(caller):
    status = caller.get("/me").status_code
    assert status in (200, 401)
    return status == 200


def change(api, user, **fields):
    return answer(api.patch(f"/users/{user.id}", json=fields))


def test_signing_in_sets_a_cookie_that_scripts_and_other_sites_cannot_use(ada, stranger):
    for scheme in ("http", "https"):
        response = stranger.sign_in(f" {ada.name.upper()} ", headers={"X-Forwarded-Proto": scheme})
        assert answer(response).items() >= {"id": ada.id, "username": ada.name, "role": "investor"}.items()
        flags = set(response.headers["set-cookie"].split("; "))
        assert {"HttpOnly", "SameSite=lax"} <= flags
        assert ("Secure" in flags) == (scheme == "https")


@pytest.mark.parametrize(
    "headers", [{"Sec-Fetch-Site": "cross-site"}, {"Origin": "http://elsewhere.example"}]
)
def test_another_site_cannot_sign_a_browser_in(ada, stranger, nothing_stored, headers):
    with nothing_stored():
        refusal(stranger.sign_in(ada.name, headers=headers), 403)


def test_every_failure_gives_the_same_answer_after_one_hash(api, visitor, ada, stranger, monkeypatch):
    disabled, hashes = person(api, visitor), []
    change(api, disabled, disabled=True)
    for name in ("hash", "verify"):
        real = getattr(type(HASHER), name)
        monkeypatch.setattr(type(HASHER), name, lambda *given, real=real: hashes.append(1) or real(*given))
    attempts = [(ada.name, OTHER), ("nobody at all", OTHER), (disabled.name, PASSWORD), ("admin", "")]
    answers = [stranger.sign_in(*attempt) for attempt in attempts]
    assert len({refusal(response, 401) for response in answers}) == 1
    assert not any("set-cookie" in response.headers for response in answers)
    assert len(hashes) == len(attempts)


def test_a_password_is_the_same_however_its_accents_are_encoded(api, ada):
    change(api, ada, password="cafe\u0301 au lait, please")
    assert works(ada.again("caf\u00e9 au lait, please"))


def test_the_database_holds_no_secret(install, ada, stranger):
    script, mistyped = ada.script(), "a password in the wrong field"
    refusal(stranger.sign_in(mistyped, OTHER), 401)
    with install.database.reading() as db:
        tables = [table for table in Table.metadata.sorted_tables if table.name != "dataset_parts"]
        stored = "".join(str(tuple(row)) for table in tables for row in db.execute(select(table)))
        assert db.get(UserRow, UUID(ada.id)).password_hash.startswith("$argon2id$")
    assert ada.name in stored
    secrets = [ada.headers["Cookie"].partition("=")[2], script.headers["Authorization"].split()[1]]
    assert [secret for secret in (*secrets, PASSWORD, OTHER, mistyped) if secret in stored] == []


def test_the_real_hash_costs_what_rfc_9106_recommends():
    cost = extract_parameters(HASHER.hash(PASSWORD))
    assert (cost.type, cost.memory_cost >= 65536, cost.time_cost >= 3) == (Type.ID, True, True)


@pytest.mark.parametrize("known", [True, False])
def test_five_wrong_passwords_stop_a_name_at_an_address_on_every_server(install, ada, stranger, known):
    name = ada.name if known else uuid4().hex
    for _ in range(5):
        refusal(stranger.sign_in(name, OTHER), 401)
    response = stranger.sign_in(name.upper())
    assert "15 minutes" in refusal(response, 429, "too_many_requests")
    assert 840 < int(response.headers["retry-after"]) <= 900
    request = SignIn(username=name, password=PASSWORD)
    with pytest.raises(TooManyRequestsError):
        Accounts(install.database, None).sign_in(request, stranger.headers["X-Forwarded-For"])
    assert works(ada.again())


def test_guesses_are_limited_across_addresses_and_across_names(api, ada, stranger, monkeypatch):
    monkeypatch.setattr(throttle, "MOST_FOR_NAME", 3)
    monkeypatch.setattr(throttle, "MOST_FOR_ADDRESS", 3)
    for _ in range(3):
        refusal(stranger.sign_in(ada.name, OTHER, elsewhere()), 401)
        refusal(stranger.sign_in(uuid4().hex, OTHER), 401)
    refusal(stranger.sign_in(ada.name, PASSWORD, elsewhere()), 429)
    refusal(stranger.sign_in(uuid4().hex), 429)
    change(api, ada, password=OTHER)
    assert works(ada.again(OTHER))


def test_failures_are_forgotten_after_a_success_and_after_the_window(ada, stranger, monkeypatch):
    attempts = [OTHER] * 4 + [PASSWORD] + [OTHER] * 5 + [PASSWORD]
    statuses = [stranger.sign_in(ada.name, password).status_code for password in attempts]
    assert statuses == [401] * 4 + [200] + [401] * 5 + [429]
    monkeypatch.setattr(throttle, "WINDOW", timedelta(0))
    answer(stranger.sign_in(ada.name))


def test_a_burst_gains_no_more_guesses_than_there_are_hashes_at_once(ada, stranger):
    with ThreadPoolExecutor(8) as pool:
        statuses = list(pool.map(lambda _: stranger.sign_in(ada.name, OTHER).status_code, range(24)))
    assert set(statuses) == {401, 429}
    assert 5 <= statuses.count(401) < 5 + passwords.AT_ONCE


def test_a_full_queue_of_sign_ins_is_refused_and_others_are_still_served(ada, stranger, monkeypatch):
    monkeypatch.setattr(passwords, "_admitted", passwords.BoundedSemaphore(1))
    with passwords.turn():
        response = stranger.sign_in(ada.name)
        assert works(ada)
    refusal(response, 503, "busy")
    assert int(response.headers["retry-after"]) > 0
    answer(stranger.sign_in(ada.name))


def test_a_reset_during_a_sign_in_wins(api, ada, install, monkeypatch):
    real = passwords.matches
    monkeypatch.setattr(
        passwords, "matches", lambda *given: change(api, ada, password=OTHER) and real(*given)
    )
    with pytest.raises(UnauthorizedError):
        install.accounts.sign_in(SignIn(username=ada.name, password=PASSWORD), "here")


def test_changing_a_password_needs_the_old_one_and_signs_out_other_browsers(ada, stranger):
    other, script = ada.again(), ada.script()
    for wrong in ({}, {"current_password": OTHER}):
        assert "current password" in refusal(ada.put("/me/password", json={"password": OTHER} | wrong))
    assert ada.put("/me/password", json={"current_password": PASSWORD, "password": OTHER}).status_code == 204
    assert [works(caller) for caller in (ada, other, script, ada.again(OTHER))] == [True, False, True, True]
    refusal(stranger.sign_in(ada.name), 401)


def test_a_stolen_cookie_cannot_guess_the_password_freely(ada):
    guess = {"current_password": OTHER, "password": OTHER}
    assert [ada.put("/me/password", json=guess).status_code for _ in range(6)] == [422] * 5 + [429]


def test_a_token_is_shown_once_and_works_until_it_is_revoked(ada, monkeypatch):
    monkeypatch.setattr(tokens, "MOST_TOKENS", 2)
    old, new = ada.script("Old"), ada.script("New")
    refusal(ada.post("/tokens", json={"name": "Third"}), 409)
    listed = answer(ada.get("/tokens"))["items"]
    assert [(token["name"], set(token)) for token in listed] == [
        (name, {"id", "name", "created_at"}) for name in ("New", "Old")
    ]
    assert answer(old.get("/me"))["id"] == ada.id
    assert ada.delete(f"/tokens/{old.id}").status_code == 204
    assert (works(old), works(new)) == (False, True)


def test_a_token_is_no_cookie_and_a_cookie_no_token(ada, visitor):
    token, cookie = ada.script().headers["Authorization"].split()[1], ada.headers["Cookie"].partition("=")[2]
    for headers in ({"Cookie": f"steerfolio={token}"}, {"Authorization": f"Bearer {cookie}"}):
        assert not works(Person(visitor, headers))


@pytest.mark.parametrize(
    ("fields", "status", "cause"),
    [
        ({"username": "ADMIN"}, 409, "taken"),
        ({"username": "ａｄｍｉｎ"}, 409, "taken"),
        ({"username": "ad\u200bmin"}, 422, "visible"),
        ({"username": " "}, 422, "username"),
        ({"username": "x" * 101}, 422, "username"),
        ({"password": "too short"}, 422, "at least 10"),
        ({"username": "Ada Lovelace", "password": "ada lovelace"}, 422, "same as the username"),
        ({"role": "owner"}, 422, "investor"),
    ],
)
def test_a_bad_user_is_refused_without_repeating_the_password(api, nothing_stored, fields, status, cause):
    body = {"username": uuid4().hex, "password": PASSWORD, "role": "investor"} | fields
    with nothing_stored():
        response = api.post("/users", json=body)
    assert cause in refusal(response, status)
    assert body["password"] not in response.text


def test_a_new_role_holds_at_once_for_cookies_and_tokens(api, ada):
    script = ada.script()
    for role, status in (("admin", 200), ("analyst", 403)):
        assert change(api, ada, role=role)["role"] == role
        assert [caller.get("/users").status_code for caller in (ada, script)] == [status] * 2


@pytest.mark.parametrize("fields", [{"disabled": True}, {"password": OTHER}])
def test_disabling_and_resetting_end_cookies_and_tokens_for_good(api, ada, stranger, fields):
    script = ada.script()
    change(api, ada, **fields)
    refusal(stranger.sign_in(ada.name), 401)
    change(api, ada, disabled=False)
    assert (works(ada), works(script)) == (False, False)
    assert works(ada.again(fields.get("password", PASSWORD)))


@contextmanager
def two_admins(folder, kind):
    """In a database of their own, as the shared one has many."""
    with empty_database(folder, kind) as url:
        database = Database(url)
        migrate(database)
        accounts, users = Accounts(database, "the admin token"), Users(database)
        accounts.add_first_admin()
        first = accounts.bearer("the admin token")
        second = users.create(first, UserIn(username="second", password=PASSWORD, role="admin"))
        yield accounts, users, first, User.model_validate(second)
        database.close()


def test_two_admins_who_remove_each_other_at_once_leave_one(tmp_path, database_kind):
    with two_admins(tmp_path, database_kind) as (_, users, *admins), ThreadPoolExecutor(2) as pool:
        together = Barrier(2)

        def remove(admin, other, fields):
            together.wait(10)
            return users.change(admin, other.id, UserChange(**fields))

        for fields in [{"role": "analyst"}, {"disabled": True}] * 5:
            attempts = [pool.submit(remove, *pair, fields) for pair in (admins, admins[::-1])]
            assert {type(attempt.exception()) for attempt in attempts} == {ConflictError, type(None)}
            for admin in admins:
                users.change(admin, admin.id, UserChange(role="admin", disabled=False))


def test_disabling_the_first_admin_ends_the_link_and_the_admin_token(tmp_path, database_kind):
    with two_admins(tmp_path, database_kind) as (accounts, users, _, second):
        code = accounts.link_code()
        users.change(second, FIRST_ADMIN, UserChange(disabled=True))
        accounts.add_first_admin()
        assert accounts.link_code() is None
        with pytest.raises(UnauthorizedError):
            accounts.follow_link(code, "here")
        with pytest.raises(UnauthorizedError):
            accounts.bearer("the admin token")
