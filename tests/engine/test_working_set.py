import dataclasses

import cvxpy as cp
import numpy as np
import pytest

from steerfolio.engine import bridge, working_set
from steerfolio.engine.landscape import survey
from steerfolio.errors import SolverError
from steerfolio.methods.frontier import adjustable_weights
from steerfolio.methods.scalar import Asf, WeightedSum
from steerfolio.methods.steering import Wish, first_step, steer
from steerfolio.model import covariance
from steerfolio.model.model import build_model
from steerfolio.model.problem import Constraints, Problem
from tests.oracle import Oracle
from tests.problems import (
    OBJECTIVES,
    each_constraint,
    even_holdings,
    landscape_of,
    market,
    market_of,
    random_problem,
    us300,
)


def check_against_the_whole_problem(problem, seed=0, solver="auto"):
    landscape, oracle, random = (
        survey(build_model(problem), solver),
        Oracle(problem),
        np.random.default_rng(seed),
    )
    z, count = oracle.scaled(landscape.ideal, landscape.nadir), len(problem.objectives)
    emphasis, q = random.uniform(0.2, 1, count), int(random.integers(1, count + 1))
    found = Asf(q, dict(zip(problem.objectives, emphasis, strict=True))).solve(landscape).portfolio
    least = oracle.minimum(cp.sum_largest(cp.multiply(emphasis, z), q))
    assert np.sort(emphasis * landscape.point(found.values))[-q:].sum() == pytest.approx(least, abs=1e-6)
    assert oracle.minimum(z[0]) == pytest.approx(0, abs=1e-6)
    assert found.values == pytest.approx(oracle.values(found.weights), rel=1e-9)
    assert oracle.miss(found.weights) < 1e-7
    assert sum(found.weights.values()) == pytest.approx(1, abs=1e-12)
    assert found.status == "optimal"
    assert found.gap < 1e-6


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_each_objective(objective):
    objectives = (objective, "variance" if objective == "return" else "return")
    dataset = market(dates=500)
    check_against_the_whole_problem(Problem(dataset, objectives, holdings=even_holdings(dataset, 25, 0.9)))


@pytest.mark.parametrize("solver", ["auto", "clarabel"])
@pytest.mark.parametrize("name", each_constraint(market()))
def test_each_constraint(name, solver):
    limits = Constraints(**each_constraint(market())[name])
    problem = Problem(market(), holdings=even_holdings(market()), constraints=limits)
    check_against_the_whole_problem(problem, solver=solver)


@pytest.mark.parametrize("seed", range(16))
def test_random_combinations(seed):
    check_against_the_whole_problem(random_problem(seed, 8 if seed < 3 else 4), seed)


def test_gurobi_prices_limits_and_kinks_too():
    limits = Constraints(**each_constraint(market())["equals"], max_turnover=1.0)
    problem = Problem(market(), ("cvar", "return"), holdings=even_holdings(market()), constraints=limits)
    check_against_the_whole_problem(problem, solver="gurobi")


def test_a_market_too_large_for_a_dense_covariance(monkeypatch):
    monkeypatch.setattr(covariance, "MOST_DENSE", 10)
    check_against_the_whole_problem(Problem(market()))


def test_the_gap_bounds_the_loss_when_pricing_stops_early(monkeypatch, reference_data):
    landscape, method = landscape_of(us300(reference_data), "clarabel"), WeightedSum({"variance": 30})

    def goal(portfolio):
        return landscape.point(portfolio.values) @ [30, 1, 1]

    least = goal(method.solve(landscape).portfolio)
    monkeypatch.setattr(working_set, "HELPS", np.inf)
    monkeypatch.setattr(working_set, "CERTIFIED", np.inf)
    early = method.solve(landscape).portfolio
    assert 1e-4 < goal(early) - least <= early.gap
    assert early.status == "feasible"


NOISE = np.random.default_rng(0).normal(0, 0.01, (80, 12))
AWKWARD = {
    "two assets": NOISE[:, :2],
    "duplicate assets": np.hstack([NOISE, NOISE]),
    "two equal assets": NOISE[:, [0, 0]],
    "more assets than dates": NOISE.T,
    "all means negative": NOISE - 0.01,
    "a riskless asset": np.hstack([NOISE, np.full((80, 1), 1e-4)]),
    "one wild asset": np.hstack([NOISE, np.exp(200 * NOISE[:, :1]) - 1]),
}


@pytest.mark.parametrize("cap", [None, 0.5])
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_markets_work(name, cap):
    volumes = np.random.default_rng(1).uniform(1e4, 1e6, AWKWARD[name].shape[1])
    landscape = landscape_of(market_of(AWKWARD[name], volumes), constraints=Constraints(max_weight=cap))
    oracle, start = Oracle(landscape.model.problem), first_step(landscape).candidates[0].portfolio
    step = steer(landscape, start, Wish({"variance": "improve", "return": "impair"}), [])
    for found in (start, step.candidates[2].portfolio, adjustable_weights(landscape, 10).portfolios[-1]):
        assert found.status == "optimal"
        assert oracle.miss(found.weights) < 1e-9
    assert not oracle.beaten(start, landscape.ideal, landscape.nadir)


def test_an_objective_in_conflict_with_nothing_changes_nothing():
    dataset = market_of(NOISE, volumes=1e5)
    three, two = landscape_of(dataset), landscape_of(dataset, objectives=("variance", "return"))
    assert three.ideal["illiquidity"] == three.nadir["illiquidity"] == pytest.approx(1e-5)
    assert np.isfinite(list(Asf().solve(three).weights.values())).all()
    assert Asf().solve(three).portfolio.weights == pytest.approx(Asf().solve(two).portfolio.weights, abs=1e-5)


def test_a_solver_that_gives_no_answer_is_an_error(monkeypatch):
    landscape = landscape_of(market(), "clarabel")
    monkeypatch.setattr(working_set, "answers", lambda program, solver: iter(()))
    with pytest.raises(SolverError, match="no answer that it could certify"):
        Asf().solve(landscape)


def test_a_wrong_answer_is_not_passed_on(monkeypatch):
    landscape, honest = landscape_of(market(), "clarabel"), working_set.answers

    def blurred(program, solver):
        return (dataclasses.replace(a, values=0.99 * a.values + 1e-3) for a in honest(program, solver))

    monkeypatch.setattr(working_set, "answers", blurred)
    with pytest.raises(SolverError):
        Asf().solve(landscape)


def test_gurobi_says_when_it_is_missing(monkeypatch):
    monkeypatch.setattr(bridge, "find_spec", lambda name: None)
    with pytest.raises(SolverError, match="Gurobi is not installed"):
        landscape_of(market(), "gurobi")


def test_gurobi_says_when_its_licence_refuses():
    with pytest.raises(SolverError, match=r"Gurobi refused: .*size-limited"):
        landscape_of(market(assets=300), "gurobi", constraints=Constraints(max_weight=0.004))
