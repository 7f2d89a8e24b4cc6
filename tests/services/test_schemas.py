import dataclasses
from datetime import date
from uuid import uuid4

import pytest

from steerfolio.market.demo import demo_market
from steerfolio.methods.scalar import Asf, Bounded, WeightedSum
from steerfolio.model.problem import Constraints, Estimator, Group, Problem, View
from steerfolio.services.schemas.methods import AsfIn, BoundedIn, WeightedSumIn
from steerfolio.services.schemas.problems import ConstraintsIn, EstimatorIn, GroupIn, ProblemIn, ViewIn


@pytest.mark.parametrize(
    ("schema", "core"),
    [
        (ProblemIn, Problem),
        (ConstraintsIn, Constraints),
        (EstimatorIn, Estimator),
        (GroupIn, Group),
        (ViewIn, View),
        (AsfIn, Asf),
        (WeightedSumIn, WeightedSum),
        (BoundedIn, Bounded),
    ],
)
def test_a_request_can_say_all_that_the_core_can(schema, core):
    assert set(schema.model_fields) - {"name"} == {field.name for field in dataclasses.fields(core)} - {
        "name"
    }


def test_a_problem_survives_json():
    market = demo_market(assets=20, dates=60)
    problem = Problem(
        market,
        objectives=["cvar", "max:esg"],
        start=date(2020, 1, 31),
        holdings={"A": 0.5},
        estimator=Estimator(covariance="exponential", half_life=30, views=(View("A", 0.01, "B", 0.9),)),
        constraints=Constraints(
            bounds={"A": (0.1, 0.2)},
            exclude=["C"],
            groups=(
                Group("x", attribute="code", equals="10", max=0.5),
                Group("y", attribute="n", equals=10, min=0),
            ),
        ),
    )
    text = ProblemIn.of(problem, uuid4()).model_dump_json()
    assert ProblemIn.model_validate_json(text).core(market) == problem
