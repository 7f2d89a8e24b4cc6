import json
from uuid import uuid4

import pytest
from sqlalchemy.exc import OperationalError

from steerfolio.errors import SolverError
from tests.api.helpers import FIRST, MORE_RETURN, answer, files, market, refusal, start, step, upload

JSON = {"Content-Type": "application/json"}


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"marks": dict.fromkeys(MORE_RETURN, "impair")}, "improve"),
        ({"marks": dict.fromkeys(MORE_RETURN, "improve")}, "impair"),
        ({"marks": {"return": "improve", "variance": "keep", "illiquidity": "keep"}}, "impair"),
        ({"marks": {}}, "improve"),
        ({"marks": MORE_RETURN | {"luck": "improve"}}, "luck"),
        ({"marks": MORE_RETURN | {"return": "double"}}, "marks.return"),
        ({"marks": None}, "either marks or a method"),
        ({"marks": MORE_RETURN, "method": {"name": "asf"}}, "either marks or a method"),
        ({"method": {"name": "asf"}, "step": 2}, "go with marks"),
        ({"method": {"name": "asf", "q": 4}}, "q"),
        ({"method": {"name": "guess"}}, "weighted_sum"),
        ({"step": 1}, "above 1"),
        ({"rule": "fast"}, "anchored"),
        ({"levels": {"luck": 1}}, "luck"),
        ({"from": {"iteration": 1, "candidate": 0}}, "no iteration 1"),
        ({"from": {"iteration": 0, "candidate": 3}}, "no candidate 3"),
        ({"from": {"iteration": 0, "candidate": -1}}, "from.candidate"),
        ({"from": {"iteration": 10**30, "candidate": 0}}, "from.iteration"),
        ({"origin": FIRST}, "no such field"),
    ],
)
def test_a_bad_step_is_refused_with_its_cause(api, session, nothing_stored, fields, cause):
    with nothing_stored():
        assert cause in refusal(step(api, session, **fields), 422, "bad_request")
    assert answer(step(api, session), 201)["number"] == 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"objectives": ["variance", "luck"]}, "luck"),
        ({"objectives": ["variance"]}, "2 to 8"),
        ({"constraints": {"max_weight": 0.1}}, "10%"),
        ({"constraints": {"max_weight": True}}, "problem.constraints.max_weight"),
        ({"constraints": {"max_wieght": 0.5}}, "problem.constraints.max_wieght"),
        (
            {"constraints": {"groups": [{"name": "Core", "assets": ["A0"], "min": 0.3}], "max_weight": 0.2}},
            "Core",
        ),
        ({"assets": ["A0", "ZZZ"]}, "ZZZ"),
        ({"holdings": {"A0": 0.7, "A1": 0.7}}, "1.4"),
        ({"horizon": 500}, "return"),
        ({"start": "yesterday"}, "problem.start"),
        ({"dataset": "demo"}, "problem.dataset"),
    ],
)
def test_a_bad_problem_is_refused_on_every_route(api, problem, nothing_stored, changes, cause):
    with nothing_stored():
        for path, rest in {"/solve": {"method": {"name": "asf"}}, "/frontier": {}, "/sessions": {}}.items():
            assert cause in refusal(api.post(path, json={"problem": problem | changes, **rest}))


def test_liquidity_needs_volumes(api, nothing_stored):
    problem = {"dataset": upload(api, files(market()[0]))["id"]}
    with nothing_stored():
        assert "volume" in refusal(api.post("/sessions", json={"problem": problem}))
    assert (
        len(start(api, problem | {"objectives": ["variance", "return"]})["iterations"][0]["candidates"]) == 2
    )


def test_an_unreachable_limit_is_infeasible(api, session, nothing_stored):
    method = {"name": "bounded", "optimize": "variance", "limits": {"return": 1}}
    with nothing_stored():
        refusal(step(api, session, method=method), 422, "infeasible")


def test_a_failed_solve_is_not_stored_and_does_not_use_up_its_key(
    api, session, problem, nothing_stored, monkeypatch
):
    def fail(*_):
        raise SolverError("The solver gave up.")

    key = {"Idempotency-Key": "again"}
    with nothing_stored(), monkeypatch.context() as patch:
        patch.setattr("steerfolio.services.steering.steer", fail)
        patch.setattr("steerfolio.services.sessions.first_step", fail)
        refusal(step(api, session, key), 422, "solver_failure")
        refusal(api.post("/sessions", json={"problem": problem}), 422, "solver_failure")
    assert answer(step(api, session, key), 201)["number"] == 1


@pytest.mark.parametrize(
    "text", ["NaN", "Infinity", "-Infinity", "1e999", "9" * 400, '"0.9"', "[" * 5000 + "]" * 5000]
)
def test_what_is_not_a_finite_number_is_refused(api, problem, text):
    body = json.dumps({"problem": problem, "method": {"name": "asf", "emphasis": {"return": "?"}}})
    refusal(api.post("/solve", content=body.replace('"?"', text), headers=JSON), 422, "bad_request")


@pytest.mark.parametrize("content", [b"", b"{", b"[]", b"null", b"\xff\xfe\xfd", b'{"\\ud800": 1}'])
def test_a_body_that_is_no_request_is_refused(api, content):
    refusal(api.post("/sessions", content=content, headers=JSON), 422, "bad_request")


def test_a_missing_content_type_is_named(api, problem):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert "Content-Type" in refusal(
        api.post("/sessions", content=json.dumps({"problem": problem}), headers=form)
    )


@pytest.mark.parametrize("name", ["", "  ", "a\x00b", "two\nlines", "x" * 201, "\ud800"])
def test_a_name_is_one_short_line(api, problem, name):
    assert "name" in refusal(
        api.post("/sessions", content=json.dumps({"problem": problem, "name": name}), headers=JSON)
    )


@pytest.mark.parametrize("query", ["limit=0", "limit=1001", "offset=-1", f"offset={10**30}", "limt=5"])
def test_bad_paging_is_refused(api, query):
    assert query.partition("=")[0] in refusal(api.get(f"/sessions?{query}"))


def test_what_does_not_exist_is_404(api):
    for path in (f"/sessions/{uuid4()}", "/sessions/x", f"/datasets/{uuid4()}", "/samples/x", "/nothing"):
        refusal(api.get(path), 404, "not_found")
    refusal(api.post("/sessions", json={"problem": {"dataset": str(uuid4())}}), 404, "not_found")
    refusal(api.get("/solve"), 405, "method_not_allowed")


@pytest.mark.parametrize(
    ("error", "status"), [(OperationalError("", {}, OSError("secret")), 503), (KeyError("secret"), 500)]
)
def test_a_fault_is_a_problem_document_that_gives_nothing_away(new_user, monkeypatch, error, status):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("steerfolio.store.sessions.page", fail)
    assert "secret" not in refusal(new_user().get("/sessions"), status)
