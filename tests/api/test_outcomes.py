import copy
import csv
import io
import re
import time

import pytest
from openpyxl import load_workbook

from tests.api.helpers import FIRST, answer, files, market, refusal, start, step, upload

HOSTILE = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "<img src=x onerror=alert(1)>"]


def decide(api, session, place=FIRST):
    return answer(api.put(f"/sessions/{session['id']}/decision", json=place))


def weights_of(session):
    place = session["decision"]
    return session["iterations"][place["iteration"]]["candidates"][place["candidate"]]["portfolio"]["weights"]


def finished(api, **job):
    job = answer(api.post("/jobs", json=job), 202)
    while job["state"] in ("queued", "running"):
        time.sleep(0.2)
        job = answer(api.get(f"/jobs/{job['id']}"))
    assert job["state"] == "done", job["error"]
    return job["result"]


def test_holdings_become_trades(api, problem, nothing_stored):
    with nothing_stored():
        file = {"file": ("mine.csv", "Symbol,Shares\nA0,10\nGOLD,2\nCash,35")}
        held = answer(api.post("/holdings", data=problem, files=file))
        request = problem | {
            "weights": {"A1": 0.5, "A2": 0.5},
            "shares": held["shares"],
            "cash": held["cash"],
        }
        trades = answer(api.post("/trades", json=request | {"prices": {"A0": 60, "A1": 100, "A2": 30}}))
    assert [other["symbol"] for other in held["untouched"]] == ["GOLD"]
    orders = [(order["asset"], order["shares"], order["price"]) for order in trades["orders"]]
    assert (orders, trades["cash_left"]) == ([("A0", -10, 60), ("A2", 11, 30), ("A1", 3, 100)], 5)
    assert all(isinstance(shares, int) for _, shares, _ in orders)
    assert "too small" in refusal(api.post("/trades", json=problem | {"weights": {"A1": 1}, "cash": 1}))
    assert "short" in refusal(api.post("/holdings", data=problem, files={"file": ("mine", "A0 -1")}))


def test_names_stay_text_in_every_export(api):
    prices, _ = market(assets=5)
    dataset = upload(api, files(prices.set_axis(HOSTILE, axis=1)), name="<script>data</script>")["id"]
    problem = {"dataset": dataset, "objectives": ["variance", "return"], "constraints": {"max_weight": 0.21}}
    session = decide(api, start(api, problem, name="</title><script>1</script>"))
    path, trades = (
        f"/sessions/{session['id']}",
        {"dataset": dataset, "weights": weights_of(session), "cash": 9e3},
    )
    for format in ("csv", "xlsx"):
        for response in (
            api.get(f"{path}/weights.{format}"),
            api.get(f"{path}/frontier.{format}"),
            api.post("/trades", params={"format": format}, json=trades),
        ):
            if format == "csv":
                cells = {cell for row in csv.reader(io.StringIO(response.text)) for cell in row}
                assert {*(f"'{name}" for name in HOSTILE[:4]), HOSTILE[4]} <= cells
            else:
                rows = load_workbook(io.BytesIO(response.content)).active.iter_rows()
                assert set(HOSTILE) <= {cell.value for row in rows for cell in row if cell.data_type == "s"}
    page = api.post(f"{path}/report.html", json={"cash": 9e3, "shares": {"<script>other": 1}}).text
    assert "&lt;img src=x" in page
    assert "&lt;script&gt;other" in page
    assert not any(markup in page for markup in ("<img", "<script", "<link", "://"))


def test_the_frontier_file_has_weights_that_give_its_values(api, session):
    returns = market()[0].pct_change().mean()
    rows = list(csv.DictReader(io.StringIO(api.get(f"/sessions/{session['id']}/frontier.csv").text)))
    assert len(rows) > 20
    for row in rows:
        assert sum(float(row.get(a, 0)) * mean for a, mean in returns.items()) == pytest.approx(
            float(row["return"])
        )


def test_the_report_takes_in_the_studies_of_its_own_decision_only(api, session):
    path = f"/sessions/{session['id']}"
    refusal(api.get(f"{path}/report.html"), 409)
    options = {"weights": weights_of(decide(api, session))}
    backtest = finished(api, kind="backtest", session=session["id"], options=options)
    resampled = finished(api, kind="resample", session=session["id"], options={"draws": 10})
    assert all(result["summary"] in api.get(f"{path}/report.html").text for result in (backtest, resampled))
    answer(step(api, session), 201)
    decide(api, session, {"iteration": 1, "candidate": 0})
    page = api.get(f"{path}/report.html").text
    assert "You asked to improve return and to give on risk and liquidity." in page
    assert not any(result["summary"] in page for result in (backtest, resampled))
    job = {"kind": "backtest", "session": session["id"], "options": {"rebalance": "yearly"}}
    assert "too little history" in refusal(api.post("/jobs", json=job))

    reference = session["ideal"] | {"return": 0.4 / 252 * session["problem"]["horizon"]}
    aim = {"from": {"iteration": 0, "candidate": 0}, "method": {"name": "asf", "reference": reference}}
    answer(api.post(f"{path}/iterations", json=aim), 201)
    decide(api, session, {"iteration": 2, "candidate": 0})
    assert re.search(r"You aimed for risk \S+, return 40.0%/yr and", api.get(f"{path}/report.html").text)


