from dataclasses import replace

import numpy as np
import pytest
from pydantic import TypeAdapter

from steerfolio.engine.landscape import survey
from steerfolio.errors import BadRequestError
from steerfolio.methods.bayes.pooling import Pool
from steerfolio.methods.bayes.posterior import PosteriorPlan
from steerfolio.methods.bayes.tally import Group as Draws
from steerfolio.methods.scalar import WeightedSum
from steerfolio.model.catalog import presets
from steerfolio.model.model import build_model
from steerfolio.model.problem import Constraints, Group
from steerfolio.plan import carry_out
from tests.methods.studies import as_a_job, assert_feasible
from tests.problems import landscape_of, market, us300

ASSETS = market().assets[:20]
QUICK = {"particles": 256, "groups": 2, "iterations": 300}


@pytest.fixture(scope="module")
def small():
    return landscape_of(market(), assets=ASSETS[:8])


@pytest.mark.parametrize(
    "limits",
    [
        Constraints(),
        Constraints(
            max_weight=0.2,
            groups=[Group("A", ASSETS[:8], min=0.6, max=0.6), Group("B", ASSETS[6:14], max=0.1)],
        ),
    ],
)
def test_with_fixed_weights_the_mean_comes_within_a_hundredth_of_the_optimum(limits):
    landscape, alpha = landscape_of(market(), assets=ASSETS, constraints=limits), {"variance": 3, "return": 2}
    alpha["illiquidity"] = 1
    result = carry_out(PosteriorPlan(alpha=alpha, **QUICK), landscape)
    exact = landscape.point(WeightedSum(alpha).solve(landscape).portfolio.values)
    assert np.abs(landscape.point(result.mean.values) - exact).max() < 0.01
    assert landscape.point(result.portfolio.values) == pytest.approx(exact, abs=1e-5)
    assert [(weight.mean, weight.sd) for weight in result.alpha.values()] == [
        (1 / 2, 0),
        (1 / 3, 0),
        (1 / 6, 0),
    ]
    assert result.mean.feasible
    assert_feasible(landscape, result.mean)


def test_the_six_objective_model_on_66_stocks_yields_a_feasible_portfolio(reference_data):
    dataset = us300(reference_data)
    (preset,) = (preset for preset in presets(dataset) if preset.id == "six_objectives")
    landscape = survey(build_model(replace(preset.problem, assets=dataset.assets[:66])))
    result = carry_out(PosteriorPlan(particles=128, groups=2), landscape)
    assert_feasible(landscape, result.portfolio)
    assert 5 <= len(result.portfolio.weights) <= 15
    assert 5 <= sum(asset.probability for asset in result.assets) <= 15
    assert len(result.alpha) == 6
    assert not result.mean.feasible
    assert "not a portfolio to buy" in result.explanation[-1]


@pytest.mark.parametrize("sampler", ["smc", "metropolis"])
def test_a_job_gives_the_same_result(small, sampler):
    plan = TypeAdapter(PosteriorPlan).validate_python({"sampler": sampler, "seed": 5, **QUICK})
    result, stored = as_a_job(plan, small)
    told = []
    assert result == carry_out(plan, small, told.append)
    assert (np.diff([0, *told, 1]) > -1e-12).all()
    assert result.alpha != carry_out(replace(plan, seed=6), small).alpha
    for id, heights in result.densities.items():
        assert np.mean(heights) == pytest.approx(1)
        assert np.mean(heights * (np.arange(40) + 0.5) / 40) == pytest.approx(
            result.alpha[id].mean, abs=0.005
        )
    assert result.values["return"].mean == pytest.approx(result.mean.values["return"])
    assert "not your preferences" in " ".join(result.explanation)

    partial = plan.combine(small, {1: stored[1]})
    assert (partial.diagnostics.converged, partial.alpha["return"].error) == (False, None)


def test_warns_when_short_chains_have_not_converged():
    landscape = landscape_of(market())
    plan = PosteriorPlan("metropolis", alpha={"variance": 1, "return": 1}, h=1e6, **QUICK)
    result = carry_out(plan, landscape)
    assert not result.diagnostics.converged
    assert abs(result.diagnostics.geweke) > 3.5
    assert "has not converged" in result.warnings[0]
    assert "Raise iterations" in result.warnings[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"density": "gamma"}, "nearly flat"),
        ({"prior": "lasso"}, "Dirichlet"),
        ({"h": 300}, "one objective at a time"),
    ],
)
def test_says_when_options_make_the_result_mean_little(small, options, words):
    assert words in " ".join(carry_out(PosteriorPlan(**options, **QUICK), small).warnings)


@pytest.mark.parametrize("sampler", ["smc", "metropolis"])
@pytest.mark.parametrize(
    "limits",
    [Constraints(max_weight=0.25), Constraints(max_assets=1), Constraints(exclude=ASSETS[1:4])],
    ids=["one portfolio", "one holding", "one asset"],
)
def test_regions_with_no_room_to_move(sampler, limits):
    landscape = landscape_of(market(), assets=ASSETS[:4], constraints=limits)
    result, _ = as_a_job(PosteriorPlan(sampler, particles=64, groups=2, iterations=300), landscape)
    assert_feasible(landscape, result.portfolio)
    assert sum(result.mean.weights.values()) == pytest.approx(1)


def test_diagnostics_of_a_worked_example():
    def group(mean):
        return Draws([mean, 0, 0], [0.03, 0, 0], [0], [[1]], [0.02, 0], [0.0002, 0], [0], 0, 1000, 0.3, 4)

    pool = Pool([group(0.4), group(0.6)])
    found = pool.diagnostics()
    assert (pool.alpha[0].mean, pool.alpha[0].sd, pool.alpha[0].error) == pytest.approx((0.5, 0.2, 0.1))
    assert (found.effective_sample_size, found.geweke, found.r_hat) == pytest.approx((4, 2, (4 / 3) ** 0.5))
    assert not found.converged


@pytest.mark.parametrize(
    "options",
    [
        {"sampler": "gibbs"},
        {"particles": 2**18 + 1},
        {"particles": 100},
        {"iterations": 10**6},
        {"groups": 1},
        {"h": float("nan")},
        {"h": 0},
        {"h": 5, "density": "gamma"},
        {"concentration": 0},
        {"alpha": {}},
        {"alpha": {"return": -1}},
        {"alpha": {"charm": 1}},
    ],
)
def test_refuses(small, options):
    with pytest.raises(BadRequestError):
        PosteriorPlan(**options).check(small)


def test_refuses_a_group_that_would_not_fit_in_memory():
    with pytest.raises(BadRequestError, match="raise groups"):
        PosteriorPlan(particles=2**18, groups=2).check(landscape_of(market(100)))
