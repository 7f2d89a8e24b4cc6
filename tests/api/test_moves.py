"""The ways to move other than marks, over REST."""

import numpy as np
import pytest

from tests.api.helpers import FIRST, answer, market, refusal, start, step

RETURNS = market()[0].pct_change().dropna()
EVEN = dict.fromkeys(RETURNS.columns, 1 / 8)
SIGNS = {"variance": 1, "return": -1, "illiquidity": 1}
TAU = {"variance": 0.05, "return": 1}


def solve(api, problem, **method):
    return api.post("/solve", json={"problem": problem, "method": method})


def moved(api, session, origin=FIRST, **method):
    return answer(step(api, session, method=method, **{"from": origin}), 201)


def portfolio_of(iteration, candidate=0):
    return iteration["candidates"][candidate]["portfolio"]


def scaled(session, values):
    """0 at the ideal and 1 at the nadir."""
    ideal, nadir = session["ideal"], session["nadir"]
    return np.array([(values[id] - ideal[id]) / (nadir[id] - ideal[id]) for id in ideal])


@pytest.mark.parametrize("utility", ["cobb_douglas", "leontief", "ces"])
def test_a_utility_beats_the_holdings_scaled_to_one_and_keeps_them_as_its_reference(api, problem, utility):
    problem = problem | {"holdings": {"A1": 0.2, "A6": 0.3}}
    session = start(api, problem)
    method = {"name": "utility", "utility": utility, "disagreement": "holdings"}
    iteration = moved(api, session, **method)
    held = 0.4 * RETURNS["A1"] + 0.6 * RETURNS["A6"]
    reference, values = iteration["reference"], portfolio_of(iteration)["values"]
    assert (reference["return"], reference["variance"]) == pytest.approx((held.mean(), held.var()))
    assert all(sign * values[id] < sign * reference[id] for id, sign in SIGNS.items())
    assert answer(solve(api, problem, **method))["portfolio"]["values"] == pytest.approx(values)
    assert answer(api.get(f"/sessions/{session['id']}"))["iterations"][1] == iteration


def test_an_efficient_start_is_said_to_be_so_and_one_out_of_reach_is_refused(api, session, nothing_stored):
    efficient = portfolio_of(session["iterations"][0])["values"]
    assert "already efficient" in moved(api, session, name="utility", disagreement=efficient)["message"]
    with nothing_stored():
        response = step(api, session, method={"name": "utility", "disagreement": session["ideal"]})
    assert "cannot be matched" in refusal(response, 422, "infeasible")


@pytest.mark.parametrize(
    "direction", [{"tau": TAU}, {"boldness": 0.3}, {"base_point": {"variance": 1e-4, "return": 0.0012}}]
)
def test_bounds_hold_the_concession_that_follows_which_lies_on_the_ray(api, problem, session, direction):
    box = answer(api.post("/bounds", json={"problem": problem, **direction}))
    values = portfolio_of(moved(api, session, name="concessions", **direction))["values"]
    assert box["certified"]
    for id in ("variance", "return"):
        assert box["lower"][id] <= values[id] <= box["upper"][id] <= 1.1 * box["lower"][id]
    conceded = [abs(values[id] - box["origin"][id]) / box["tau"][id] for id in box["tau"]]
    assert conceded[0] == pytest.approx(conceded[1], rel=1e-4)


def test_more_rounds_narrow_the_bounds(api, problem):
    boxes = [answer(api.post("/bounds", json={"problem": problem, "tau": TAU, "rounds": n})) for n in (1, 4)]
    wide, narrow = (box["upper"]["variance"] - box["lower"]["variance"] for box in boxes)
    assert narrow < wide


@pytest.mark.parametrize("locked", [[], ["illiquidity"]])
def test_a_drag_ends_where_its_path_said_with_or_without_a_session(api, problem, session, locked):
    drag = {"objective": "return", "locked": locked}
    path = answer(api.get(f"/sessions/{session['id']}/drag-path", params=FIRST | drag))
    first = portfolio_of(session["iterations"][0])
    assert not path["approximate"]
    for level in np.linspace(path["levels"][0], path["levels"][-1], 6)[1:-1]:
        preview = {id: np.interp(level, path["levels"], knots) for id, knots in path["values"].items()}
        exact = portfolio_of(moved(api, session, name="drag", level=level, **drag))["values"]
        assert scaled(session, preview) == pytest.approx(scaled(session, exact), abs=0.01)
        assert all(exact[id] <= first["values"][id] * (1 + 1e-6) for id in locked)
    alone = answer(solve(api, problem, name="drag", level=level, start=first["weights"], **drag))
    assert alone["portfolio"]["values"] == pytest.approx(exact, rel=1e-5)


