import json

import numpy as np
import pytest

from tests.api.helpers import answer, files, market, refusal, start, step, upload


def solve(api, problem, method, **fields):
    return answer(api.post("/solve", json={"problem": problem, "method": method, **fields}))


def test_values_and_figures_follow_from_the_weights_and_the_files(api, problem):
    solved = solve(
        api, problem | {"constraints": {"max_weight": 0.2}}, {"name": "asf", "emphasis": {"return": 9}}
    )
    portfolio, (prices, volumes) = solved["portfolio"], market()
    held, weights = list(portfolio["weights"]), np.array(list(portfolio["weights"].values()))
    returns = prices[held].pct_change().dropna() @ weights
    expected = {
        "variance": returns.var(),
        "return": returns.mean(),
        "illiquidity": weights @ (1 / volumes[held].median()),
    }
    assert portfolio["values"] == pytest.approx(expected, rel=1e-9, abs=0)
    assert portfolio["figures"]["variance"] == pytest.approx(100 * returns.std() * 252**0.5)
    assert (weights.sum(), weights[0]) == pytest.approx((1, 0.2))
    assert list(weights) == sorted(weights, reverse=True)
    assert "20%" in " ".join(portfolio["binding"])
    assert (portfolio["status"], portfolio["solver"]) == ("optimal", "daqp")
    assert solved["reference"] == pytest.approx(solved["ideal"], rel=1e-12, abs=0)
    assert solved["lambda"]["return"] == pytest.approx(
        9 / (solved["ideal"]["return"] - solved["nadir"]["return"])
    )


def test_a_limit_means_no_worse_than(api, problem):
    method = {"name": "bounded", "optimize": "variance", "limits": {"return": 0.0017}}
    assert solve(api, problem, method)["portfolio"]["values"]["return"] == pytest.approx(0.0017, rel=1e-6)


def test_gurobi_is_used_on_request(api, problem):
    pytest.importorskip("gurobipy")
    usual, asked = (
        solve(api, problem, {"name": "asf"}, solver=name)["portfolio"] for name in ("clarabel", "gurobi")
    )
    assert asked["solver"] == "gurobi"
    assert asked["values"] == pytest.approx(usual["values"], rel=1e-4, abs=0)
    session = start(api, problem, solver="gurobi")
    assert answer(step(api, session), 201)["candidates"][0]["portfolio"]["solver"] == "gurobi"


def test_a_curve_is_in_order_and_a_surface_has_triangles(api, problem):
    two = problem | {"objectives": ["variance", "return"]}
    curve = answer(api.post("/frontier", json={"problem": two, "points": 12}))
    returns = [portfolio["values"]["return"] for portfolio in curve["portfolios"]]
    assert returns in (sorted(returns), sorted(returns, reverse=True))
    assert (len(returns), curve["triangles"]) == (12, [])
    surface = answer(api.post("/frontier", json={"problem": problem, "points": 20}))
    assert 3 <= np.max(surface["triangles"]) < len(surface["portfolios"]) <= 20
    assert "points" in refusal(api.post("/frontier", json={"problem": problem, "points": 10**6}))


def twins():
    return [frame.assign(Twin=frame["A3"]) for frame in market(5)]


@pytest.mark.parametrize(
    "tables",
    [market(2), twins(), market(40, dates=15), market(drift=-0.001)],
    ids=["two assets", "duplicate assets", "more assets than dates", "all means negative"],
)
def test_awkward_markets_work(api, tables):
    session = start(api, {"dataset": upload(api, files(*tables))["id"]})
    before = session["iterations"][0]["candidates"][0]["portfolio"]["values"]["return"]
    for candidate in answer(step(api, session), 201)["candidates"]:
        assert sum(candidate["portfolio"]["weights"].values()) == pytest.approx(1)
        assert candidate["portfolio"]["values"]["return"] >= before
    assert answer(api.get(f"/sessions/{session['id']}/frontier?points=15"))["points"]


def test_us300_matches_the_reference_table(api, reference_data):
    folder = reference_data / "us300"
    parts = [("files", (path.name, path.read_bytes())) for path in sorted(folder.glob("*.csv"))]
    expected = json.loads((folder / "expected.json").read_text())
    problem = {"dataset": upload(api, parts)["id"], "horizon": expected["horizon"]}
    for cell in expected["solutions"]:
        values = solve(api, problem, {"name": "asf", "q": cell["q"], "emphasis": cell["emphasis"]})[
            "portfolio"
        ]["values"]
        for objective, value in cell["values"].items():
            span = abs(expected["nadir"][objective] - expected["ideal"][objective])
            assert values[objective] == pytest.approx(value, abs=1e-3 * span)
