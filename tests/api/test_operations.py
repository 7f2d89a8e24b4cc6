"""Headers, names, limits and metrics. Each test that needs other settings gets a server of its own."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from threading import Event

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import text

from steerfolio.api.turns import Turns
from steerfolio.settings import Settings
from steerfolio.store import sessions
from tests.api.conftest import client, listening
from tests.api.helpers import answer, refusal, step
from tests.jobs.waiting import until

METRICS_TOKEN = "a-token-that-reads-only-the-metrics"
one_database = pytest.mark.one_database


@pytest.fixture
def site_with(install, monkeypatch):
    """Another server on the same install, which runs no jobs."""
    with ExitStack() as stack:

        def started(turns=None, **settings):
            monkeypatch.setattr("steerfolio.api.app.Turns", lambda: turns or Turns())
            return stack.enter_context(listening(install, Settings(**settings), lifespan="off"))

        yield started


def measured(response):
    assert response.status_code == 200
    families = text_string_to_metric_families(response.text)
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


@one_database
def test_every_answer_has_the_policy_and_an_id(api, site, monkeypatch):
    monkeypatch.setattr(sessions, "page", lambda *_, **__: 1 / 0)
    paths = ["/", "/docs", "/static/main.js", "/absent", "/api/v1/me", "/api/v1/sessions"]
    responses = [api.get(site + path) for path in paths]
    for response in responses:
        policy = dict(part.split(" ", 1) for part in response.headers["content-security-policy"].split("; "))
        assert "unsafe" not in policy["script-src"] + policy["default-src"]
        assert "strict-transport-security" not in response.headers
    assert len({response.headers["x-request-id"] for response in responses}) == len(paths)
    assert responses[-1].headers["x-request-id"] in refusal(responses[-1], 500, "internal")


@one_database
def test_a_proxys_id_is_kept_only_if_it_is_plain(api):
    assert api.get("/me", headers={"X-Request-ID": "edge-7.a"}).headers["x-request-id"] == "edge-7.a"
    for given in ('a" b', "a" * 65):
        assert api.get("/me", headers={"X-Request-ID": given}).headers["x-request-id"] != given


@one_database
def test_only_known_names_reach_the_app(api, site_with):
    site = site_with(allowed_hosts="Folio.example, other.example")
    for host in (
        "localhost:1",
        "LOCALHOST",
        "192.0.2.7:80",
        "[::1]:8000",
        "folio.example.:443",
        "other.example",
    ):
        assert api.get(f"{site}/api/v1/me", headers={"Host": host}).status_code == 200, host
    for host in ("a.example", "localhost.a.example", "127.0.0.1.a.example", "a.example@localhost", "[", ""):
        for path in ("/", "/api/v1/me", "/signin", "/metrics"):
            detail = refusal(api.get(site + path, headers={"Host": host}), 400, "unknown_host")
            assert "STEERFOLIO_ALLOWED_HOSTS" in detail
    for path in ("/healthz", "/readyz"):
        assert api.get(site + path, headers={"Host": "app"}).status_code == 200


@one_database
def test_metrics_count_requests_name_nobody_and_are_not_for_strangers(
    api, visitor, new_user, session, site_with
):
    site, scraper = site_with(metrics_token=METRICS_TOKEN), {"Authorization": f"Bearer {METRICS_TOKEN}"}
    for path in (f"sessions/{session['id']}",) * 2 + ("sessions/private-word", "private-word"):
        api.get(f"{site}/api/v1/{path}")
    response = visitor.get(f"{site}/metrics", headers=scraper)
    metrics = measured(response)
    assert [metrics["steerfolio_requests_total", "get_session", status] for status in ("200", "404")] == [
        2,
        1,
    ]
    assert metrics["steerfolio_request_seconds_count", "get_session"] == 3
    assert (metrics["steerfolio_database_up",], metrics["steerfolio_requests_running",]) == (1, 0)
    assert not any(word in response.text for word in (session["id"], "private-word", "admin"))
    assert measured(api.get(f"{site}/metrics"))
    refusal(visitor.get(f"{site}/metrics"), 401)
    refusal(new_user("analyst").get(f"{site}/metrics"), 403)
    refusal(visitor.get(f"{site}/api/v1/me", headers=scraper), 401)


def test_a_server_is_not_ready_once_another_release_has_migrated(install, visitor, site):
    def mark(statement):
        with install.database.writing() as db:
            db.execute(text(f"UPDATE alembic_version SET version_num = {statement}"))

    mark("'9' || version_num")
    try:
        assert "another release" in refusal(visitor.get(f"{site}/readyz"), 503)
    finally:
        mark("substr(version_num, 2)")
    assert answer(visitor.get(f"{site}/readyz")) == {"status": "ok"}


@one_database
def test_the_rate_is_a_users_own_and_invented_tokens_share_one(
    api, new_user, visitor, site_with, monkeypatch
):
    monkeypatch.setattr("steerfolio.api.turns.time", type("Stopped", (), {"monotonic": lambda: 0.0}))
    me, other = site_with(max_requests_per_second=2) + "/api/v1/me", new_user()
    # The first request of each is still counted by its address.
    assert [other.get(me).status_code, *(api.get(me).status_code for _ in range(5))] == [200] * 6
    refusal(refused := api.get(me), 429, "too_many_requests")
    assert refused.headers["retry-after"] == "1"
    invented = [visitor.get(me, headers={"Authorization": f"Bearer {n}"}).status_code for n in range(4)]
    assert invented == [401, 401, 429, 429]
    assert other.get(me).status_code == 200


@one_database
def test_overload_is_refused_while_probes_and_pages_answer(api, new_user, site_with, monkeypatch):
    turns, go, page = Turns(most_running=2, most_waiting=2), Event(), sessions.page
    site, users = site_with(turns), [new_user() for _ in range(3)]
    for user in users:
        answer(user.get(f"{site}/api/v1/me"))
    monkeypatch.setattr(sessions, "page", lambda *given, **named: go.wait(60) and page(*given, **named))
    asks = [partial(user.get, f"{site}/api/v1/sessions") for user in users]
    with ThreadPoolExecutor(4) as pool:
        try:
            held = [pool.submit(ask) for ask in asks[:2] * 2]
            until(lambda: (turns.running, turns.waiting) == (2, 2))
            for ask, status in ((asks[0], 429), (asks[2], 503)):
                refusal(refused := ask(), status)
                assert int(refused.headers["retry-after"]) >= 1
            assert [api.get(site + path).status_code for path in ("/healthz", "/readyz", "/")] == [200] * 3
            assert measured(api.get(f"{site}/metrics"))["steerfolio_requests_waiting",] == 2
        finally:
            go.set()
    assert [future.result().status_code for future in held] + [asks[2]().status_code] == [200] * 5


@one_database
def test_a_slow_body_gives_up_its_turn_and_queues_again(api, site_with, monkeypatch):
    turns, go, page = Turns(most_running=1, patience=0.3), Event(), sessions.page
    monkeypatch.setattr("steerfolio.api.admission._SLOW_BODY_SECONDS", 0.05)
    monkeypatch.setattr(sessions, "page", lambda *given, **named: go.wait(60) and page(*given, **named))
    site = site_with(turns)
    with (
        socket.create_connection(("127.0.0.1", httpx.URL(site).port), 60) as slow,
        ThreadPoolExecutor() as pool,
    ):
        head = "POST /api/v1/login HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: 2"
        slow.sendall(f"{head}\r\nContent-Type: application/json\r\nConnection: close\r\n\r\n".encode())
        assert b" 100 " in slow.recv(100)
        until(lambda: turns.running == 0)
        other = pool.submit(api.get, f"{site}/api/v1/sessions")
        until(lambda: turns.running == 1)
        slow.sendall(b"{}")
        refused = slow.makefile("rb").read()
        go.set()
    assert [part in refused for part in (b" 503 ", b"retry-after: 5", b'"busy"')] == [True] * 3
    answer(other.result())


@one_database
def test_a_solve_past_the_time_limit_stores_nothing(api, session, site_with, nothing_stored):
    with client(site_with(max_solve_seconds=1e-9), headers=api.headers) as hurried, nothing_stored():
        assert "1e-09 seconds" in refusal(step(hurried, session), 422, "time_limit")
    answer(step(api, session), 201)


def test_a_user_has_so_many_jobs_however_fast_they_ask(api, install, new_user, problem, site, monkeypatch):
    monkeypatch.setattr(install.jobs, "_most_each", 2)
    monkeypatch.setattr("steerfolio.store.jobs.unattended", lambda *_: None)
    user, other, body = new_user("analyst"), new_user("analyst"), {"kind": "posterior", "problem": problem}
    with ThreadPoolExecutor(6) as pool:
        responses = sorted(
            pool.map(lambda _: user.post("/jobs", json=body), range(6)), key=lambda r: r.status_code
        )
    assert [response.status_code for response in responses] == [202] * 2 + [429] * 4
    assert "2 jobs" in refusal(responses[-1], 429)
    assert responses[-1].headers["retry-after"] == "10"
    answer(other.post("/jobs", json=body), 202)
    assert measured(api.get(f"{site}/metrics"))["steerfolio_jobs", "queued"] >= 3
    answer(user.delete(f"/jobs/{responses[0].json()['id']}"))
    answer(user.post("/jobs", json=body), 202)
    for owner in (user, other):
        for job in answer(owner.get("/jobs"))["items"]:
            answer(owner.delete(f"/jobs/{job['id']}", params={"forget": True}))
