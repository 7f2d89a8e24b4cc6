"""No request gets a 500, or an answer that the OpenAPI document does not describe.

Requests go to both databases. STEERFOLIO_TEST_EXAMPLES sets how many Schemathesis makes for a route, and
with it the share of extreme values that is tried: 200 tries them all.
"""

import json
import os
from contextlib import ExitStack, contextmanager
from functools import reduce
from operator import getitem
from random import Random
from types import SimpleNamespace
from unittest.mock import patch
from urllib.parse import quote
from uuid import UUID

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from steerfolio.api.routes.operations import PROBES
from steerfolio.services.install import open_install
from steerfolio.settings import Settings
from tests.api.conftest import TOKEN, client, listening
from tests.api.good_requests import good_requests
from tests.api.helpers import FIRST, answer, files, market, refusal, start, step, upload
from tests.api.people import PASSWORD, quick_hashes  # noqa: F401
from tests.store.databases import BOTH, empty_database, postgresql_answers

EXAMPLES = int(os.environ.get("STEERFOLIO_TEST_EXAMPLES", "3"))
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
JSON = {"Content-Type": "application/json"}
UNSTORABLE = [
    "NaN",
    "Infinity",
    "-1e999",
    '"a\\u0000b"',
    '"\\ud800"',
    "[" * 40 + "]" * 40,
    '{"a":' * 5000 + "1" + "}" * 5000,
]
EXTREMES = {
    float: ["0", "-1", "1", "5e-324", "1e-300", "1e-12", "1e12", "1e150", "1.7e308", "-1.7e308", "null"],
    int: ["0", "-1", "1", "1000000000", str(10**30), "null"],
    str: [
        '""',
        '" "',
        '"0001-01-01"',
        '"9999-12-31"',
        '"A2"',
        '"return"',
        '"max:"',
        '"%s{0}\\u202e"',
        "null",
    ],
}


@contextmanager
def stage(folder, kind):
    """An install of its own, with one object of each kind. It runs no job, and asks Yahoo for nothing."""
    with ExitStack() as stack:
        url = stack.enter_context(empty_database(folder, kind))
        limits = Settings(database_url=url, admin_token=TOKEN, max_solve_seconds=2, max_jobs_per_user=10**6)
        stack.enter_context(patch("steerfolio.market.yahoo._history", return_value=None))
        site = stack.enter_context(
            listening(stack.enter_context(open_install(limits)), limits, lifespan="off")
        )
        api = stack.enter_context(client(site, headers={"Authorization": f"Bearer {TOKEN}"}))
        problem = {"dataset": upload(api, files(*market()))["id"]}
        session = start(api, problem)["id"]
        answer(step(api, {"id": session}), 201)
        answer(api.put(f"/sessions/{session}/decision", json=FIRST))
        user = {"username": "ada", "password": PASSWORD, "role": "investor"}
        ids = {
            "dataset_id": problem["dataset"],
            "session_id": session,
            "user_id": answer(api.post("/users", json=user), 201)["id"],
            "job_id": answer(api.post("/jobs", json={"kind": "resample", "session": session}), 202)["id"],
        }
        exported = answer(api.get(f"/sessions/{session}/export"))
        yield SimpleNamespace(site=site, api=api, ids=ids, problem=problem, exported=exported)


@pytest.fixture(scope="module")
def stages(tmp_path_factory):
    with ExitStack() as stack:
        kinds = BOTH if postgresql_answers() else BOTH[:1]
        yield [stack.enter_context(stage(tmp_path_factory.mktemp("fuzz"), kind)) for kind in kinds]


@pytest.fixture(scope="module")
def schema(stages):
    return schemathesis.openapi.from_dict(answer(stages[0].api.get(f"{stages[0].site}/openapi.json")))


def leaves(value, place=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, (*place, key))
    else:
        yield place, value


def replaced(body, place, text):
    """The body as JSON, with other JSON text in one place."""
    copy = json.loads(json.dumps(body))
    reduce(getitem, place[:-1], copy)[place[-1]] = "<here>"
    return json.dumps(copy).replace('"<here>"', text)


def send(stage, schema, route, content):
    method, path = route.split()
    response = stage.api.request(method, path.format(**stage.ids), content=content, headers=JSON)
    stage.api.cookies.clear()
    operation = schema[f"/api/v1{path}"][method]
    operation.Case(path_parameters=stage.ids).validate_response(response, CHECKS)
    return response


def requests_for(stage):
    return good_requests(stage.ids, stage.exported)


def test_the_good_requests_succeed(stages, schema):
    """It comes first, as the others may change the user and the decision."""
    for route, body in requests_for(stages[0]):
        response = send(stages[0], schema, route, json.dumps(body))
        assert response.is_success, (route, body, response.text)


