"""Drags, their previews, clicks, and portfolios between two."""

import functools

import cvxpy as cp
import numpy as np
import pytest

from steerfolio.errors import BadRequestError
from steerfolio.methods.navigation import Between, Drag, GoTo, between, drag_path
from steerfolio.methods.scalar import Asf, WeightedSum
from steerfolio.model.problem import Constraints
from tests.oracle import Oracle
from tests.problems import landscape_of, market

THREE = ("variance", "return", "illiquidity")


@functools.cache
def ground(objectives=THREE, **limits):
    landscape = landscape_of(market(), objectives=objectives, constraints=Constraints(**limits))
    return landscape, WeightedSum().solve(landscape).portfolio


def level(landscape, start, id, change):
    """The value of an objective after it gets worse by a part of its range."""
    return landscape.natural(landscape.point(start.values) + change)[id]


@pytest.mark.parametrize("change", [-0.03, 0.05])
@pytest.mark.parametrize("locked", [(), ("illiquidity",)])
def test_a_drag_reaches_its_level_and_the_free_objectives_share_the_change(change, locked):
    landscape, start = ground()
    solution = Drag(start, "return", level(landscape, start, "return", change), locked).solve(landscape)
    here, oracle = landscape.point(start.values), Oracle(landscape.model.problem)
    moved, z = (
        landscape.point(solution.portfolio.values) - here,
        oracle.scaled(landscape.ideal, landscape.nadir),
    )
    free, rows = [0] if locked else [0, 2], [z[1] <= here[1] + change] + [z[2] <= here[2]] * len(locked)
    assert moved[1] == pytest.approx(change, abs=1e-6)
    assert moved[free].max() == pytest.approx(oracle.minimum(cp.max((z - here)[free]), rows), abs=1e-5)
    assert not locked or moved[2] < 1e-7
    assert oracle.inefficiency(solution.portfolio, landscape.ideal, landscape.nadir) < 1e-4
    assert solution.message is None


def test_a_drag_beyond_either_end_stops_there_and_says_so():
    landscape, start = ground()
    here = landscape.point(start.values)
    far, loose = (
        Drag(start, "return", level(landscape, start, "return", change), ["variance"]).solve(landscape)
        for change in (-3, 3)
    )
    oracle = Oracle(landscape.model.problem)
    z = oracle.scaled(landscape.ideal, landscape.nadir)
    assert landscape.point(far.portfolio.values)[1] == pytest.approx(
        oracle.minimum(z[1], [z[0] <= here[0]]), abs=1e-5
    )
    assert far.message.startswith("Return goes no further than")
    assert far.message.endswith("with risk locked.")
    assert "would gain nothing" in loose.message


@pytest.mark.parametrize(
    ("objectives", "limits", "dragged", "locked"),
    [
        (THREE[:2], {}, "variance", ()),
        (THREE, {}, "return", ()),
        (THREE, {"max_weight": 0.1}, "illiquidity", ()),
        (THREE, {"max_weight": 0.1}, "variance", ("return",)),
        ((*THREE, "max:esg", "beta"), {}, "max:esg", ("beta",)),
    ],
)
def test_a_preview_is_within_one_percent_of_range(objectives, limits, dragged, locked):
    landscape, start = ground(objectives, **limits)
    path = drag_path(landscape, start, dragged, locked)
    assert not path.approximate
    assert (np.diff(path.levels) > 0).all()
    shares = np.array([-0.1, 0.001, 0.01, *np.random.default_rng(0).random(8), 0.99, 0.999, 1.1])
    for wished in path.levels[0] + shares * (path.levels[-1] - path.levels[0]):
        preview = {id: np.interp(wished, path.levels, values) for id, values in path.values.items()}
        exact = Drag(start, dragged, wished, locked).solve(landscape).portfolio
        assert np.abs(landscape.point(preview) - landscape.point(exact.values)).max() < 0.01


def test_under_limits_on_holdings_a_drag_keeps_them_and_its_preview_is_approximate():
    landscape, start = ground(max_assets=4)
    wished = level(landscape, start, "return", -0.1)
    found = Drag(start, "return", wished, ["variance"]).solve(landscape).portfolio
    assert len(found.weights) <= 4
    assert found.values["return"] > start.values["return"]
    assert found.values["variance"] <= start.values["variance"] * (1 + 1e-6)
    assert drag_path(landscape, start, "return").approximate


def test_a_click_goes_to_the_point_or_to_the_frontier_above_it():
    landscape, start = ground()
    target = landscape.point(start.values)
    for miss in (0.0, 0.02, -0.02):
        found = GoTo(landscape.natural(target + miss)).solve(landscape).portfolio
        assert landscape.point(found.values) == pytest.approx(target, abs=1e-5)
    drawn = Asf(1, {"illiquidity": 1e-8}).solve(landscape).portfolio
    found = GoTo({id: drawn.values[id] for id in THREE[:2]}).solve(landscape).portfolio
    assert landscape.point(found.values) == pytest.approx(landscape.point(drawn.values), abs=1e-3)


def test_portfolios_between_two_are_in_order_and_beat_the_straight_line():
    landscape, _ = ground()
    first, second = (Asf(1, {id: 4}).solve(landscape).portfolio for id in THREE[:2])
    found = [candidate.portfolio for candidate in between(landscape, first, second, 4).candidates]
    z = np.array([landscape.point(each.values) for each in (first, *found, second)])
    assert (np.diff(z[:, 0]) > 0).all()
    assert (np.diff(z[:, 1]) < 0).all()
    assert (z <= np.linspace(z[0], z[-1], 6) + 1e-7).all()


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda at, start: Drag(start, "luck", 0.0).solve(at), "'luck'"),
        (lambda at, start: Drag(start, "return", float("nan")).solve(at), "finite"),
        (lambda at, start: drag_path(at, start, "return", ["luck"]), "'luck'"),
        (lambda at, start: drag_path(at, start, "return", ["return"]), "return is locked"),
        (lambda at, start: drag_path(at, start, "return", ["variance", "illiquidity"]), "Every other"),
        (lambda at, start: GoTo({}).solve(at), "empty"),
        (lambda at, start: Between(start, start, 1.5), "share is 1.5"),
        (lambda at, start: between(at, start, start, 0), "count is 0"),
    ],
)
def test_bad_input_is_refused_with_its_cause(ask, cause):
    with pytest.raises(BadRequestError, match=cause):
        ask(*ground())
