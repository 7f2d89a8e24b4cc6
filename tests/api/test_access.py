"""Every route, by everyone. A route that the table lacks fails the first test."""

from functools import partial
from types import SimpleNamespace
from uuid import uuid4

import pytest

from steerfolio.market.yahoo import Fetched
from tests.api.conftest import client
from tests.api.helpers import FIRST, MORE_RETURN, answer, files, market, refusal, start, upload
from tests.api.people import PASSWORD, Person, person, quick_hashes, share  # noqa: F401

# The owner comes last, as they may delete what the others ask for. `investor` is another owner.
CALLERS = ("nobody", "disabled", "investor", "analyst", "admin", "viewer", "owner")
OK = "ok"

ANYONE = (OK, OK, OK, OK, OK, OK, OK)
USERS = (401, 401, OK, OK, OK, OK, OK)
ANALYSTS = (401, 401, 403, OK, OK, 403, 403)
ADMINS = (401, 401, 403, 403, OK, 403, 403)
READERS = (401, 401, 404, 404, 404, OK, OK)
OWNER = (401, 401, 404, 404, 404, 403, OK)
PRIVATE = (401, 401, 404, 404, 404, 404, OK)

SESSION = "/sessions/{session_id}"
AT_FIRST = {"params": FIRST}


def json(**fields):
    return {"json": fields}


# The route, who may use it, and a good request: as options for httpx, or a function of the scene and caller.
TABLE = [
    ("GET /healthz", ANYONE, {}),
    ("GET /readyz", ANYONE, {}),
    ("GET /metrics", ADMINS, {}),
    ("POST /login", ANYONE, lambda s, _: json(username=s.owner.name, password=PASSWORD)),
    ("POST /logout", USERS, lambda s, me: {"headers": me.again().headers if me.id else {}}),
    ("GET /me", USERS, {}),
    ("PUT /me/password", USERS, json(current_password=PASSWORD, password=PASSWORD)),
    ("POST /tokens", USERS, json(name="Notebook")),
    ("GET /tokens", USERS, {}),
    ("DELETE /tokens/{token_id}", PRIVATE, {}),
    ("POST /users", ADMINS, lambda *_: json(username=uuid4().hex, password=PASSWORD, role="admin")),
    ("GET /users", ADMINS, {}),
    ("PATCH /users/{user_id}", ADMINS, json(role="investor")),
    ("GET /audit", ADMINS, {}),
    ("POST /datasets", ADMINS, {"data": {"name": "New"}, "files": files(*market())}),
    ("POST /datasets/tickers", ADMINS, json(tickers=["KO"])),
    ("GET /datasets", USERS, {}),
    ("GET /datasets/{dataset_id}", USERS, {}),
    ("GET /datasets/{dataset_id}/choices", USERS, {}),
    ("PATCH /datasets/{dataset_id}", ADMINS, json(name="Renamed")),
    ("DELETE /datasets/{dataset_id}", ADMINS, {}),
    ("GET /samples", USERS, {}),
    ("GET /samples/{name}", USERS, {}),
    ("POST /solve", USERS, lambda s, _: json(problem=s.problem, method={"name": "asf"})),
    ("POST /frontier", USERS, lambda s, _: json(problem=s.problem, points=4)),
    ("POST /bounds", USERS, lambda s, _: json(problem=s.problem, boldness=0.5, rounds=1)),
    ("POST /holdings", USERS, lambda s, _: {"data": s.dataset, "files": {"file": ("mine.txt", "A1 10")}}),
    ("POST /trades", USERS, lambda s, _: json(**s.dataset, weights={"A1": 1}, cash=1000)),
    ("POST /sessions", USERS, lambda s, _: json(problem=s.problem)),
    ("POST /sessions", READERS, lambda s, _: json(problem=s.problem, forked_from=s.session)),
    ("POST /sessions/import", USERS, lambda s, _: json(**s.file)),
    ("GET /sessions", USERS, {}),
    (f"GET {SESSION}", READERS, {}),
    (f"PATCH {SESSION}", OWNER, json(name="Renamed")),
    (f"DELETE {SESSION}", OWNER, {}),
    (f"POST {SESSION}/iterations", OWNER, {"json": {"from": FIRST, "marks": MORE_RETURN}}),
    (f"GET {SESSION}/iterations", READERS, {}),
    (f"PUT {SESSION}/decision", OWNER, json(iteration=0, candidate=1)),
    (f"PUT {SESSION}/shortlist", OWNER, json(**FIRST)),
    (f"DELETE {SESSION}/shortlist", OWNER, AT_FIRST),
    (f"GET {SESSION}/drag-path", READERS, AT_FIRST),
    (f"GET {SESSION}/trade-offs", READERS, {}),
    (f"GET {SESSION}/frontier", READERS, {"params": {"points": 4}}),
    (f"GET {SESSION}/frontier.csv", READERS, {}),
    (f"GET {SESSION}/frontier.xlsx", READERS, {}),
    (f"GET {SESSION}/weights.csv", READERS, {}),
    (f"GET {SESSION}/weights.xlsx", READERS, {}),
    (f"GET {SESSION}/report.html", READERS, {}),
    (f"POST {SESSION}/report.html", READERS, json(cash=1000)),
    (f"POST {SESSION}/carry", READERS, json(holdings={"A1": 1})),
    (f"GET {SESSION}/changes", READERS, {}),
    (f"GET {SESSION}/export", READERS, {}),
    (f"POST {SESSION}/shares", OWNER, lambda s, _: json(username=s.viewer.name)),
    (f"GET {SESSION}/shares", OWNER, {}),
    (f"DELETE {SESSION}/shares/{{user_id}}", OWNER, {}),
    ("POST /jobs", USERS, lambda s, _: json(kind="resample", problem=s.problem)),
    ("POST /jobs", READERS, lambda s, _: json(kind="resample", session=s.session)),
    ("POST /jobs", ANALYSTS, lambda s, _: json(kind="frontier", problem=s.problem)),
    ("POST /jobs", ANALYSTS, lambda s, _: json(kind="comparison", problem=s.problem)),
    ("POST /jobs", ANALYSTS, lambda s, _: json(kind="posterior", problem=s.problem)),
    ("GET /jobs", USERS, {}),
    ("GET /jobs/{job_id}", PRIVATE, {}),
    ("DELETE /jobs/{job_id}", PRIVATE, {}),
]


