"""Beating a portfolio: both paths against the textbook model, Algorithm 2's outcomes, and refusals."""

import functools
import itertools

import cvxpy as cp
import numpy as np
import pytest

from steerfolio.engine.exact import Exact
from steerfolio.engine.landscape import survey
from steerfolio.errors import BadRequestError, InfeasibleError
from steerfolio.market.dataset import Attribute, Dataset, Moments
from steerfolio.methods.scalar import Asf
from steerfolio.methods.utility import Utility, ascent
from steerfolio.methods.utility.conic import by_tangents, maximise
from steerfolio.methods.utility.functions import ces, cobb_douglas, leontief
from steerfolio.methods.utility.start import find_start
from steerfolio.model.model import build_model
from steerfolio.model.problem import Constraints
from tests.oracle import Oracle
from tests.problems import even_holdings, landscape_of, market, random_problem, us300

ESG = ("variance", "return", "max:esg")
ALPHA = np.array([0.5, 0.3, 0.2])


@functools.cache
def plain():
    return landscape_of(market(), objectives=ESG)


def gains_of(landscape, portfolio, reference):
    return landscape.point(reference) - landscape.point(portfolio.values)


@pytest.mark.parametrize(
    ("method", "utility"),
    [
        (Utility(), lambda gains, ranges: cobb_douglas(gains, np.full(3, 1 / 3))),
        (Utility("ces"), lambda gains, ranges: ces(gains, np.ones(3), -0.5)),
        (Utility("ces", scale="raw"), lambda gains, ranges: ces(gains * ranges, np.ones(3), -0.5)),
    ],
)
def test_algorithm_one_and_the_conic_path_agree_on_us300(reference_data, method, utility):
    landscape = landscape_of(us300(reference_data), objectives=("variance", "return", "min:esg_risk"))
    solution = method.solve(landscape)
    point = landscape.point(solution.reference)
    conic = maximise(landscape, method.goal(landscape, point, np.ones(3)), point, landscape.centre)
    ours, theirs = (gains_of(landscape, found, solution.reference) for found in (solution.portfolio, conic))
    assert (solution.portfolio.solver, conic.solver) == ("projected_gradient", "clarabel")
    assert utility(ours, landscape.scale) == pytest.approx(utility(theirs, landscape.scale), rel=1e-5, abs=0)
    assert solution.reference == pytest.approx(landscape.model.values_of(landscape.model.equal_weights()))
    assert min(*ours, *theirs) > 0.01
    assert solution.message is None


@pytest.mark.parametrize("limits", [{"max_weight": 0.1}, {"max_turnover": 1.2}])
@pytest.mark.parametrize(
    ("kind", "rho", "textbook", "utility"),
    [
        ("cobb_douglas", -0.5, lambda y: cp.geo_mean(y, [5, 3, 2]), lambda y: cobb_douglas(y, ALPHA)),
        ("leontief", -0.5, lambda y: cp.min(cp.multiply(ALPHA, y)), lambda y: leontief(y, ALPHA)),
        ("ces", -2.0, lambda y: cp.pnorm(cp.multiply(ALPHA**-0.5, y), -2), lambda y: ces(y, ALPHA, -2.0)),
        ("ces", 0.5, lambda y: cp.pnorm(cp.multiply(ALPHA**2, y), 0.5), lambda y: ces(y, ALPHA, 0.5)),
        ("ces", 1.0, lambda y: ALPHA @ y, lambda y: ALPHA @ y),
    ],
)
def test_each_utility_reaches_the_whole_problems_optimum(limits, kind, rho, textbook, utility):
    landscape = landscape_of(
        market(),
        objectives=ESG,
        constraints=Constraints(**limits),
        holdings=even_holdings(market(), total=0.9),
    )
    solution = Utility(kind, dict(zip(ESG, ALPHA, strict=True)), "holdings", rho).solve(landscape)
    oracle = Oracle(landscape.model.problem)
    assert solution.reference == pytest.approx(oracle.values(even_holdings(market())))
    gains = landscape.point(solution.reference) - oracle.scaled(landscape.ideal, landscape.nadir)
    best = -oracle.minimum(-textbook(gains), [gains >= 0], options={})
    assert utility(gains_of(landscape, solution.portfolio, solution.reference)) == pytest.approx(
        best, rel=1e-5
    )
    assert solution.portfolio.status == "optimal"
    assert oracle.miss(solution.portfolio.weights) < 1e-7


