import itertools
from collections import Counter

import numpy as np
import pytest

from steerfolio.errors import BadRequestError
from steerfolio.market.reader import read_dataset
from steerfolio.methods.frontier import adjustable_weights, nondominated
from steerfolio.methods.scalar import Asf
from steerfolio.model.problem import Constraints
from tests.oracle import Oracle
from tests.problems import landscape_of, market, market_of


def points_of(landscape, frontier):
    return np.array([landscape.point(portfolio.values) for portfolio in frontier.portfolios])


def test_the_curve_follows_the_published_one_in_order_and_evenly(reference_data):
    landscape = landscape_of(
        read_dataset(reference_data / "orlib/port2.txt"), objectives=("variance", "return")
    )
    frontier = adjustable_weights(landscape, 60)
    variances, means = np.array([[*portfolio.values.values()] for portfolio in frontier.portfolios]).T
    published = np.loadtxt(reference_data / "orlib/portef2.txt")[::-1]
    assert variances == pytest.approx(np.interp(means, *published.T), rel=1e-4)
    assert (len(means), frontier.triangles) == (60, [])
    assert (np.diff(means) > 0).all()
    lengths = np.linalg.norm(np.diff(points_of(landscape, frontier), axis=0), axis=1)
    assert lengths.max() < 2 * lengths.mean()


@pytest.mark.parametrize(
    "objectives", [("variance", "return", "illiquidity"), ("return", "max:esg", "min:pe")]
)
def test_the_surface_is_one_efficient_sheet_with_no_hole(objectives):
    landscape = landscape_of(market(), objectives=objectives)
    frontier, oracle = adjustable_weights(landscape, 120), Oracle(landscape.model.problem)
    points = points_of(landscape, frontier)
    edges = Counter(edge for triangle in frontier.triangles for edge in itertools.combinations(triangle, 2))
    assert len(points) == 120
    assert max(edges.values()) == 2
    assert len(points) - len(edges) + len(frontier.triangles) == 1  # Euler's number of a disc
    assert not any(oracle.beaten(p, landscape.ideal, landscape.nadir) for p in frontier.portfolios[3::12])
    for emphasis in np.random.default_rng(0).dirichlet([1, 1, 1], 20):
        found = Asf(1, dict(zip(objectives, emphasis, strict=True))).solve(landscape).portfolio
        assert np.linalg.norm(points - landscape.point(found.values), axis=1).min() < 0.15


def test_some_of_many_objectives_have_their_own_frontier():
    four = landscape_of(market(), objectives=("variance", "return", "illiquidity", "max:esg"))
    two = landscape_of(market(), objectives=("variance", "max:esg"))
    among = points_of(two, adjustable_weights(four, 12, among=("variance", "max:esg")))
    assert nondominated(np.vstack([among, points_of(two, adjustable_weights(two, 40))]), 1e-5).all()
    whole = adjustable_weights(four, 30)
    assert (len(whole.portfolios), whole.triangles) == (30, [])


def test_a_frontier_under_limits_on_holdings_meets_them():
    landscape = landscape_of(market(), constraints=Constraints(max_assets=4, min_position=0.1))
    frontier, oracle = adjustable_weights(landscape, 30), Oracle(landscape.model.problem)
    assert len(frontier.portfolios) > 20
    assert max(oracle.miss(portfolio.weights) for portfolio in frontier.portfolios) < 1e-9
    assert max(map(max, frontier.triangles)) < len(frontier.portfolios)


def test_objectives_in_no_conflict_have_one_point():
    noise = np.random.default_rng(0).normal(0, 0.01, (50, 1))
    landscape = landscape_of(market_of(np.hstack([noise + 0.01, 2 * noise]), volumes=[9, 1]))
    assert [portfolio.weights for portfolio in adjustable_weights(landscape, 20).portfolios] == [{"A0": 1.0}]


@pytest.mark.parametrize("points", [2, 5001])
def test_the_budget_of_points_is_bounded(points):
    with pytest.raises(BadRequestError, match="3 to 5000"):
        adjustable_weights(landscape_of(market()), points)