def shared_and_decided(scene, **fields):
    session = start(scene.owner, scene.problem, **fields)
    answer(scene.owner.put(f"/sessions/{session['id']}/decision", json=FIRST))
    share(scene.owner, session, scene.viewer)
    return session["id"]


@pytest.fixture(scope="module")
def scene(api, site, problem):
    with client(site) as visitor:
        scene = SimpleNamespace(nobody=Person(visitor, {}), dataset=problem)
        scene.problem = problem | {"objectives": ["variance", "return", "illiquidity"]}
        for name in CALLERS[1:]:
            role = {"analyst": "analyst", "admin": "admin", "disabled": "admin"}.get(name, "investor")
            setattr(scene, name, person(api, visitor, role))
        answer(api.patch(f"/users/{scene.disabled.id}", json={"disabled": True}))
        scene.disabled = Person(visitor, scene.disabled.headers)
        scene.session = shared_and_decided(scene, forked_from=shared_and_decided(scene))
        scene.file = answer(scene.owner.get(f"/sessions/{scene.session}/export"))
        yield scene


def cancelled(caller, job):
    """So that no worker writes while a later test counts rows."""
    return answer(caller.delete(f"/jobs/{job['id']}"))["id"]


def address(route, scene):
    """With the owner's objects. What a route deletes is made for it."""
    method, path = route.split()
    spare, owner = method == "DELETE", scene.owner
    job = partial(owner.post, "/jobs", json={"kind": "resample", "session": scene.session})
    makers = {
        "session_id": lambda: shared_and_decided(scene) if spare else scene.session,
        "dataset_id": lambda: upload(scene.admin, files(*market()))["id"],
        "job_id": lambda: cancelled(owner, answer(job(), 202)),
        "token_id": lambda: owner.script().id,
        "user_id": lambda: scene.investor.id,
        "name": lambda: answer(owner.get("/samples"))["items"][0]["name"],
    }
    return path.format_map({name: make() for name, make in makers.items() if f"{{{name}}}" in path})


@pytest.fixture(scope="module")
def documented(api, site):
    """The full address of each route, without its path."""
    paths = answer(api.get(f"{site}/openapi.json"))["paths"]
    return {
        f"{method.upper()} {path.removeprefix('/api/v1')}": site + "/api/v1" * path.startswith("/api/v1")
        for path, methods in paths.items()
        for method in methods
    }


def test_the_table_has_exactly_the_routes_that_exist(documented):
    assert {route for route, _, _ in TABLE} == set(documented)


@pytest.mark.parametrize(("route", "statuses", "options"), TABLE, ids=[row[0] for row in TABLE])
def test_who_may_use_a_route(scene, documented, nothing_stored, monkeypatch, route, statuses, options):
    monkeypatch.setattr("steerfolio.market.yahoo.fetch_tickers", lambda **_: Fetched((), ()))
    url, expected = documented[route] + address(route, scene), dict(zip(CALLERS, statuses, strict=True))

    def ask(name):
        caller = getattr(scene, name)
        return caller.request(
            route.split()[0], url, **options(scene, caller) if callable(options) else options
        )

    with nothing_stored():
        for name in (name for name in CALLERS if expected[name] != OK):
            refusal(ask(name), expected[name])
    for name in (name for name in CALLERS if expected[name] == OK):
        response = ask(name)
        assert response.is_success, (name, response.text)
        if route == "POST /jobs":
            cancelled(getattr(scene, name), response.json())


def test_a_list_holds_nothing_of_anyone_else(scene, api):
    answer(scene.owner.get(address("GET /jobs/{job_id}", scene)))
    scene.owner.script()
    admin = person(api, scene.nobody.client, "admin")
    for path in ("/sessions", "/sessions?shared=true", "/jobs", f"/jobs?session={scene.session}", "/tokens"):
        assert answer(admin.get(path)) == {"items": [], "total": 0}


def test_someone_elses_object_is_refused_in_the_words_for_one_that_never_was(scene):
    for route in (f"GET {SESSION}", "GET /jobs/{job_id}", "DELETE /tokens/{token_id}"):
        method, path, unknown = route.split()[0], address(route, scene), str(uuid4())
        known = path.rpartition("/")[2]
        theirs, nobodys = (scene.admin.request(method, path.replace(known, id)) for id in (known, unknown))
        assert theirs.text.replace(known, unknown) == nobodys.text