def test_what_cannot_be_stored_gets_422_in_any_request(stages, schema):
    for stage in stages:
        for turn, (route, body) in enumerate(dict(requests_for(stage)).items()):
            places = [place for place, _ in leaves(body)]
            for offset, text in enumerate(UNSTORABLE):
                refusal(
                    send(stage, schema, route, replaced(body, places[(turn + offset) % len(places)], text))
                )
        for key in ('"a\\u0000b"', '"\\udc00"'):
            body = json.dumps({"problem": stage.problem | {"holdings": {"<here>": 1}}})
            assert "NUL" in refusal(send(stage, schema, "POST /sessions", body.replace('"<here>"', key)))


def test_an_extreme_value_in_a_good_request_is_answered_or_refused(stages, schema, subtests):
    changes = [
        (stage, route, body, place, text)
        for stage in stages
        for route, body in requests_for(stage)
        for place, value in leaves(body)
        for text in EXTREMES.get(type(value), ())
    ]
    for stage, route, body, place, text in Random(0).sample(changes, min(40 * EXAMPLES, len(changes))):
        with subtests.test(f"{route} {place} {text[:20]}"):
            send(stage, schema, route, replaced(body, place, text))
    for stage in stages:
        for route in ("GET /sessions", "GET /sessions/{session_id}/iterations", "GET /jobs", "GET /audit"):
            answer(send(stage, schema, route, None))


@pytest.mark.parametrize("text", ["a\x00b", "\ud800"])
def test_unstorable_text_outside_json_is_refused(stages, text):
    raw = text.encode(errors="surrogatepass")
    for stage in stages:
        query = f"/sessions/{stage.ids['session_id']}/drag-path?objective={quote(raw)}"
        refusal(stage.api.get(query))
        refusal(stage.api.get(f"/samples/{quote(raw)}"), 404)
        options = json.dumps({"exclude": [text]})
        for form in (
            {"name": "a\x00b"},
            {"name": "x", "options": options},
            {"name": "x", "options": "[" * 5000},
        ):
            refusal(stage.api.post("/datasets", data=form, files=files(*market())))


@pytest.mark.parametrize("name", ["a\x00b", "'); DROP TABLE users;--", '"\\u0000%s{0}\u202e😀'])
def test_a_hostile_name_in_a_file_is_refused_or_can_be_used(stages, name):
    prices, volumes = (table.rename(columns={"A7": name}) for table in market())
    for stage in stages:
        response = stage.api.post("/datasets", data={"name": "Hostile"}, files=files(prices, volumes))
        if "\x00" in name:
            refusal(response, 422, "bad_data")
            continue
        session = start(
            stage.api, {"dataset": answer(response, 201)["id"], "assets": ["A0", name]}, name=name
        )
        answer(stage.api.put(f"/sessions/{session['id']}/decision", json=FIRST))
        stored = answer(stage.api.get(f"/sessions/{session['id']}/export"))
        assert (stored["name"], stored["problem"]["assets"]) == (name, ["A0", name])
        for file in ("weights.csv", "weights.xlsx", "report.html"):
            assert stage.api.get(f"/sessions/{session['id']}/{file}").status_code == 200


def with_real_ids(value, ids, key=None):
    """An invented id would end nearly every request at 404."""
    if isinstance(value, dict):
        return {name: with_real_ids(item, ids, name) for name, item in value.items()}
    name = {"dataset": "dataset_id", "session": "session_id", "forked_from": "session_id"}.get(key, key)
    try:
        return ids[name] if name in ids and UUID(value) else value
    except (AttributeError, TypeError, ValueError):
        return value


def try_generated(operation, mode, stages, connection):
    # The session is the one thing that other routes would miss.
    spared = operation.label == "DELETE /api/v1/sessions/{session_id}"
    # With real ids, a route that takes nothing else would get the same request each time.
    examples = EXAMPLES if operation.body or operation.query or "{name}" in operation.path else 1

    @settings(max_examples=examples, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(operation.as_strategy(generation_mode=mode))
    def send(case):
        for stage in stages:
            case.path_parameters = with_real_ids(case.path_parameters, {} if spared else stage.ids)
            case.body = with_real_ids(case.body, stage.ids)
            case.call_and_validate(stage.site, connection, {"Authorization": f"Bearer {TOKEN}"}, CHECKS)

    send()


@pytest.mark.parametrize("mode", list(GenerationMode))
def test_schemathesis_finds_nothing(stages, schema, subtests, mode):
    with requests.Session() as connection:
        connection.trust_env = False
        for operation in (result.ok() for result in schema.get_all_operations()):
            # A probe takes no input that could be made wrong.
            if mode.is_positive or operation.path not in PROBES:
                with subtests.test(operation.label):
                    try_generated(operation, mode, stages, connection)
