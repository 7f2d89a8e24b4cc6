"""Requests that succeed and use most fields, so that a change to one field reaches the code behind it."""

from tests.api.helpers import FIRST, MORE_RETURN
from tests.api.people import PASSWORD

_HALVES, _OTHERS = {"A1": 0.5, "A2": 0.5}, {"A5": 0.5, "A6": 0.5}
_POINT = {"variance": 1e-4, "return": 0.0012, "illiquidity": 1e-5}
_METHODS = [
    {"name": "asf", "q": 2, "emphasis": {"return": 2.0}, "reference": _POINT},
    {"name": "weighted_sum", "emphasis": {"return": 2.0}},
    {"name": "bounded", "optimize": "variance", "limits": {"return": 0.0015}},
    {"name": "utility", "utility": "ces", "alpha": {"return": 2.0}, "rho": 0.5, "kappa": 0.5},
    {"name": "utility", "disagreement": _POINT, "scale": "raw"},
    {"name": "concessions", "tau": {"variance": 0.5, "return": 1.0}},
    {"name": "concessions", "base_point": _POINT},
    {"name": "go_to", "point": _POINT},
    {"name": "drag", "objective": "return", "level": 0.0015, "locked": ["illiquidity"]},
    {"name": "between", "to": {"iteration": 0, "candidate": 2}, "count": 2},
    {"name": "portfolio", "weights": _HALVES},
]
_PROBLEMS = [
    {"objectives": ["cvar", "return"], "cvar_level": 0.9, "horizon": 2, "assets": ["A1", "A2", "A6"]},
    {"start": "2021-01-11", "end": "2021-06-01", "holdings": _HALVES, "constraints": {"max_turnover": 0.5}},
    {"estimator": {"covariance": "exponential", "half_life": 30.0}},
    {"estimator": {"views": [{"asset": "A1", "versus": "A2", "value": 0.001, "confidence": 0.5}]}},
    {"constraints": {"max_weight": 0.5, "bounds": {"A1": [0.1, 0.3]}, "exclude": ["A3"]}},
    {"constraints": {"groups": [{"name": "Core", "assets": ["A1", "A2"], "min": 0.1, "max": 0.6}]}},
    {"constraints": {"min_assets": 2, "max_assets": 7, "min_position": 0.01}},
]
_JOBS = {
    "exact": {"seconds": 5.0, "method": _METHODS[1]},
    "frontier": {"points": 10, "evaluations": 5000, "runs": 1, "seed": 1, "among": ["variance", "return"]},
    "comparison": {"evaluations": 5000, "runs": 2, "points": 20, "seed": 1},
    "posterior": {"alpha": {"return": 2.0}, "h": 1.0, "prior_scale": 1.0, "particles": 512, "groups": 4},
    "backtest": {"lookback": 40, "cost": 0.001, "q": 1, "emphasis": {"return": 2.0}},
    "resample": {"draws": 20, "block": 5, "level": 0.9, "seed": 1, "weights": _HALVES},
}
_ACCOUNT = {
    "shares": {"A1": 10.0, "A5": 20.0},
    "cash": 1000.0,
    "prices": {"A1": 50.0},
    "deposit": 10.0,
    "lot": 1,
    "lots": {"A2": 2},
    "cost_rate": 0.001,
    "fixed_cost": 1.0,
    "least_order": 5.0,
    "volume_share": 0.1,
}


def good_requests(ids, exported):
    """Routes with their JSON bodies. `exported` is a session's file."""
    problem, session = {"dataset": ids["dataset_id"]}, "/sessions/{session_id}"
    marks = {"from": FIRST, "marks": MORE_RETURN, "levels": {"return": 0.00195}, "step": 1.5}
    between = {"name": "between", "start": _HALVES, "end": _OTHERS}
    return [
        *((f"POST {session}/iterations", {"from": FIRST, "method": method}) for method in _METHODS),
        *(("POST /sessions", {"problem": problem | more}) for more in _PROBLEMS),
        *(
            ("POST /jobs", {"kind": kind, "problem": problem, "options": options, "time_limit": 5.0})
            for kind, options in _JOBS.items()
        ),
        (f"POST {session}/iterations", marks),
        ("POST /solve", {"problem": problem, "method": between}),
        ("POST /frontier", {"problem": problem, "points": 4}),
        ("POST /bounds", {"problem": problem, "tau": {"variance": 0.5, "return": 1.0}, "rounds": 1}),
        ("POST /bounds", {"problem": problem, "boldness": 0.5, "rounds": 1}),
        ("POST /trades", problem | _ACCOUNT | {"weights": _HALVES, "problem": problem}),
        ("POST /trades", problem | {"weights": _HALVES, "cash": 100.0, "fractional": True}),
        (f"POST {session}/report.html", _ACCOUNT),
        (f"POST {session}/carry", {"holdings": _HALVES, "name": "Next"}),
        ("POST /sessions/import", exported),
        (f"PATCH {session}", {"name": "Pension"}),
        (f"PUT {session}/shortlist", FIRST | {"name": "Neutral"}),
        (f"PUT {session}/decision", FIRST),
        (f"POST {session}/shares", {"username": "ada"}),
        ("PATCH /datasets/{dataset_id}", {"name": "Market", "archived": False}),
        ("POST /login", {"username": "ada", "password": PASSWORD}),
        ("POST /users", {"username": "bob", "password": PASSWORD, "role": "analyst"}),
        ("PATCH /users/{user_id}", {"password": PASSWORD, "role": "analyst"}),
        ("POST /tokens", {"name": "Notebook"}),
    ]
