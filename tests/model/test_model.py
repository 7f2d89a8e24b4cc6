from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from steerfolio.engine.landscape import survey
from steerfolio.errors import BadRequestError
from steerfolio.market.dataset import Attribute
from steerfolio.methods.scalar import Bounded
from steerfolio.model.attributes import Facts
from steerfolio.model.catalog import offered_objectives, presets
from steerfolio.model.display import tell
from steerfolio.model.model import build_model
from steerfolio.model.problem import Constraints, Estimator, Group, Problem
from tests.problems import even_holdings, landscape_of, market, market_of

RETURNS = np.array([[0.02, 0, 0.01], [-0.04, 0.01, 0], [0.01, 0.02, 0.03], [0.05, -0.01, -0.02]])
GAPPY = market_of(RETURNS, [100, 0, 400], attributes={"carbon": Attribute(np.array([np.nan, 2.0, 6.0]))})


def test_objectives_of_a_worked_example():
    objectives = ("variance", "return", "mad", "semivariance", "cvar", "turnover")
    model = build_model(Problem(GAPPY, objectives, holdings={"A0": 0.25, "A1": 0.5}, cvar_level=0.625))
    assert model.values_of({"A0": 1.0}) == pytest.approx(
        {
            "variance": (1 + 25 + 0 + 16) * 1e-4 / 3,
            "return": 0.01,
            "mad": (1 + 5 + 0 + 4) * 0.01 / 4,
            "semivariance": 25e-4 / 3,
            "cvar": (0.04 - 0.5 * 0.01) / 1.5,
            "turnover": 0.75 + 0.5,
        }
    )


def test_derived_attributes():
    dataset, facts = market(), Facts(Problem(market()))
    table = pd.DataFrame({name: column.values for name, column in dataset.attributes.items()})
    for name in ("pe", "dividend_yield"):
        relative = table[name] / table[name].groupby(list(dataset.labels["sector"])).transform("mean")
        assert facts.attribute(f"relative_{name}") == pytest.approx(relative.fillna(1).to_numpy())
    shares = table["market_cap"].to_numpy() / dataset.prices[-1]
    assert facts.attribute("marketability") == pytest.approx(np.median(dataset.volumes, axis=0) / shares)


def test_beta_is_to_the_benchmark_if_there_is_one():
    dataset = market_of(np.column_stack([2 * RETURNS[:, 0], -RETURNS[:, 0]]))
    assert Facts(Problem(dataset)).beta() == pytest.approx([4, -2])
    assert Facts(Problem(replace(dataset, benchmark=GAPPY.prices[:, 0]))).beta() == pytest.approx([2, -1])


@pytest.mark.parametrize(("rule", "value"), [("exclude", None), ("median", 4.0), ("worst", 6.0)])
def test_a_missing_attribute_is_never_zero(rule, value):
    landscape = landscape_of(GAPPY, objectives=("return", "min:carbon"), missing=rule)
    assert landscape.ideal["min:carbon"] == pytest.approx(2)
    assert (landscape.model.values_of({"A0": 1.0}) or {}).get("min:carbon") == value
    assert [notice.asset for notice in landscape.model.notices] == ["A0"]


@pytest.mark.parametrize(("rule", "most"), [("exclude", 0), ("median", 0.2), ("worst", 0.2)])
def test_an_asset_with_no_attribute_cannot_slip_past_a_group(rule, most):
    limits = Constraints(groups=[Group("Dirty", attribute="carbon", above=3, max=0.2)])
    landscape = landscape_of(GAPPY, objectives=("return", "variance"), missing=rule, constraints=limits)
    assert landscape.corners[0].weights.get("A0", 0) == pytest.approx(most)
    assert [notice.asset for notice in landscape.model.notices] == ["A0"]


def test_an_asset_that_never_trades_is_left_out_only_where_liquidity_counts():
    assert [(n.code, n.asset) for n in build_model(Problem(GAPPY)).notices] == [("no_volume", "A1")]
    assert all("A1" not in corner.weights for corner in landscape_of(GAPPY).corners)
    assert "A1" in landscape_of(GAPPY, objectives=("variance", "return")).corners[0].weights


def test_holdings_outside_the_chosen_assets_are_sold():
    dataset = market()
    holdings, objectives = even_holdings(dataset), ("turnover", "variance")
    landscape = landscape_of(dataset, objectives=objectives, assets=dataset.assets[3:], holdings=holdings)
    assert landscape.ideal["turnover"] == pytest.approx(0.6)
    assert landscape.model.values_of(holdings)["turnover"] == pytest.approx(0, abs=1e-12)


