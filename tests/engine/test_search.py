import itertools

import cvxpy as cp
import numpy as np
import pytest

from steerfolio.engine import search
from steerfolio.engine.exact import Exact
from steerfolio.engine.goals import Weighted
from steerfolio.errors import BadRequestError
from steerfolio.market.reader import read_dataset
from steerfolio.methods.scalar import Asf, Bounded
from steerfolio.model.problem import Constraints
from tests.oracle import Oracle
from tests.problems import landscape_of, market

TEN = Constraints(max_assets=10, min_position=0.01)


@pytest.mark.parametrize(("name", "every"), [("eurostoxx48", 1), ("sp476", 1)])
def test_published_variances_for_ten_holdings(reference_data, name, every):
    folder = reference_data / "cardinality"
    landscape = landscape_of(
        read_dataset(folder / f"{name}.txt"), objectives=("variance", "return"), constraints=TEN
    )
    excess = []
    for mean, variance, unlimited in np.loadtxt(folder / f"{name}_frontier.csv", delimiter=",", skiprows=1)[
        ::every
    ]:
        found = Bounded("variance", {"return": mean}).solve(landscape).portfolio
        assert len(found.weights) <= 10
        assert min(found.weights.values()) >= 0.01
        assert landscape.point(found.values)[1] <= landscape.point({"variance": 0, "return": mean})[1] + 1e-7
        assert found.values["variance"] - found.gap * landscape.scale[0] == pytest.approx(unlimited, rel=1e-4)
        excess.append(found.values["variance"] / variance - 1)
    assert np.mean(excess) < 0.002


@pytest.mark.parametrize(
    ("seed", "risk", "limits", "solver"),
    [
        (1, "variance", Constraints(max_assets=2, min_position=0.01), "scip"),
        (2, "variance", Constraints(min_assets=6, min_position=0.12), "gurobi"),
        (3, "mad", Constraints(max_assets=2, min_position=0.3), "highs"),
        (
            4,
            "semivariance",
            Constraints(min_assets=3, max_assets=3, max_weight=0.4, min_position=0.25),
            "scip",
        ),
    ],
)
def test_search_and_exact_solve_agree_with_enumeration(monkeypatch, seed, risk, limits, solver):
    landscape = landscape_of(market(8, 40, seed), objectives=(risk, "return"), constraints=limits)
    oracle, method = Oracle(landscape.model.problem), Asf(1, {risk: 4})
    goal = cp.max(cp.multiply([4, 1], oracle.scaled(landscape.ideal, landscape.nadir)))
    sizes = range(limits.min_assets or 1, (limits.max_assets or 8) + 1)
    choices = [chosen for size in sizes for chosen in itertools.combinations(range(8), size)]
    least = min(oracle.minimum(goal, oracle.holding(chosen, limits.min_position)) for chosen in choices)
    assert least > oracle.minimum(goal) + 1e-4

    tried_all = method.solve(landscape).portfolio
    monkeypatch.setattr(search, "FEW", 0)
    searched = method.solve(landscape).portfolio
    monkeypatch.setattr(search.Search, "improve", lambda self: None)
    exact = method.solve(landscape.with_exact(Exact(30, solver))).portfolio
    for found in (tried_all, searched, exact):
        assert (landscape.point(found.values) * [4, 1]).max() == pytest.approx(least, abs=1e-6)
        assert oracle.miss(found.weights) < 1e-9
    assert [found.status for found in (tried_all, searched, exact)] == ["optimal", "feasible", "optimal"]
    assert searched.gap == pytest.approx(least - oracle.minimum(goal), abs=1e-6)
    assert exact.solver == solver


def test_an_exact_solve_out_of_time_returns_its_best_so_far():
    limits = Constraints(max_assets=5, min_position=0.01)
    landscape = landscape_of(market(150), objectives=("variance", "return"), constraints=limits)
    goal = Weighted(np.array([1.0, 0.01]))
    searched, found = landscape.optimum(goal), landscape.with_exact(Exact(0.2)).optimum(goal)
    assert found.status == "feasible"
    assert 0 < found.gap <= searched.gap
    assert len(found.weights) <= 5


def test_least_holdings_are_not_met_with_dust():
    found = Bounded("return").solve(landscape_of(market(), constraints=Constraints(min_assets=5))).portfolio
    means = Oracle(landscape_of(market()).model.problem).mean
    assert found.values["return"] == pytest.approx(np.sort(means)[-5:] @ [0.001, 0.001, 0.001, 0.001, 0.996])


def test_highs_refuses_variance():
    landscape = landscape_of(market(), constraints=Constraints(max_assets=4)).with_exact(Exact(1, "highs"))
    with pytest.raises(BadRequestError, match="only linear"):
        Bounded("variance").solve(landscape)
