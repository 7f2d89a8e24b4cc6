import json
from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

from steerfolio.errors import BadRequestError, InfeasibleError
from steerfolio.market.reader import read_dataset
from steerfolio.methods.scalar import Asf, Bounded, WeightedSum
from tests.oracle import Oracle
from tests.problems import landscape_of, market, market_of, us300


@pytest.fixture(scope="module")
def expected(reference_data):
    return json.loads((reference_data / "us300" / "expected.json").read_text())


@pytest.fixture(scope="module", params=["auto", "clarabel", "gurobi"])
def published(request, reference_data):
    return landscape_of(us300(reference_data), request.param, horizon=5)


@pytest.fixture(scope="module")
def small():
    return landscape_of(market())


def test_ideal_and_nadir_of_us300(published, expected):
    assert published.point(expected["ideal"]) == pytest.approx(0, abs=1e-6)
    assert published.point(expected["nadir"]) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("cell", range(12))
def test_tables_1_to_3_on_us300(published, expected, cell):
    wanted = expected["solutions"][cell]
    solution = Asf(wanted["q"], wanted["emphasis"]).solve(published)
    found = solution.portfolio
    shortfalls = [
        solution.weights[id] * abs(found.values[id] - solution.reference[id]) for id in found.values
    ]
    assert sum(sorted(shortfalls)[-wanted["q"] :]) == pytest.approx(wanted["asf"], rel=1e-5)
    assert published.point(found.values) == pytest.approx(published.point(wanted["values"]), abs=1e-3)
    assert (found.status, found.solver) == ("optimal", published.solver.replace("auto", "daqp"))
    assert found.gap < 1e-6
    if published.solver != "gurobi":
        oracle = Oracle(published.model.problem)
        assert found.values == pytest.approx(oracle.values(found.weights), rel=1e-9)
        assert not oracle.beaten(found, published.ideal, published.nadir)


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_least_variances_of_the_or_library(reference_data, number):
    dataset = read_dataset(reference_data / "orlib" / f"port{number}.txt")
    landscape = landscape_of(dataset, objectives=("variance", "return"))
    for mean, variance in np.loadtxt(reference_data / "orlib" / f"portef{number}.txt")[
        np.r_[0:2000:50, 1999]
    ]:
        found = Bounded("variance", {"return": mean}).solve(landscape).portfolio
        assert found.values["variance"] == pytest.approx(variance, rel=1e-4)


def test_limits_that_the_first_working_set_cannot_meet(published):
    limits = published.natural(np.array([0.02, 0.75, np.nan]))
    del limits["illiquidity"]
    found = Bounded("illiquidity", limits).solve(published).portfolio
    oracle = Oracle(published.model.problem)
    z = oracle.scaled(published.ideal, published.nadir)
    least = oracle.minimum(z[2], [z[0] <= 0.02, z[1] <= 0.75])
    assert published.point(found.values)[2] == pytest.approx(least, abs=1e-6)


@pytest.mark.parametrize("q", [1, 2, 3])
@pytest.mark.parametrize("reference", [(0.9, 0.9, 0.9), (0.1, 0.2, 2.0), (-1.0, 0.5, -0.2), (5.0, 5.0, 0.0)])
def test_any_reference_gives_an_efficient_optimum(small, q, reference):
    found = Asf(q, reference=small.natural(np.array(reference))).solve(small).portfolio
    oracle = Oracle(small.model.problem)
    least = oracle.minimum(cp.sum_largest(cp.pos(oracle.scaled(small.ideal, small.nadir) - reference), q))
    shortfalls = np.maximum(small.point(found.values) - reference, 0)
    assert np.sort(shortfalls)[-q:].sum() == pytest.approx(least, abs=1e-6)
    assert not oracle.beaten(found, small.ideal, small.nadir)


def test_the_check_of_efficiency_can_fail(small):
    spoilt = {asset: 0.999 * small.centre.weights.get(asset, 0) + 0.001 / 60 for asset in small.model.assets}
    assert Oracle(small.model.problem).beaten(replace(small.centre, weights=spoilt), small.ideal, small.nadir)


def test_a_reference_says_whether_it_was_met(small):
    assert "met" in Asf(reference=small.nadir).solve(small).message
    assert "falls short on risk" in Asf(reference=small.ideal).solve(small).message


@pytest.mark.parametrize("method", [Bounded("variance"), Bounded("return"), WeightedSum({"illiquidity": 0})])
def test_of_two_equal_assets_the_more_liquid_is_held(method):
    returns = np.random.default_rng(0).normal(1e-3, 0.01, (100, 30))
    twins = market_of(np.hstack([returns, returns]), volumes=[1e5] * 30 + [2e5] * 30)
    found = method.solve(landscape_of(twins)).portfolio
    assert found.values["illiquidity"] == pytest.approx(1 / 2e5, rel=1e-6)


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        (Asf(q=4), "give 1 to 3"),
        (Asf(q=0), "give 1 to 3"),
        (Asf(emphasis={"esg": 1}), "Unknown objective 'esg'"),
        (Asf(emphasis={"return": 0}), "above 0"),
        (Asf(emphasis={"return": float("nan")}), "above 0"),
        (Asf(reference={"return": 1e9}), "per return period"),
        (WeightedSum(dict.fromkeys(["variance", "return", "illiquidity"], 0)), "Every emphasis is 0"),
        (Bounded("risk"), "Unknown objective 'risk'"),
        (Bounded("variance", {"return": float("inf")}), "finite"),
    ],
)
def test_a_bad_method_is_refused_with_its_cause(small, method, cause):
    with pytest.raises(BadRequestError, match=cause):
        method.solve(small)


@pytest.mark.parametrize("z", [(np.nan, -0.1, np.nan), (np.nan, -1e9, 0.5), (0.01, 0.01, np.nan)])
def test_limits_out_of_reach_name_levels_that_work(small, z):
    limits = {id: level for id, level in small.natural(np.array(z)).items() if np.isfinite(level)}
    with pytest.raises(InfeasibleError, match="return no worse than") as refusal:
        Bounded("illiquidity", limits).solve(small)
    mended = {cause["limit"].removeprefix("limits."): cause["mend"] for cause in refusal.value.details}
    assert Bounded("illiquidity", mended).solve(small).portfolio.status == "optimal"
