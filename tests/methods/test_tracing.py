import itertools
from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

from steerfolio.engine.goals import Weighted
from steerfolio.errors import BadRequestError
from steerfolio.methods.evolution.ranking import undominated
from steerfolio.methods.findings import assessed
from steerfolio.methods.grid import lattice
from steerfolio.methods.tracing import LABELS, FrontierPlan, frontier_to_draw
from steerfolio.model.problem import Constraints, Group
from steerfolio.plan import carry_out
from tests.methods.studies import as_a_job, assert_feasible
from tests.problems import even_holdings, landscape_of, market

DATASET = market()
TWO = ("variance", "return")


@pytest.fixture(scope="module")
def small():
    return landscape_of(DATASET, assets=DATASET.assets[:10])


@pytest.fixture(scope="module")
def limited():
    limits = Constraints(
        max_weight=0.3,
        groups=[Group("Core", assets=DATASET.assets[10:20], min=0.2)],
        min_assets=4,
        max_assets=7,
        min_position=0.03,
        max_turnover=1.2,
    )
    return landscape_of(DATASET, objectives=TWO, holdings=even_holdings(DATASET), constraints=limits)


def points_of(landscape, portfolios):
    return np.array([landscape.point(portfolio.values) for portfolio in portfolios])


@pytest.mark.parametrize("method", LABELS)
def test_every_method_meets_every_limit(limited, method):
    traced = carry_out(FrontierPlan(method, points=8, evaluations=500, seeded=False), limited)
    z = points_of(limited, traced.portfolios)
    assert 2 <= len(z) <= 8
    assert (np.diff(z[:, 0]) > 0).all()
    assert (np.diff(z[:, 1]) < 0).all()
    for portfolio in traced.portfolios:
        assert_feasible(limited, portfolio)


@pytest.mark.parametrize("method", ["nsga2", "mocell", "fastpga", "abyss"])
def test_a_seeded_search_keeps_the_corners(limited, method):
    traced = carry_out(FrontierPlan(method, points=8, evaluations=500), limited)
    assert traced.seeded
    assert points_of(limited, traced.portfolios).min(axis=0).max() < 1e-6
    for portfolio in traced.portfolios:
        assert_feasible(limited, portfolio)


def test_the_drawn_frontier_fills_gaps_that_no_weighted_sum_reaches():
    assets = DATASET.assets[:30]
    landscape = landscape_of(DATASET, objectives=TWO, assets=assets, constraints=Constraints(max_assets=2))
    share, eye = np.linspace(0, 1, 401)[:, None], np.eye(30)
    pairs = itertools.combinations(eye, 2)
    everything = np.vstack([landscape.scaled(share * one + (1 - share) * other) for one, other in pairs])
    truth = everything[undominated(everything)]
    weights = lattice(2, 2000)
    unsupported = truth[(truth @ weights.T - (truth @ weights.T).min(axis=0)).min(axis=1) > 0.005]
    assert len(unsupported) > 20

    drawn = frontier_to_draw(landscape).portfolios
    z = points_of(landscape, drawn)
    assert np.linalg.norm(z - unsupported[:, None], axis=2).min(axis=1).max() < 0.03
    shortfalls = (z[:, None] - truth).min(axis=2).max(axis=1)
    assert shortfalls.max() < 1e-4
    assert (shortfalls <= [portfolio.gap + 1e-9 for portfolio in drawn]).all()


def test_the_gap_is_what_all_objectives_could_gain_at_once():
    landscape = landscape_of(DATASET, objectives=TWO)
    returns, weights = DATASET.history().returns, np.full(60, 1 / 60)
    deviations = returns - returns.mean(axis=0)
    x, gain = cp.Variable(60, nonneg=True), cp.Variable()
    reached = [cp.sum_squares(deviations / np.sqrt((len(returns) - 1) * landscape.scale[0]) @ x)]
    reached.append(-returns.mean(axis=0) / landscape.scale[1] @ x)
    levels = landscape.model.minimised(weights[None])[0] / landscape.scale
    limits = [cp.sum(x) == 1, *(one <= level - gain for one, level in zip(reached, levels, strict=True))]
    truth = cp.Problem(cp.Maximize(gain), limits).solve(solver="CLARABEL")

    both = np.ones(2, dtype=bool)
    found = assessed(landscape, weights, both, "abyss")
    assert (found.status, found.solver, found.gap) == ("feasible", "abyss", pytest.approx(truth, abs=1e-6))
    best = landscape.model.vector(landscape.optimum(Weighted(np.ones(2))).weights)
    assert assessed(landscape, best, both, "abyss").status == "optimal"


def test_the_grid_steps_by_a_twentieth_with_21_points():
    assert lattice(2, 21)[:, 0] == pytest.approx(np.arange(21) / 20)
    assert len(lattice(3, 100)) == 91


def test_the_grid_has_triangles_with_three_objectives(small):
    traced = carry_out(FrontierPlan("grid", points=28), small)
    assert {corner for triangle in traced.triangles for corner in triangle} <= set(
        range(len(traced.portfolios))
    )
    assert len(traced.triangles) > 5
    assert {portfolio.status for portfolio in traced.portfolios} == {"optimal"}


@pytest.mark.parametrize("method", ["grid", "fastpga"])
def test_a_frontier_among_some_objectives(small, method):
    plan = FrontierPlan(method, points=10, evaluations=1000, among=["return", "illiquidity"])
    z = points_of(small, carry_out(plan, small).portfolios)
    assert len(z) > 1
    assert undominated(z[:, 1:]).all()


def test_a_job_gives_the_same_result_and_merges_its_runs(small):
    plan = FrontierPlan("mocell", points=10, evaluations=500, runs=2, seed=3)
    traced, stored = as_a_job(plan, small)
    assert traced == carry_out(plan, small)
    assert traced != carry_out(replace(plan, seed=4), small)
    assert (traced.evaluations, len(traced.portfolios)) == (1000, 10)
    assert undominated(points_of(small, traced.portfolios)).all()
    assert plan.combine(small, {1: stored[1]}).evaluations == 500


def test_progress_only_rises_and_a_checkpoint_can_stop_the_work(limited):
    plan, told = FrontierPlan(points=6, evaluations=500), []
    carry_out(plan, limited, told.append)
    assert (np.diff([0, *told]) > -1e-12).all()
    assert told[-1] == pytest.approx(1)
    with pytest.raises(ZeroDivisionError):
        carry_out(plan, limited, lambda fraction: 1 / (fraction < 0.5))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "spea"}, "Choose from"),
        ({"evaluations": 10**7}, "500 to 1,000,000"),
        ({"method": "abyss", "evaluations": 10**6, "runs": 30}, "Lower evaluations or runs"),
        ({"method": "nsga2", "points": 501}, "4 to 500"),
        ({"method": "nsga2", "points": 400, "evaluations": 500}, "at least 800"),
        ({"method": "grid", "points": 2}, "3 to 5,000"),
        ({"method": "grid", "runs": 2}, "no use for runs"),
        ({"among": ["return", "charm"]}, "Unknown objective"),
        ({"among": ["return", "return"]}, "two or more"),
        ({"seed": -1}, "seed"),
    ],
)
def test_refuses(small, options, words):
    with pytest.raises(BadRequestError, match=words):
        FrontierPlan(**options).check(small)
