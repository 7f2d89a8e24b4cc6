import json
from uuid import UUID

import pytest
from typer.testing import CliRunner

from steerfolio.cli import app
from steerfolio.services.schemas.accounts import User
from tests.api.helpers import FIRST, answer, files, market, refusal, start, step, upload
from tests.jobs.waiting import ended, job_when

QUICK = {"particles": 128, "groups": 2, "seed": 3}
FEW = {"objectives": ["mad", "return"], "assets": ["A0", "A2", "A5", "A7"], "constraints": {"max_assets": 2}}


def queue(api, kind, options=None, **fields):
    return api.post("/jobs", json={"kind": kind, "options": options or {}, **fields})


def finished(api, response):
    job_id = answer(response, 202)["id"]
    return job_when(lambda: answer(api.get(f"/jobs/{job_id}")), ended)


@pytest.mark.one_database
def test_a_posterior_is_the_same_over_rest_and_from_the_command_line(api, problem, tmp_path):
    response = queue(api, "posterior", QUICK, problem=problem)
    queued = answer(response, 202)
    assert [queued[name] for name in ("state", "progress", "result")] == ["queued", 0, None]
    job = finished(api, response)
    assert [job[name] for name in ("state", "progress", "partial", "error")] == ["done", 1, False, None]
    assert (job["options"]["sampler"], job["parts"]) == ("smc", {"total": 2, "done": 2, "combined": 2})
    assert sum(weight["mean"] for weight in job["result"]["alpha"].values()) == pytest.approx(1)
    assert answer(api.get(f"/jobs/{job['id']}?result=false")) == job | {"result": None}
    assert answer(api.delete(f"/jobs/{job['id']}")) == job

    paths = [tmp_path / "prices.csv", tmp_path / "volumes.csv"]
    for path, table in zip(paths, market(), strict=True):
        table.to_csv(path)
    printed = CliRunner().invoke(
        app, ["study", "posterior", *map(str, paths), "--options", json.dumps(QUICK)]
    )
    assert json.loads(printed.stdout) == job["result"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["survey"], "Choose from: frontier"),
        (["comparison", "--options", '{"runs": 101}'], "runs is 101"),
        (["frontier", "--problem", '{"objective": []}'], "--problem.objective"),
    ],
)
def test_the_command_line_refuses_with_the_cause(tmp_path, arguments, cause):
    market()[0].to_csv(tmp_path / "prices.csv")
    printed = CliRunner().invoke(app, ["study", *arguments, str(tmp_path / "prices.csv")])
    assert (printed.exit_code, printed.stdout) == (1, "")
    assert cause in printed.stderr


def test_a_frontier_job_gives_the_frontier_of_the_route_and_outlives_its_dataset(api):
    problem = {"dataset": upload(api, files(*market()))["id"]}
    direct = answer(api.post("/frontier", json={"problem": problem, "points": 8}))
    job = finished(api, queue(api, "frontier", {"points": 8}, problem=problem))
    assert (job["result"]["portfolios"], job["result"]["triangles"]) == (
        direct["portfolios"],
        direct["triangles"],
    )
    assert api.delete(f"/datasets/{problem['dataset']}").status_code == 204
    assert answer(api.get(f"/jobs/{job['id']}")) == job


@pytest.mark.parametrize(
    ("kind", "options", "fields", "cause"),
    [
        ("comparison", {"evaluations": 10**9}, {}, "evaluations is 1,000,000,000"),
        ("comparison", {"evaluations": 10**6, "runs": 50}, {}, "in all"),
        ("comparison", {"runs": True}, {}, "options.runs"),
        ("comparison", {"run": 2}, {}, "no such field"),
        ("comparison", {}, {"time_limit": 10**6}, "time_limit"),
        ("comparison", {}, {"problem": None}, "either a problem or a session"),
        ("posterior", {"particles": 2**30}, {}, "particles is"),
        ("posterior", {"alpha": {"return": "1"}}, {}, "options.alpha.return"),
        ("posterior", {"alpha": {"beta": 1}}, {}, "beta"),
        ("frontier", {"method": "annealing"}, {}, "options.method"),
        ("exact", {"seconds": 10**5}, {}, "time limit"),
        ("exact", {"method": {"name": "asf", "q": 9}}, {}, "q is 9"),
        ("exact", {"from": FIRST}, {}, "Give session"),
        ("survey", {}, {}, "'posterior'"),
    ],
)
def test_bad_requests_are_refused_before_anything_is_queued(
    api, problem, nothing_stored, kind, options, fields, cause
):
    with nothing_stored():
        assert cause in refusal(queue(api, kind, options, **{"problem": problem} | fields))


