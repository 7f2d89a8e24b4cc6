import csv
import io
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, current_thread

import pytest
from sqlalchemy import event
from sqlalchemy.engine import Engine

from steerfolio.methods import steering as core
from steerfolio.services import steering
from steerfolio.services.schemas.problems import ProblemIn
from tests.api.helpers import FIRST, MORE_RETURN, answer, files, market, refusal, start, step, upload

LESS_RISK = {"return": "impair", "variance": "improve", "illiquidity": "impair"}


def at(iteration, candidate=0):
    return {"from": {"iteration": iteration, "candidate": candidate}}


def values(iteration, candidate=0):
    return iteration["candidates"][candidate]["portfolio"]["values"]


def test_a_session_starts_with_a_candidate_for_each_q(api, session, problem):
    (first,) = session["iterations"]
    assert [first[name] for name in ("number", "parent", "marks")] == [0, None, None]
    assert [candidate["q"] for candidate in first["candidates"]] == [1, 2, 3]
    assert set(first["lambda"]) == set(session["ideal"]) == set(session["nadir"]) == set(MORE_RETURN)
    assert (session["decision"], session["name"], session["problem"]["horizon"]) == (None, "Market", 1)
    assert session["window"] == {"start": "2021-01-05", "end": "2021-06-18", "returns": 119}
    assert answer(api.get(f"/sessions/{session['id']}")) == session


def test_comparisons_are_computed_from_the_invested_part(api, problem):
    session = start(api, problem | {"holdings": {"A0": 0.2, "A1": 0.2}})
    returns = market()[0].pct_change().dropna()
    assert session["equal_weight"]["values"]["variance"] == pytest.approx(returns.mean(axis=1).var())
    assert session["holdings"]["values"]["variance"] == pytest.approx(
        returns[["A0", "A1"]].mean(axis=1).var()
    )


def test_steps_branch_and_read_back_as_they_were_answered(api, session):
    one = answer(step(api, session), 201)
    two = answer(step(api, session, **at(1, 2), marks=LESS_RISK, step=2, rule="plain"), 201)
    three = answer(step(api, session, **at(0, 1), method={"name": "weighted_sum"}), 201)
    assert values(one)["return"] > values(session["iterations"][0])["return"]
    assert "Return rose" in one["candidates"][0]["sentence"]
    assert [(made["number"], made["parent"]) for made in (one, two, three)] == [(1, 0), (2, 1), (3, 0)]
    assert (two["from"], two["marks"], two["step"], two["rule"]) == (at(1, 2)["from"], LESS_RISK, 2, "plain")
    assert (three["marks"], three["method"]["name"], len(three["candidates"])) == (None, "weighted_sum", 1)
    address = f"/sessions/{session['id']}"
    assert answer(api.get(address))["iterations"] == [*session["iterations"], one, two, three]
    assert answer(api.get(f"{address}/iterations?limit=2&offset=1")) == {"items": [one, two], "total": 4}
    assert answer(api.get(f"{address}/iterations?offset=9")) == {"items": [], "total": 4}


def test_stored_steps_steer_as_the_core_does_in_memory(api, install, problem, session):
    """The step size adapts along the branch, so a wrong or reordered trail would show."""
    landscape = install.solving.landscape(ProblemIn(**problem))
    last = core.first_step(landscape)
    trail, parent = [core.Footprint(None, last.emphasis, last.steps)], 0
    for marks in (MORE_RETURN, LESS_RISK, MORE_RETURN, MORE_RETURN, LESS_RISK):
        answer(step(api, session, **at(parent), marks=LESS_RISK, step=3), 201)
        stored = answer(step(api, session, **at(parent, 1), marks=marks), 201)
        last = core.steer(landscape, last.candidates[1].portfolio, core.Wish(marks), trail)
        trail, parent = [*trail, core.Footprint(marks, last.emphasis, last.steps)], stored["number"]
        assert stored["lambda"] == pytest.approx(last.weights, rel=1e-6)
        assert values(stored) == pytest.approx(last.candidates[0].portfolio.values, rel=1e-6, abs=0)


def test_identical_candidates_name_the_first(api, problem):
    session = start(api, problem | {"constraints": {"max_weight": 0.125}})
    assert [candidate["same_as"] for candidate in session["iterations"][0]["candidates"]] == [None, 0, 0]
    assert answer(step(api, session), 201)["message"]


def test_a_repeated_key_returns_the_first_answer_in_its_own_session(api, session, problem, nothing_stored):
    key = {"Idempotency-Key": "click-1"}
    first = answer(step(api, session, key), 201)
    with nothing_stored():
        assert answer(step(api, session, key), 201) == first
        assert answer(step(api, session, key, marks=LESS_RISK), 201) == first
    assert answer(step(api, start(api, problem), key, marks=LESS_RISK), 201)["marks"] == LESS_RISK


@pytest.mark.parametrize(
    ("headers", "numbers"), [(None, [1, 2, 3, 4, 5, 6]), ({"Idempotency-Key": "k"}, [1] * 6)]
)
def test_steps_that_solve_at_the_same_time_are_numbered_safely(api, session, monkeypatch, headers, numbers):
    together = Barrier(6, timeout=60)

    def steer_then_wait(*arguments):
        result = core.steer(*arguments)
        together.wait()
        return result

    monkeypatch.setattr(steering, "steer", steer_then_wait)
    with ThreadPoolExecutor(6) as pool:
        made = list(pool.map(lambda _: answer(step(api, session, headers), 201), range(6)))
    assert sorted(iteration["number"] for iteration in made) == numbers
    assert len(answer(api.get(f"/sessions/{session['id']}"))["iterations"]) == 1 + max(numbers)


