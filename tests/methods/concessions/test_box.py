"""Bounds: the published table, and the certified box against exact answers."""

import functools
import itertools

import numpy as np
import pytest

from steerfolio.errors import BadRequestError
from steerfolio.market.reader import read_dataset
from steerfolio.methods.concessions import Concessions, bounds, slider_tau
from steerfolio.methods.concessions.certified import enclose
from steerfolio.methods.concessions.ray import Ray
from steerfolio.model.problem import Constraints
from tests.oracle import Oracle
from tests.problems import each_constraint, even_holdings, landscape_of, market

PLANE = ("variance", "return")


@functools.cache
def orlib(reference_data, number, **limits):
    dataset = read_dataset(reference_data / "orlib" / f"port{number}.txt")
    return landscape_of(dataset, objectives=PLANE, constraints=Constraints(**limits))


def holds(box, values):
    return all(box.lower[id] <= values[id] <= box.upper[id] for id in PLANE)


def widths(box):
    return np.array([box.upper[id] - box.lower[id] for id in PLANE])


@pytest.mark.parametrize(
    ("tau", "variances", "means"),
    [
        (1, (0.00086, 0.00123), (0.00798, 0.00828)),
        (0.5, (0.00063, 0.00107), (0.00706, 0.00788)),
        (0.2, (0.00042, 0.00065), (0.00593, 0.00699)),
        (0.0667, (0.00020, 0.00037), (0.00367, 0.00613)),
    ],
)
def test_table_one_and_a_second_round(reference_data, tau, variances, means):
    first, second = (
        bounds(orlib(reference_data, 4), {"variance": tau, "return": 1}, rounds, "shifted")
        for rounds in (1, 2)
    )
    assert (round(first.lower["variance"], 5), round(first.upper["variance"], 5)) == variances
    assert (first.lower["return"], first.upper["return"]) == pytest.approx(means, abs=2e-4)
    assert (widths(second) < 0.5 * widths(first)).all()
    assert not first.certified


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_the_box_holds_the_published_frontier_where_the_ray_meets_it(reference_data, number):
    landscape = orlib(reference_data, number)
    published = np.loadtxt(reference_data / "orlib" / f"portef{number}.txt")
    for mean, variance in published[np.random.default_rng(number).integers(1, 1990, 6)]:
        box = bounds(landscape, {"variance": variance, "return": landscape.ideal["return"] - mean})
        for id, value in (("variance", variance), ("return", mean)):
            assert box.lower[id] - 1e-9 <= value <= box.upper[id] + 1e-9  # published to ten places
        assert (widths(box) <= 0.1 * np.array([variance, mean])).all()


@pytest.mark.parametrize("kind", ["none", *each_constraint(market())])
def test_the_box_is_narrow_and_holds_the_answer_under_each_constraint(kind):
    limits = Constraints(**each_constraint(market()).get(kind, {}))
    objectives = (*PLANE, "illiquidity")[: 2 + len(kind) % 2]
    landscape = landscape_of(
        market(), objectives=objectives, constraints=limits, holdings=even_holdings(market())
    )
    for boldness in (0, *np.random.default_rng(len(kind)).random(3), 1):
        tau = slider_tau(landscape, boldness)
        box, exact = bounds(landscape, tau), Concessions(tau).solve(landscape).portfolio.values
        assert holds(box, exact)
        assert (widths(box) <= 0.1 * np.abs([exact[id] for id in PLANE])).all()
    for ratio in (1e-300, 1e-4, 1e4, 1e300):  # rays that pass by an end
        tau = {"variance": ratio, "return": 1.0}
        assert holds(bounds(landscape, tau), Concessions(tau).solve(landscape).portfolio.values)


def test_the_box_holds_the_enumerated_answer_with_two_holdings(reference_data):
    landscape = orlib(reference_data, 2, max_assets=2)
    oracle, top = Oracle(landscape.model.problem), landscape.ideal["return"]
    a, b = (side[:, None] for side in np.triu_indices(len(oracle.mean), 1))
    own, cross = oracle.covariance.diagonal(), oracle.covariance[a, b]
    for ratio in 10 ** np.random.default_rng(0).uniform(-1.6, 0.6, 15):
        share = np.full(a.shape, 0.5)
        for reach in 0.5 * 0.2 ** np.arange(11):  # The goal is convex in the share: zoom in on each pair.
            s = (share + reach * np.linspace(-1, 1, 11)).clip(0, 1)
            variance = s**2 * own[a] + 2 * s * (1 - s) * cross + (1 - s) ** 2 * own[b]
            mean = s * oracle.mean[a] + (1 - s) * oracle.mean[b]
            goal = np.maximum(variance / ratio, top - mean)
            share = np.take_along_axis(s, goal.argmin(axis=1)[:, None], axis=1)
        exact = {"variance": variance.flat[goal.argmin()], "return": mean.flat[goal.argmin()]}
        assert holds(bounds(landscape, {"variance": ratio, "return": 1}), exact)


@pytest.mark.parametrize("kind", ["none", "cap", "bounds", "above", "turnover"])
def test_under_limits_on_holdings_the_shell_is_feasible_and_the_search_stays_in_the_box(kind):
    limits = {"min_assets": 6, "max_assets": 10, "min_position": 0.02} | each_constraint(market()).get(
        kind, {}
    )
    landscape = landscape_of(
        market(), objectives=PLANE, constraints=Constraints(**limits), holdings=even_holdings(market())
    )
    oracle, tau = Oracle(landscape.model.problem), slider_tau(landscape, len(kind) / 12)
    shell = enclose(landscape, Ray.of(landscape, tau)).shell
    assert max(oracle.miss(landscape.model.named(row)) for row in shell.weights) < 1e-7
    assert holds(bounds(landscape, tau), Concessions(tau).solve(landscape).portfolio.values)


def test_more_rounds_never_widen_the_box(reference_data):
    boxes = [
        bounds(orlib(reference_data, 4), {"variance": 0.2, "return": 1}, rounds) for rounds in range(1, 6)
    ]
    assert all((widths(later) <= widths(box) + 1e-15).all() for box, later in itertools.pairwise(boxes))
    assert (widths(boxes[1]) < widths(boxes[0])).all()


@pytest.mark.parametrize(
    ("tau", "more", "cause"),
    [
        ({"variance": 0, "return": 1}, {}, "tau for variance is 0"),
        ({"variance": 1}, {}, "variance and return"),
        ({"variance": 1, "return": 1, "illiquidity": 1}, {}, "just those two"),
        ({"variance": 1, "return": 1}, {"rounds": 0}, "rounds is 0"),
        ({"variance": 1, "return": 1}, {"shell": "outer"}, "'outer'"),
    ],
)
def test_bad_input_is_refused_with_its_cause(tau, more, cause):
    with pytest.raises(BadRequestError, match=cause):
        bounds(landscape_of(market()), tau, **more)