@pytest.mark.parametrize("seed", range(6))
def test_random_problems_beat_the_nadir_efficiently(seed):
    landscape = survey(build_model(random_problem(seed, 3)))
    solution = Utility(["cobb_douglas", "ces", "leontief"][seed % 3], disagreement="nadir").solve(landscape)
    oracle = Oracle(landscape.model.problem)
    assert gains_of(landscape, solution.portfolio, landscape.nadir).min() > 0
    assert oracle.miss(solution.portfolio.weights) < 1e-7
    assert oracle.inefficiency(solution.portfolio, landscape.ideal, landscape.nadir) < 1e-4


def test_raw_leontief_gains_even_where_it_asks_for_next_to_nothing():
    landscape = landscape_of(market(), objectives=("illiquidity", "return", "max:esg"))
    solution = Utility("leontief", scale="raw").solve(landscape)
    assert gains_of(landscape, solution.portfolio, solution.reference).min() > 0


@pytest.mark.parametrize("rho", [-3.0, 0.4])
def test_tangent_planes_reach_what_the_cones_do(rho):
    landscape, method = plain(), Utility("ces", rho=rho)
    solution = method.solve(landscape)
    point = landscape.point(solution.reference)
    goal = method.goal(landscape, point, np.ones(3))
    found = by_tangents(landscape, goal, point, find_start(landscape, point).balanced)
    heights = [goal.value(landscape.point(each.values)) for each in (found, solution.portfolio)]
    assert heights[0] == pytest.approx(heights[1], rel=1e-6)
    assert found.status == "optimal"


def test_the_conic_path_takes_over_from_an_ascent_that_is_not_certified(monkeypatch):
    climbed = Utility().solve(plain()).portfolio
    monkeypatch.setattr(ascent, "MOST_STEPS", 2)
    found = Utility().solve(plain()).portfolio
    assert (climbed.solver, found.solver) == ("projected_gradient", "clarabel")
    assert found.values == pytest.approx(climbed.values, rel=1e-3)


def test_a_limit_on_holdings_against_enumeration():
    landscape = landscape_of(market(7, 250, 2), objectives=ESG[:2], constraints=Constraints(max_assets=2))
    point, shares = landscape.point(landscape.nadir), np.linspace(0, 1, 20001)[:, None]
    mixes = np.vstack([shares * a + (1 - shares) * b for a, b in itertools.combinations(np.eye(7), 2)])
    best = np.maximum(point - landscape.scaled(mixes), 0).prod(axis=1).max()
    for ground in (landscape, landscape.with_exact(Exact(10))):
        found = Utility(disagreement="nadir").solve(ground).portfolio
        assert len(found.weights) <= 2
        assert gains_of(landscape, found, landscape.nadir).prod() == pytest.approx(best, rel=1e-5)


def test_algorithm_two_averages_to_a_point_that_gains_everywhere():
    landscape = plain()
    point = landscape.point(Utility().point(landscape))
    start = find_start(landscape, point)
    assert start.improvable.all()
    assert (landscape.scaled(start.average[None])[0] < point - 1e-3).all()
    assert landscape.model.region.violation(start.average) < 1e-9


@pytest.mark.parametrize("which", ["compromise", "least variance"])
def test_algorithm_two_finds_nothing_from_an_efficient_portfolio(which):
    held = Asf().solve(plain()).portfolio if which == "compromise" else plain().corners[0]
    landscape = landscape_of(market(), objectives=ESG, holdings=held.weights)
    solution = Utility(disagreement="holdings").solve(landscape)
    assert not find_start(landscape, landscape.point(held.values)).improvable.any()
    assert "already efficient" in solution.message
    assert np.abs(gains_of(landscape, solution.portfolio, held.values)).max() < 2e-4


