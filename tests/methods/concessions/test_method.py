"""The exact solve, the base point and the slider."""

import functools

import cvxpy as cp
import numpy as np
import pytest

from steerfolio.engine.landscape import survey
from steerfolio.errors import BadRequestError
from steerfolio.methods.concessions import Concessions, slider_tau
from steerfolio.methods.scalar import Asf
from steerfolio.methods.steering import step_by
from steerfolio.model.model import build_model
from tests.oracle import Oracle
from tests.problems import landscape_of, market, random_problem


@functools.cache
def plain():
    return landscape_of(market())


@pytest.mark.parametrize("seed", range(6))
def test_the_solve_minimises_the_largest_concession(seed):
    landscape = survey(build_model(random_problem(seed))) if seed else plain()
    ids, oracle = landscape.model.ids, Oracle(landscape.model.problem)
    shares = np.random.default_rng(seed).uniform(0.2, 1, len(ids))
    solution = Concessions(dict(zip(ids, shares * landscape.scale, strict=True))).solve(landscape)
    origin = landscape.ideal | ({"variance": 0.0} if "variance" in ids else {})
    assert solution.reference == pytest.approx(origin, abs=1e-6)
    start = landscape.point(solution.reference)
    least = oracle.minimum(cp.max((oracle.scaled(landscape.ideal, landscape.nadir) - start) / shares))
    assert ((landscape.point(solution.portfolio.values) - start) / shares).max() == pytest.approx(
        least, abs=1e-5
    )


def test_an_efficient_base_point_leads_to_itself():
    target = Asf(1, {"return": 2}).solve(plain()).portfolio
    found = Concessions(base_point=target.values).solve(plain()).portfolio
    assert plain().point(found.values) == pytest.approx(plain().point(target.values), abs=1e-5)


@pytest.mark.parametrize("risk", ["variance", "cvar"])
def test_the_slider_sweeps_the_frontier_from_end_to_end(risk):
    landscape = landscape_of(market(), objectives=(risk, "return", "illiquidity"))
    steps = [
        step_by(landscape, landscape.centre, Concessions(slider_tau(landscape, b / 5))) for b in range(6)
    ]
    z = np.array([landscape.point(step.candidates[0].portfolio.values) for step in steps])
    assert (np.diff(z[:, 0]) > 0).all()
    assert (np.diff(z[:, 1]) < -0.03).all()
    assert max(z[0, 0], z[-1, 1]) < 1e-3


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"tau": {"variance": 0, "return": 1}}, "tau for variance is 0"),
        ({"tau": {"variance": 1, "return": -1}}, "tau for return is -1"),
        ({"tau": {"variance": float("nan")}}, "tau for variance is nan"),
        ({"tau": {"luck": 1}}, "'luck'"),
        ({"tau": {}}, "empty"),
        ({"base_point": {}}, "empty"),
        ({}, "either tau or base_point"),
        ({"tau": {"return": 1}, "base_point": {"return": 0}}, "either tau or base_point"),
        ({"base_point": {"variance": 1e-4, "return": 0.5}}, "concedes nothing on return"),
    ],
)
def test_bad_input_is_refused_with_its_cause(fields, cause):
    with pytest.raises(BadRequestError, match=cause):
        Concessions(**fields).solve(plain())


def test_the_slider_refuses_what_it_cannot_convert():
    with pytest.raises(BadRequestError, match="boldness is 2"):
        slider_tau(plain(), 2)
    with pytest.raises(BadRequestError, match="needs return and a risk"):
        slider_tau(landscape_of(market(), objectives=("variance", "illiquidity")), 0.5)