def test_a_point_of_the_drawn_frontier_can_be_gone_to(api, session):
    frontier = answer(api.get(f"/sessions/{session['id']}/frontier", params={"points": 12}))
    assert not frontier["gaps"]
    point = frontier["points"][7]["values"]
    there = portfolio_of(moved(api, session, name="go_to", point=point))["values"]
    assert scaled(session, there) == pytest.approx(scaled(session, point), abs=1e-4)


def test_candidates_between_two_lead_from_one_to_the_other(api, problem, session):
    ends = [portfolio_of(session["iterations"][0])]
    ends.append(portfolio_of(moved(api, session, name="bounded", optimize="return")))
    found = moved(api, session, name="between", to={"iteration": 1, "candidate": 0}, count=3)
    row = [ends[0], *(portfolio_of(found, index) for index in range(3)), ends[1]]
    assert (np.diff([portfolio["values"]["return"] for portfolio in row]) > 0).all()
    middle = answer(solve(api, problem, name="between", start=ends[0]["weights"], end=ends[1]["weights"]))
    assert middle["portfolio"]["values"] == pytest.approx(row[2]["values"], rel=1e-5)


def test_the_price_of_return_is_what_a_little_more_of_it_costs(api, problem, session):
    prices = answer(api.get(f"/sessions/{session['id']}/trade-offs", params=FIRST))["items"]
    assert [price["gain"] for price in prices] == ["return", "variance", "illiquidity"]
    here = portfolio_of(session["iterations"][0])["values"]
    more = 2e-4 * (session["ideal"]["return"] - session["nadir"]["return"])
    limits = {"return": here["return"] + more, "illiquidity": here["illiquidity"]}
    there = answer(solve(api, problem, name="bounded", optimize="variance", limits=limits))["portfolio"]
    assert prices[0]["rate"] == pytest.approx(
        (there["values"]["variance"] - here["variance"]) / more, rel=0.01
    )
    assert prices[0]["sentence"].startswith("One more point of return costs")


def test_a_given_portfolio_stays_as_it_is_and_its_gap_is_what_could_be_gained(api, session):
    given = portfolio_of(moved(api, session, name="portfolio", weights=EVEN))
    assert (given["weights"], given["status"]) == (EVEN, "feasible")
    assert given["values"]["variance"] == pytest.approx(RETURNS.mean(axis=1).var())
    place = {"iteration": 1, "candidate": 0}
    better = portfolio_of(moved(api, session, place, name="utility", utility="leontief"))
    gains = scaled(session, given["values"]) - scaled(session, better["values"])
    assert given["gap"] == pytest.approx(gains.min(), abs=1e-5)
    assert answer(api.get(f"/sessions/{session['id']}/trade-offs", params=place))["items"] == []
    assert portfolio_of(answer(step(api, session, **{"from": place}), 201))["status"] == "optimal"
    efficient = portfolio_of(session["iterations"][0])["weights"]
    assert portfolio_of(moved(api, session, name="portfolio", weights=efficient))["status"] == "optimal"


@pytest.mark.parametrize(
    ("constraints", "limit"),
    [
        ({"max_weight": 0.4}, "max_weight"),
        ({"bounds": {"A0": [0, 0.3]}}, "bounds.A0.max"),
        ({"bounds": {"A7": [0.1, 1]}}, "bounds.A7.min"),
        ({"exclude": ["A2"]}, "assets"),
        ({"groups": [{"name": "Pair", "assets": ["A0", "A1"], "max": 0.5}]}, "groups.Pair.max"),
        ({"groups": [{"name": "Last", "assets": ["A7"], "min": 0.1}]}, "groups.Last.min"),
        ({"max_turnover": 0.5}, "max_turnover"),
        ({"max_assets": 2}, "max_assets"),
        ({"min_assets": 4}, "min_assets"),
        ({"min_position": 0.25}, "min_position"),
    ],
)
def test_a_given_portfolio_is_refused_with_the_limit_that_it_breaks(api, problem, constraints, limit):
    problem = problem | {"constraints": constraints, "holdings": EVEN, "objectives": ["variance", "return"]}
    response = solve(api, problem, name="portfolio", weights={"A0": 0.5, "A1": 0.3, "A2": 0.2})
    assert "outside the limits" in refusal(response, 422, "infeasible")
    assert [error["limit"] for error in response.json()["errors"]] == [limit]