def test_algorithm_two_leaves_a_reduced_problem_when_one_objective_cannot_gain():
    dataset = Dataset(
        assets=("A", "B", "C", "D"),
        frequency="yearly",
        periods_per_year=1,
        moments=Moments(np.array([0.04, 0.06, 0.1, 0.2]), np.diag([0.09, 0.02, 0.05, 0.01])),
        attributes={"esg": Attribute(np.array([90.0, 90.0, 90.0, 10.0]))},
    )
    landscape = landscape_of(dataset, objectives=ESG, holdings={"A": 1.0})
    solution = Utility(disagreement="holdings").solve(landscape)
    assert find_start(landscape, landscape.point(solution.reference)).improvable.tolist() == [
        True,
        True,
        False,
    ]
    c = np.linspace(0, 1, 100001)  # B beats A everywhere, and D would cost ESG
    best = c[((0.09 - 0.02 * (1 - c) ** 2 - 0.05 * c**2) * (0.02 + 0.04 * c)).argmax()]
    held = {asset: weight for asset, weight in solution.portfolio.weights.items() if weight > 1e-6}
    assert held == pytest.approx({"B": 1 - best, "C": best}, abs=1e-3)
    assert "Nothing can be gained on ESG score" in solution.message
    assert "improves on risk and return" in solution.message


def test_holdings_that_the_limits_forbid_matching():
    held = plain().corners[1]
    landscape = landscape_of(
        market(), objectives=ESG, holdings=held.weights, constraints=Constraints(max_weight=0.1)
    )
    with pytest.raises(InfeasibleError, match=r"cannot be matched within the limits.*return") as refusal:
        Utility(disagreement="holdings").solve(landscape)
    mended = {detail["limit"].partition(".")[2]: detail["mend"] for detail in refusal.value.details}
    assert Utility(disagreement=held.values | mended).solve(landscape).portfolio.status == "optimal"


def test_an_alpha_of_zero_only_keeps_the_objective():
    solution = Utility(alpha={"variance": 0, "max:esg": 0}).solve(plain())
    gains = gains_of(plain(), solution.portfolio, solution.reference)
    assert gains.min() > -1e-7
    assert gains[1] > gains_of(plain(), Utility().solve(plain()).portfolio, solution.reference)[1]
    assert "only matches" in solution.message


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"utility": "ces", "rho": 0}, "rho is 0"),
        ({"utility": "ces", "rho": 1.5}, "rho is 1.5"),
        ({"utility": "ces", "rho": float("nan")}, "rho is nan"),
        ({"kappa": 0}, "kappa is 0"),
        ({"alpha": {"return": -1}}, "alpha for return is -1"),
        ({"alpha": dict.fromkeys(ESG, 0)}, "Every alpha is 0"),
        ({"alpha": {"luck": 1}}, "'luck'"),
        ({"utility": "log"}, "'log'"),
        ({"scale": "yearly"}, "'yearly'"),
        ({"disagreement": "index"}, "'index'"),
        ({"disagreement": "holdings"}, "no holdings"),
        ({"disagreement": {"variance": 1e-4}}, "lacks return and max:esg"),
        ({"disagreement": dict.fromkeys(ESG, float("inf"))}, "finite"),
    ],
)
def test_bad_input_is_refused_with_its_cause(fields, cause):
    with pytest.raises(BadRequestError, match=cause):
        Utility(**fields).solve(plain())


@pytest.mark.parametrize(
    ("holdings", "cause"), [({"NOPE": 0.5}, "NOPE"), (even_holdings(market(), total=1.2), "1.2")]
)
def test_bad_holdings_are_refused(holdings, cause):
    with pytest.raises(BadRequestError, match=cause):
        Utility(disagreement="holdings").solve(landscape_of(market(), holdings=holdings))
