"""Two servers that start together on one empty PostgreSQL database. The second reaches it through a relay."""

import io
import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import httpx
import pytest
from sqlalchemy import make_url

from steerfolio.store import backups
from steerfolio.store.database import Database
from tests.api.helpers import FIRST, MORE_RETURN, answer, files, market, refusal, start, step, upload
from tests.deployment.relay import Relay
from tests.jobs.waiting import until
from tests.server import serving
from tests.store.databases import empty_database

METRICS_TOKEN = "a-token-that-reads-only-the-metrics"
PROXIED = {"Host": "folio.example", "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.7"}


@pytest.fixture(scope="module")
def url():
    with empty_database(None, "postgresql") as text:
        url = make_url(text)
        yield url.set(password=url.password or "unasked-password")


@pytest.fixture(scope="module")
def relay(url):
    with closing(Relay(url.host, url.port or 5432)) as relay:
        yield relay


@pytest.fixture(scope="module")
def servers(url, relay, tmp_path_factory):
    def settings(url, **others):
        named = {"DATABASE_URL": url.render_as_string(False), "ALLOWED_HOSTS": "folio.example", **others}
        return {f"STEERFOLIO_{name}": value for name, value in named.items()}

    relayed = url.set(host="127.0.0.1", port=relay.port)
    each = [settings(url), settings(relayed, METRICS_TOKEN=METRICS_TOKEN, TRUSTED_PROXIES="192.0.2.0/24")]
    folder = tmp_path_factory.mktemp("replicas")
    with ExitStack() as stack, ThreadPoolExecutor(2) as pool:
        yield list(pool.map(lambda env: stack.enter_context(serving(folder, env)), each))


@pytest.fixture(scope="module")
def problem(servers):
    return {"dataset": upload(servers[0].api, files(*market()))["id"]}


@pytest.fixture
def session(servers, problem):
    return start(servers[1].api, problem)


def steps_at_once(servers, session, headers=None):
    with ThreadPoolExecutor(24) as pool:
        return list(pool.map(lambda server: answer(step(server.api, session, headers), 201), servers * 12))


def history(server, session):
    return answer(server.api.get(f"/sessions/{session['id']}"))["iterations"]


def logged(server):
    return [json.loads(line) for line in server.output().split("\n")[:-1] if line.startswith("{")]


def test_the_install_is_set_up_once(servers, problem):
    for server in servers:
        assert [answer(server.api.get(path))["total"] for path in ("/users", "/datasets")] == [1, 2]


def test_concurrent_steps_on_both_each_get_their_own_number(servers, session):
    made = sorted(steps_at_once(servers, session), key=lambda iteration: iteration["number"])
    assert [iteration["number"] for iteration in made] == list(range(1, 25))
    assert [history(server, session)[1:] for server in servers] == [made, made]


def test_a_key_repeated_on_both_makes_one_iteration(servers, session):
    made = steps_at_once(servers, session, {"Idempotency-Key": "once"})
    assert made == history(servers[0], session)[1:] * 24


def test_while_the_database_is_away_the_answer_is_503_and_then_all_is_well(servers, relay, session):
    api, site = servers[1].api, servers[1].url
    made = answer(step(api, session), 201)
    relay.cut()
    try:
        for response in (step(api, session), api.get("/sessions"), api.get(f"{site}/readyz")):
            refusal(response, 503, "unavailable")
            assert response.headers["retry-after"] == "5"
        answer(api.get(f"{site}/healthz"))
        metrics = api.get(f"{site}/metrics", headers={"Authorization": f"Bearer {METRICS_TOKEN}"})
        assert "steerfolio_database_up 0.0" in metrics.text
    finally:
        relay.mend()
    again = answer(step(api, session), 201)
    assert history(servers[1], session)[1:] == [made, again]
    answer(api.get(f"{site}/readyz"))


def test_readiness_does_not_wait_for_a_database_that_hangs(servers, relay):
    api, site = servers[1].api, servers[1].url
    relay.freeze()
    try:
        refusal(api.get(f"{site}/readyz"), 503)
    finally:
        relay.mend()
    answer(api.get(f"{site}/readyz"))


def test_a_running_install_is_backed_up_and_restored(servers, url, session):
    file, kept = io.BytesIO(), history(servers[0], session)
    with closing(Database(url)) as database:
        backups.back_up(database, file)
        answer(step(servers[0].api, session), 201)
        file.seek(0)
        backups.restore(database, file, replace=True)
    assert [history(server, session) for server in servers] == [kept, kept]
    assert [answer(step(server.api, session), 201)["number"] for server in servers] == [1, 2]


def test_only_a_trusted_proxy_is_believed(servers):
    for server, trusted in zip(servers, (True, False), strict=True):
        response = httpx.get(server.link, headers=PROXIED, trust_env=False)
        assert ("Secure" in response.headers["set-cookie"]) == trusted
        assert ("strict-transport-security" in response.headers) == trusted
        request = response.headers["x-request-id"]
        (line,) = until(lambda s=server, r=request: [e for e in logged(s) if e.get("request_id") == r])
        client = "192.0.2.7" if trusted else "127.0.0.1"
        assert (line["path"], line["status"], line["client"]) == ("/signin", 303, client)


def test_a_server_told_to_stop_finishes_its_requests_and_has_logged_no_secret(servers, url, session):
    server, body = servers[1], json.dumps({"from": FIRST, "marks": MORE_RETURN})
    address = ("127.0.0.1", httpx.URL(server.url).port)

    def closed():
        with socket.socket() as probe:
            return probe.connect_ex(address) != 0

    with socket.create_connection(address, timeout=60) as caller:
        caller.sendall(
            f"POST /api/v1/sessions/{session['id']}/iterations HTTP/1.1\r\nHost: localhost\r\n"
            f"Authorization: Bearer {server.token}\r\nContent-Type: application/json\r\n"
            f"Expect: 100-continue\r\nContent-Length: {len(body)}\r\n\r\n".encode()
        )
        assert b" 100 " in caller.recv(100)
        server.process.terminate()
        until(closed)
        caller.sendall(body.encode())
        assert b" 201 " in caller.makefile("rb").read()
    assert server.process.wait(60) == 0
    assert len(history(servers[0], session)) == 2

    log = logged(server)
    assert [line["message"] for line in (log[0], log[-1])] == ["started", "stopped"]
    assert (log[-2]["status"], log[-2]["user"]) == (201, session["owner"]["id"])
    secrets = (url.password, server.token, METRICS_TOKEN, server.link.partition("=")[2])
    assert [secret for secret in secrets if secret in json.dumps(log)] == []