def test_a_late_step_asks_no_more_of_the_database_than_an_early_one(api, session):
    counts = []

    def count(*_):
        # Requests run on AnyIO's threads. The queue of jobs polls on one of its own.
        counts[-1] += current_thread().name.startswith("AnyIO")

    event.listen(Engine, "before_cursor_execute", count)
    try:
        for number in range(25):
            counts.append(0)
            answer(step(api, session, **at(number), marks=(MORE_RETURN, LESS_RISK)[number % 2]), 201)
    finally:
        event.remove(Engine, "before_cursor_execute", count)
    assert 0 < min(counts) == max(counts) <= 7


def test_a_session_deleted_during_the_solve_is_404(api, session, monkeypatch):
    def delete_then_steer(*arguments):
        api.delete(f"/sessions/{session['id']}")
        return core.steer(*arguments)

    monkeypatch.setattr(steering, "steer", delete_then_steer)
    refusal(step(api, session), 404, "not_found")


def test_a_full_session_says_so(api, session, monkeypatch):
    monkeypatch.setattr(steering, "MOST_ITERATIONS", 2)
    answer(step(api, session), 201)
    assert "new session" in refusal(step(api, session), 409, "conflict")


def test_the_latest_decision_stands_and_downloads(api, session):
    address, chosen = f"/sessions/{session['id']}", {"iteration": 1, "candidate": 2}
    assert "no decision" in refusal(api.get(f"{address}/weights.csv"), 409)
    assert "no iteration 1" in refusal(api.put(f"{address}/decision", json=chosen))
    weights = answer(step(api, session), 201)["candidates"][2]["portfolio"]["weights"]
    for place in (FIRST, chosen):
        assert answer(api.put(f"{address}/decision", json=place))["decision"] == place
    download = api.get(f"{address}/weights.csv")
    assert {
        row["asset"]: float(row["weight"]) for row in csv.DictReader(io.StringIO(download.text))
    } == weights
    assert api.get(f"{address}/weights.csv", params=FIRST).text != download.text
    assert "both" in refusal(api.get(f"{address}/weights.csv?iteration=0"))


def test_names_stay_text_in_the_download_and_its_header(api):
    names = "asset,name,sector\n" + "".join(f"A{index},=cmd{index},<b>Tech</b>\n" for index in range(8))
    dataset = upload(api, files(*market(), attributes=names))
    session = start(api, {"dataset": dataset["id"]}, name='Ä"; x=/..')
    assert session["assets"]["A0"] == {"name": "=cmd0", "sector": "<b>Tech</b>"}
    download = api.get(f"/sessions/{session['id']}/weights.csv", params=FIRST)
    assert {row["name"][:5] for row in csv.DictReader(io.StringIO(download.text))} == {"'=cmd"}
    assert download.headers["content-disposition"] == (
        "attachment; filename=\"___ x__.. weights.csv\"; filename*=UTF-8''%C3%84_%3B%20x%3D_..%20weights.csv"
    )


def test_the_list_holds_summaries_with_the_last_used_first(new_user, problem):
    user = new_user()
    sessions = [start(user, problem, name=name) for name in "abc"]
    answer(step(user, sessions[0]), 201)
    answer(user.patch(f"/sessions/{sessions[2]['id']}", json={"name": "renamed"}))
    page = answer(user.get("/sessions?limit=2"))
    assert [(item["name"], item["iteration_count"]) for item in page["items"]] == [("a", 2), ("renamed", 1)]
    assert page["total"] == 3
    assert not {"iterations", "assets"} & {*page["items"][0], *page["items"][0]["dataset"]}


def test_a_fork_keeps_the_old_session_and_outlives_it(api, session):
    changed = session["problem"] | {"objectives": ["cvar", "return"]}
    fork = start(api, changed, forked_from=session["id"])
    assert (fork["forked_from"], fork["problem"]) == (session["id"], changed)
    assert answer(api.get(f"/sessions/{session['id']}")) == session
    assert api.delete(f"/sessions/{session['id']}").status_code == 204
    assert answer(api.get(f"/sessions/{fork['id']}")) == fork | {"forked_from": None}


def test_deleting_a_session_leaves_none_of_its_history(api, problem, nothing_stored):
    with nothing_stored("audit"):
        session = start(api, problem)
        answer(step(api, session), 201)
        answer(api.put(f"/sessions/{session['id']}/decision", json=FIRST))
        assert api.delete(f"/sessions/{session['id']}").status_code == 204
    refusal(api.get(f"/sessions/{session['id']}"), 404)


def test_the_frontier_spans_chosen_objectives_and_is_computed_once(api, problem, monkeypatch):
    session = start(api, problem | {"objectives": ["variance", "return", "illiquidity", "beta"]})
    address, query = (
        f"/sessions/{session['id']}/frontier",
        {"points": 15, "among": ["beta", "return", "illiquidity"]},
    )
    surface = answer(api.get(address, params=query))
    assert surface["objectives"] == query["among"]
    assert surface["triangles"]
    assert list(surface["points"][0]["figures"]) == session["problem"]["objectives"]
    for among in (["return"], ["return", "return"], ["return", "mad"]):
        refusal(api.get(address, params={"among": among}), 422, "bad_request")
    monkeypatch.delattr(steering, "adjustable_weights")
    assert answer(api.get(address, params=query)) == surface
