import itertools

import cvxpy as cp
import numpy as np
import pytest

from steerfolio.engine import search
from steerfolio.engine.exact import Exact
from steerfolio.errors import InfeasibleError
from steerfolio.methods.proof import ProofPlan, Restated
from steerfolio.methods.scalar import Bounded
from steerfolio.methods.steering import Wish, first_step, steer
from steerfolio.model.problem import Constraints
from steerfolio.plan import carry_out
from tests.oracle import Oracle
from tests.problems import landscape_of, market

LEAST = 0.1


@pytest.fixture(scope="module")
def landscape():
    return landscape_of(market(7, 40, 1), constraints=Constraints(max_assets=2, min_position=LEAST))


def test_a_poor_candidate_is_replaced_by_the_best_of_all_holdings_that_honour_the_marks(
    landscape, monkeypatch
):
    parent = first_step(landscape).candidates[0].portfolio
    wish = Wish({"variance": "improve", "return": "impair", "illiquidity": "keep"})
    emphasis = {"variance": 6.0, "return": 1.0, "illiquidity": 0.1}
    oracle, now = Oracle(landscape.model.problem), landscape.point(parent.values)
    z, weights = oracle.scaled(landscape.ideal, landscape.nadir), list(emphasis.values())
    goal = cp.sum_largest(cp.multiply(weights, z), 2)
    holdings = [oracle.holding(chosen, LEAST) for chosen in itertools.combinations(range(7), 2)]
    least = min(
        oracle.minimum(goal, [*held, z[0] <= now[0] + 1e-7, z[2] <= now[2] + 1e-7]) for held in holdings
    )

    monkeypatch.setattr(search, "FEW", 0)
    monkeypatch.setattr(search.Search, "improve", lambda self: None)
    proof = carry_out(ProofPlan(Restated(parent, emphasis, 2, parent, wish), Exact(30), parent), landscape)
    reached = landscape.point(proof.portfolio.values)
    assert np.sort(weights * reached)[-2:].sum() == pytest.approx(least, abs=1e-5)
    assert (reached[[0, 2]] <= now[[0, 2]] + 1e-7).all()
    assert (proof.portfolio.status, proof.changed) == ("optimal", True)
    assert "Risk fell" in proof.message


def test_a_step_that_was_already_best_is_confirmed_also_with_a_level(landscape):
    parent = first_step(landscape).candidates[0].portfolio
    level = 0.8 * parent.values["return"] + 0.2 * landscape.ideal["return"]
    marks = {"return": "improve", "variance": "impair", "illiquidity": "impair"}
    for wish in (Wish(marks), Wish(marks, {"return": level}), Wish(marks, rule="plain")):
        step = steer(landscape, parent, wish)
        found = step.candidates[0].portfolio
        proof = carry_out(
            ProofPlan(Restated(found, step.emphasis, 1, parent, wish), Exact(30), found), landscape
        )
        assert (proof.changed, proof.portfolio.status) == (False, "optimal")


def test_a_limit_out_of_reach_fails_with_the_nearest_level(landscape):
    with pytest.raises(InfeasibleError, match="the nearest is return"):
        carry_out(ProofPlan(Bounded("variance", {"return": 0.5}), Exact(5)), landscape)