def test_a_limit_on_holdings_leaves_the_drawn_frontier_unjoined(api, problem):
    session = start(api, problem | {"constraints": {"max_assets": 2}})
    frontier = answer(api.get(f"/sessions/{session['id']}/frontier", params={"points": 6}))
    assert (frontier["gaps"], frontier["triangles"]) == (True, [])
    assert len(frontier["points"]) > 3


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        ({"name": "concessions", "tau": {"variance": 0, "return": 1}}, "tau for variance is 0"),
        ({"name": "concessions", "tau": {"variance": 1, "return": -1}}, "tau for return is -1"),
        ({"name": "concessions", "tau": {"beta": 1}}, "Unknown objective 'beta'"),
        ({"name": "concessions", "tau": TAU, "boldness": 0.5}, "either tau or base_point or boldness"),
        ({"name": "concessions", "boldness": 2}, "boldness is 2"),
        ({"name": "concessions", "base_point": {"variance": 0, "return": 0}}, "concedes nothing on variance"),
        ({"name": "utility", "utility": "ces", "rho": 0}, "rho is 0"),
        ({"name": "utility", "utility": "ces", "rho": 1.5}, "rho is 1.5"),
        ({"name": "utility", "alpha": {"return": -1}}, "alpha for return is -1"),
        ({"name": "utility", "disagreement": "holdings"}, "no holdings"),
        ({"name": "utility", "disagreement": "mine"}, "equal_weight"),
        ({"name": "utility", "disagreement": {"return": 0}}, "lacks variance and illiquidity"),
        ({"name": "go_to", "point": {}}, "point is empty"),
        ({"name": "between"}, "Give the far end once"),
        ({"name": "between", "count": 9, "end": EVEN}, "count"),
        ({"name": "portfolio", "weights": {"A0": 0.5}}, "sum to 0.5"),
        ({"name": "portfolio", "weights": {"A0": 1, "A1": 0.5, "A2": -0.5}}, "weight of A2 is -0.5"),
        ({"name": "portfolio", "weights": {"ZZ": 1}}, "no ZZ"),
    ],
)
def test_a_bad_method_is_refused_with_its_cause(api, problem, session, nothing_stored, method, cause):
    with nothing_stored():
        for response in (solve(api, problem, **method), step(api, session, method=method)):
            assert cause in refusal(response, 422, "bad_request")


def test_bad_holdings_bounds_and_starts_are_refused_with_their_cause(api, problem, session, nothing_stored):
    drag, address = {"name": "drag", "objective": "return", "level": 0.001}, f"/sessions/{session['id']}"
    with nothing_stored():
        for holdings, cause in (({"ZZ": 0.5}, "ZZ"), ({"A0": 0.7, "A1": 0.7}, "sum to 1.4")):
            held = problem | {"holdings": holdings}
            assert cause in refusal(solve(api, held, name="utility", disagreement="holdings"))
            assert cause in refusal(api.post("/sessions", json={"problem": held}))
        for body, cause in (({"tau": TAU | {"return": 0}}, "tau"), ({"tau": TAU, "rounds": 0}, "rounds")):
            assert f"{cause} " in refusal(api.post("/bounds", json={"problem": problem, **body}))
        assert "as start" in refusal(solve(api, problem, **drag))
        assert "Leave start out" in refusal(step(api, session, method=drag | {"start": EVEN}))
        assert "Unlock" in refusal(step(api, session, method=drag | {"locked": ["variance", "illiquidity"]}))
        missing = {"iteration": 5, "candidate": 0}
        assert "no iteration 5" in refusal(step(api, session, method={"name": "between", "to": missing}))
        assert "no iteration 5" in refusal(api.put(f"{address}/shortlist", json=missing))
        assert "'pe'" in refusal(api.get(f"{address}/drag-path", params=FIRST | {"objective": "pe"}))


def test_the_shortlist_is_named_renamed_kept_and_deleted_with_its_session(
    api, problem, nothing_stored, monkeypatch
):
    monkeypatch.setattr("steerfolio.services.sessions.MOST_SHORTLISTED", 2)
    third = {"iteration": 0, "candidate": 2}
    with nothing_stored("audit"):
        address = f"/sessions/{start(api, problem)['id']}"
        for body in (third, FIRST | {"name": "Safe"}, FIRST | {"name": "<b>Safer</b>"}, FIRST):
            listed = answer(api.put(f"{address}/shortlist", json=body))["items"]
        assert listed == [third | {"name": "Start C"}, FIRST | {"name": "<b>Safer</b>"}]
        assert "Remove one" in refusal(api.put(f"{address}/shortlist", json=FIRST | {"candidate": 1}), 409)
        assert api.delete(f"{address}/shortlist", params=third).status_code == 204
        assert answer(api.get(address))["shortlist"] == listed[1:]
        assert api.delete(address).status_code == 204
