import numpy as np
import pytest

from steerfolio.engine.landscape import prepare
from steerfolio.errors import BadRequestError
from steerfolio.market.dataset import Dataset
from steerfolio.market.demo import demo_market
from steerfolio.model.problem import Problem
from steerfolio.outcome.resample import ResamplePlan, blocks
from steerfolio.plan import carry_out, unwatched

MARKET = demo_market(8, 120)


def test_blocks_are_runs_and_every_row_is_as_likely():
    random = np.random.default_rng(0)
    rows = np.array([blocks(10, 4, random) for _ in range(4000)])
    assert (np.diff(rows[:, :4]) % 10 == 1).all()
    assert np.bincount(rows.ravel()) / rows.size == pytest.approx(0.1, abs=0.005)


def test_the_range_of_the_return_is_its_standard_error_and_a_poor_asset_stays_out():
    noise = np.random.default_rng(1).normal(0, 0.01, (400, 2))
    returns = np.column_stack([noise + np.array([0.002, 0.004]), 3 * noise.sum(axis=1) - 0.01])
    market = Dataset(
        ("A", "B", "C"), "daily", 252, np.datetime64("2020-01-01") + np.arange(400), returns=returns
    )
    plan = ResamplePlan(weights={"A": 0.3, "B": 0.6, "C": 0.1}, draws=100, block=1, level=0.68)
    result = carry_out(plan, prepare(Problem(market, ("variance", "return"))))
    series, span = returns @ [0.3, 0.6, 0.1], result.values["return"]
    assert span.estimate == pytest.approx(series.mean())
    assert (span.high - span.low) / 2 == pytest.approx(series.std() / 20, rel=0.2)
    assert result.figures["return"].low == pytest.approx(25_200 * span.low)
    assert {one.asset: one.frequency for one in result.holdings if one.asset != "A"} == {"B": 1, "C": 0}


def test_volumes_are_drawn_with_their_dates_and_parts_combine_in_any_order():
    landscape = prepare(Problem(MARKET, ("variance", "illiquidity", "max:marketability"), liquidity="value"))
    plan = ResamplePlan(draws=27, seed=3)
    records = {part.number: plan.run(landscape, part, unwatched) for part in plan.parts()}
    result = plan.combine(landscape, records)
    assert result == plan.combine(landscape, dict(reversed(records.items())))
    assert (result.draws, result.warnings) == (27, [])
    assert all(span.low < span.estimate < span.high for span in result.figures.values())
    assert plan.run(landscape, plan.parts()[1], unwatched) == records[1]


def test_a_block_longer_than_half_the_history_is_refused():
    with pytest.raises(BadRequestError, match=r"block is 100. Give 1 to 59"):
        ResamplePlan(block=100).check(prepare(Problem(MARKET)))