def test_carrying_on_applies_the_same_preferences_to_newer_data(api):
    prices, volumes = market(dates=160)
    older = upload(api, files(prices[:100], volumes[:100]))["id"]
    newer = upload(api, files(prices.drop(columns="A7"), volumes.drop(columns="A7")))["id"]
    old = start(api, {"dataset": older, "constraints": {"max_weight": 0.5, "bounds": {"A7": [0.1, 0.3]}}})
    method = {"name": "asf", "q": 2, "emphasis": {"return": 3}}
    answer(step(api, old, method=method), 201)
    old = decide(api, old, {"iteration": 1, "candidate": 0})
    new = answer(api.post(f"/sessions/{old['id']}/carry", json={"dataset": newer}), 201)

    problem = {"dataset": newer, "constraints": {"max_weight": 0.5}}
    direct = answer(api.post("/solve", json={"problem": problem, "method": method}))["portfolio"]
    assert weights_of(new) == pytest.approx(direct["weights"], abs=1e-5)
    grown = {a: w * prices[a].iloc[-1] / prices[a].iloc[99] for a, w in weights_of(old).items() if a != "A7"}
    assert new["problem"]["holdings"] == pytest.approx({a: v / sum(grown.values()) for a, v in grown.items()})
    changes = answer(api.get(f"/sessions/{new['id']}/changes"))
    assert (changes["session"], changes["weights"], changes["dropped"]) == (
        old["id"],
        weights_of(old),
        ["A7"],
    )
    assert "Choose a newer one" in refusal(api.post(f"/sessions/{new['id']}/carry", json={"dataset": older}))
    refusal(api.get(f"/sessions/{old['id']}/changes"), 409)


@pytest.fixture(scope="module")
def travelled(api):
    # A market that no other test uploads, so that its fingerprint names one dataset.
    problem = {"dataset": upload(api, files(*market(dates=127)))["id"]}
    session = start(api, problem | {"constraints": {"max_weight": 0.4}})
    answer(step(api, session), 201)
    answer(
        step(api, session, method={"name": "between", "to": {"iteration": 1, "candidate": 1}, "count": 2}),
        201,
    )
    answer(api.put(f"/sessions/{session['id']}/shortlist", json=FIRST))
    session = decide(api, session, {"iteration": 2, "candidate": 1})
    return session, answer(api.get(f"/sessions/{session['id']}/export"))


def test_an_exported_session_comes_back_whole_and_can_go_on(travelled, new_user, nothing_stored):
    (session, file), other = copy.deepcopy(travelled), new_user()
    file["problem"]["dataset"] = "00000000-0000-4000-8000-000000000000"  # as on another install
    with nothing_stored():
        assert answer(other.post("/sessions/import?dry_run=true", json=file), 201)["portfolios"] == 8
    copied = answer(other.post("/sessions/import", json=file), 201)["session"]
    own = {"id", "owner", "created_at", "updated_at"}
    assert {key: copied[key] for key in session.keys() - own} == {
        key: session[key] for key in session.keys() - own
    }
    assert answer(step(other, copied), 201)["number"] == 3


@pytest.mark.parametrize(
    ("path", "value", "status", "cause"),
    [
        ("dataset.fingerprint", "0" * 64, 409, "upload the same files"),
        ("iterations.1.candidates.0.values.return", 0.5, 422, "do not follow from its weights"),
        ("iterations.0.candidates.0.weights", {"A0": 1}, 422, "capped at 40%"),
        ("iterations.0.candidates.0.weights", {"ZZ": 1}, 422, "not allowed"),
        ("iterations.1.request.from.iteration", 1, 422, "not there"),
        ("decision.candidate", 7, 422, "not there"),
        ("ideal.return", 0.5, 422, "its ideal"),
    ],
)
def test_an_edited_file_is_refused(api, travelled, nothing_stored, path, value, status, cause):
    file = owner = copy.deepcopy(travelled[1])
    *keys, last = [int(key) if key.isdigit() else key for key in path.split(".")]
    for key in keys:
        owner = owner[key]
    owner[last] = value
    with nothing_stored():
        assert cause in refusal(api.post("/sessions/import", json=file), status)


def test_another_users_session_gives_nothing(travelled, new_user):
    other, path = new_user(), f"/sessions/{travelled[0]['id']}"
    for name in ("weights.xlsx", "frontier.csv", "frontier.xlsx", "report.html", "changes", "export"):
        refusal(other.get(f"{path}/{name}"), 404)
    for name in ("report.html", "carry"):
        refusal(other.post(f"{path}/{name}", json={}), 404)