def test_limits_that_bind_are_named():
    limits = Constraints(max_weight=0.6, groups=[Group("Rest", assets=["A1"], min=0.3)])
    landscape = landscape_of(GAPPY, objectives=("return", "variance"), constraints=limits)
    weights = landscape.model.vector(Bounded("return").solve(landscape).portfolio.weights)
    assert landscape.model.region.binding(weights)[0] == "A0 at the cap of 60%"
    assert landscape.model.region.binding(np.array([0.4, 0.3, 0.3])) == ["Rest at the floor of 30%"]


def test_a_step_is_told_in_yearly_figures():
    displays = build_model(Problem(replace(market(), periods_per_year=250), horizon=5)).displays
    before = {"variance": 0.16**2 / 50, "return": 0.1 / 50, "illiquidity": 1 / 4e6}
    after = before | {"variance": 0.169**2 / 50, "return": 0.113 / 50}
    assert tell(displays, before, after) == "Return rose 1.3 points; risk rose 0.9 points; liquidity held."
    assert tell(displays, before, before) == "Risk, return and liquidity held."
    assert [displays[id].text(value) for id, value in before.items()] == [
        "16.0%/yr",
        "10.0%/yr",
        "4M shares/day",
    ]
    assert {id: displays[id].value(displays[id].figure(v)) for id, v in after.items()} == pytest.approx(after)


@pytest.mark.parametrize(
    ("dataset", "offered"),
    [
        (market(), ["practical", "published", "sustainable", "income", "six_objectives"]),
        (market_of(RETURNS), ["practical", "published"]),
    ],
)
def test_all_that_is_offered_can_be_built(dataset, offered):
    assert [preset.id for preset in presets(dataset)] == offered
    for preset in presets(dataset):
        assert survey(build_model(preset.problem)).centre.weights
    for offer in offered_objectives(dataset):
        pair = (offer.id, "variance" if offer.id == "return" else "return")
        assert build_model(Problem(dataset, pair, holdings={})).ids == pair


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        ({"objectives": ("variance",)}, "Choose 2 to 8"),
        ({"objectives": ("variance", "variance")}, "listed twice"),
        ({"objectives": ("variance", "fame")}, "Unknown objective 'fame'"),
        ({"objectives": ("variance", "max:sector")}, "no numeric attribute 'sector'"),
        ({"objectives": ("variance", "turnover")}, "Give holdings"),
        ({"dataset": market_of(RETURNS)}, "needs volumes"),
        ({"holdings": {"NOPE": 0.5}}, "no NOPE, named in holdings"),
        ({"holdings": even_holdings(market(), total=1.1)}, "sum to 1.1"),
        ({"assets": []}, "No chosen asset"),
        (
            {"constraints": Constraints(groups=[Group("T", attribute="sector", equals="Tek", max=0.1)])},
            "'Tek'",
        ),
        ({"dataset": GAPPY, "constraints": Constraints(bounds={"A1": (0.1, 1)})}, "median volume"),
    ],
)
def test_a_bad_problem_is_refused_with_its_cause(problem, cause):
    with pytest.raises(BadRequestError, match=cause):
        build_model(Problem(**{"dataset": market()} | problem))


def test_wild_assets_are_named_and_kept_from_the_shrinkage():
    returns = np.random.default_rng(0).normal(0, 0.01, (200, 30))
    returns[50, 3] = 80.0
    dataset = market_of(returns, 1e5)
    (notice,) = build_model(Problem(dataset)).notices
    assert (notice.code, notice.asset) == ("wild_returns", "A3")
    with pytest.raises(BadRequestError, match="jumps of A3 swamp"):
        build_model(Problem(dataset, estimator=Estimator(covariance="ledoit_wolf")))
    practical = presets(dataset)[0]
    assert set(dataset.assets) - set(build_model(practical.problem).assets) == {"A3"}
    assert "jump wildly (1)" in practical.description
    alone, held = (build_model(replace(practical.problem, holdings=some)) for some in (None, {"A3": 0.5}))
    assert held.values_of({"A0": 0.5, "A9": 0.5}) == pytest.approx(alone.values_of({"A0": 0.5, "A9": 0.5}))
