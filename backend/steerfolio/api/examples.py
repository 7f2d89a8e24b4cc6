"""The examples in the OpenAPI document. They run as they are on the demo dataset."""

from typing import Any

from fastapi import Body
from fastapi.openapi.models import Example

from steerfolio.services.datasets import DEMO

_PLAIN = {"dataset": str(DEMO)}
_MANDATE = _PLAIN | {
    "objectives": ["variance", "return", "max:dividend_yield"],
    "estimator": {"mean": "bayes_stein", "covariance": "ledoit_wolf"},
    "constraints": {
        "max_weight": 0.1,
        "groups": [{"name": "Dear", "attribute": "pe", "above": 30, "max": 0.2}],
    },
}
_FIRST = {"iteration": 0, "candidate": 0}
_TAU = {"variance": 0.5, "return": 1}


def _body(examples: dict[str, object]) -> Any:  # noqa: ANN401
    return Body(
        openapi_examples={name: Example(summary=name, value=value) for name, value in examples.items()}
    )


SOLVE = _body(
    {
        "Balanced": {"problem": _PLAIN, "method": {"name": "asf"}},
        "Return counts double": {
            "problem": _MANDATE,
            "method": {"name": "weighted_sum", "emphasis": {"return": 2}},
        },
        "Least risk for a return": {
            "problem": _PLAIN,
            "method": {"name": "bounded", "optimize": "variance", "limits": {"return": 0.0008}},
        },
        "Beat equal weights": {"problem": _PLAIN, "method": {"name": "utility"}},
        "Concessions": {"problem": _PLAIN, "method": {"name": "concessions", "tau": _TAU}},
    }
)
BOUNDS = _body(
    {"By proportions": {"problem": _PLAIN, "tau": _TAU}, "Cautious": {"problem": _PLAIN, "boldness": 0.2}}
)
FRONTIER = _body(
    {
        "A surface": {"problem": _PLAIN, "points": 50},
        "A curve": {"problem": _PLAIN | {"objectives": ["variance", "return"]}, "points": 20},
    }
)
SESSION = _body({"Defaults": {"problem": _PLAIN}, "A mandate": {"problem": _MANDATE, "name": "Income"}})
SESSION_CHANGE = _body({"Rename": {"name": "Pension"}})
ITERATION = _body(
    {
        "By marks": {
            "from": _FIRST,
            "marks": {"return": "improve", "variance": "impair", "illiquidity": "keep"},
        },
        "By a method": {"from": _FIRST, "method": {"name": "asf", "q": 2, "emphasis": {"variance": 3}}},
        "By a drag": {
            "from": _FIRST,
            "method": {"name": "drag", "objective": "return", "level": 0.001, "locked": ["illiquidity"]},
        },
        "Between two candidates": {
            "from": _FIRST,
            "method": {"name": "between", "to": {"iteration": 0, "candidate": 2}, "count": 3},
        },
    }
)
DECISION = _body({"The first portfolio": _FIRST})
SHORTLIST = _body({"The first portfolio": _FIRST | {"name": "Neutral"}})
DATASET_CHANGE = _body({"Archive": {"archived": True}})
TICKERS = _body({"Three stocks": {"tickers": ["KO", "PG", "MSFT"], "period": "5y"}})