def test_studies_are_for_analysts_and_jobs_for_their_owners(api, new_user, problem, nothing_stored):
    investor, analyst = new_user(), new_user("analyst")
    with nothing_stored():
        for kind in ("frontier", "comparison", "posterior"):
            refusal(queue(investor, kind, problem=problem), 403, "forbidden")
    refusal(queue(analyst, "exact", session=start(investor, problem)["id"]), 404)
    first = finished(investor, queue(investor, "exact", problem=problem))
    assert first["result"]["portfolio"]["status"] == "optimal"
    second = finished(analyst, queue(analyst, "frontier", {"points": 3}, problem=problem))
    for stranger in (analyst, api):
        for method in ("GET", "DELETE"):
            refusal(stranger.request(method, f"/jobs/{first['id']}"), 404, "not_found")
    listed = answer(analyst.get("/jobs"))
    assert (listed["total"], listed["items"][0]["id"]) == (1, second["id"])
    assert "result" not in listed["items"][0]
    assert answer(analyst.get("/jobs?kind=exact"))["total"] == 0
    answer(analyst.delete(f"/jobs/{second['id']}?forget=true"))
    refusal(analyst.get(f"/jobs/{second['id']}"), 404)


def test_a_running_job_holds_its_dataset_until_it_is_cancelled(api):
    dataset = upload(api, files(*market()))["id"]
    job = answer(queue(api, "comparison", {"runs": 100}, problem={"dataset": dataset}), 202)
    assert "job runs on it" in refusal(api.delete(f"/datasets/{dataset}"), 409)
    assert answer(api.delete(f"/jobs/{job['id']}"))["state"] == "cancelled"
    assert api.delete(f"/datasets/{dataset}").status_code == 204


def test_a_backtest_takes_the_sessions_decision_unless_told_otherwise(api, session):
    candidate = answer(step(api, session), 201)["candidates"][1]
    answer(api.put(f"/sessions/{session['id']}/decision", json={"iteration": 1, "candidate": 1}))
    for given, taken in [({}, (2, candidate["portfolio"]["weights"])), ({"q": 3}, (3, None))]:
        job = finished(api, queue(api, "backtest", given, session=session["id"]))
        assert (job["state"], job["options"]["q"], job["options"]["weights"]) == ("done", *taken)


def test_a_candidate_is_solved_exactly_on_its_sessions_terms(api, install, problem):
    session = start(api, problem | FEW)
    candidates = answer(step(api, session, marks={"return": "improve", "mad": "impair"}), 201)["candidates"]
    options = {"from": {"iteration": 1, "candidate": 1}}
    job = finished(api, queue(api, "exact", options, session=session["id"]))
    found, parent = job["result"]["portfolio"], session["iterations"][0]["candidates"][0]["portfolio"]
    assert job["result"]["searched"] == candidates[1]["portfolio"]
    assert (found["status"], len(found["weights"]) <= 2) == ("optimal", True)
    assert found["values"]["return"] > parent["values"]["return"]

    user, session_id = User(**answer(api.get("/me"))), UUID(session["id"])
    assert str(install.jobs.latest(user, session_id, "exact", options).id) == job["id"]
    assert install.jobs.latest(user, session_id, "exact", {"from": FIRST}) is None
    assert [item["id"] for item in answer(api.get(f"/jobs?session={session_id}"))["items"]] == [job["id"]]
    assert "no iteration 7" in refusal(
        queue(api, "exact", {"from": FIRST | {"iteration": 7}}, session=session["id"])
    )
    assert api.delete(f"/sessions/{session_id}").status_code == 204
    assert answer(api.get(f"/jobs/{job['id']}")) == job | {"session": None}
