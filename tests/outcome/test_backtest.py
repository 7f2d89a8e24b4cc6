import json
from dataclasses import replace

import numpy as np
import pytest

from steerfolio.engine.landscape import prepare
from steerfolio.errors import BadRequestError
from steerfolio.market.dataset import Dataset
from steerfolio.market.demo import demo_market
from steerfolio.methods.steering import Wish, first_step, steer
from steerfolio.model.problem import Constraints, Estimator, Group, Problem
from steerfolio.outcome.backtest import BacktestPlan
from steerfolio.outcome.preference import Preference
from steerfolio.plan import Part, carry_out, unwatched

MARKET = demo_market(12, 170)
PROBLEMS = {
    "liquidity": {"liquidity": "value", "estimator": Estimator("bayes_stein", "ledoit_wolf"), "horizon": 3},
    "derived": {
        "objectives": ("mad", "beta", "max:marketability"),
        "constraints": Constraints(groups=[Group("Calm", attribute="beta", below=1.0, min=0.3)]),
    },
    "turnover": {
        "objectives": ("variance", "return", "turnover"),
        "holdings": {MARKET.assets[0]: 1.0},
        "constraints": Constraints(max_turnover=0.3),
    },
}


def backtest(market, problem=None, **options):
    return carry_out(BacktestPlan(**options), prepare(Problem(market, **problem or {})))


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_changing_the_data_after_a_date_changes_no_weight_up_to_it(problem):
    options = {"emphasis": {problem.get("objectives", ["variance"])[0]: 2}, "q": 2, "lookback": 60}
    before = backtest(MARKET, problem, **options).rebalances
    later = MARKET.dates[:, None] > np.datetime64(before[2].date)
    noise = np.where(later, np.random.default_rng(0).uniform(0.8, 1.25, MARKET.prices.shape), 1)
    noise[later[:, 0], 1] = np.nan  # One asset is delisted, which nobody knew beforehand.
    changed = replace(MARKET, prices=MARKET.prices * noise, volumes=MARKET.volumes * noise**9)
    after = backtest(changed, problem, **options).rebalances
    assert all(rebalance.weights for rebalance in before)
    assert after[:3] == before[:3]
    assert after[3].weights != before[3].weights
    assert MARKET.assets[1] not in (after[3].weights or {})


def test_a_small_backtest_worked_out():
    """Two assets, where least variance has a formula and the compromise is a root of a quadratic."""
    returns = np.random.default_rng(4).normal(0, [0.02, 0.06], (26, 2)) + np.array([0.002, 0.04])
    dates = (np.datetime64("2020-01") + np.arange(26)).astype("datetime64[D]")
    market = Dataset(("A", "B"), "monthly", 12, dates, returns=returns)
    result = backtest(market, {"objectives": ("variance", "return")}, lookback=20, cost=0.01)

    def in_b(past):
        (a, ab), (_, b) = np.cov(past.T)
        least = (a - ab) / (a + b - 2 * ab)
        assert 0 < least < 1
        assert past[:, 1].mean() > past[:, 0].mean()
        # From least variance (s = 0) to all in B (s = 1), scaled risk is s² and scaled lost return 1 − s.
        return {
            "least_variance": least,
            "chosen": least + (1 - least) * (5**0.5 - 1) / 2,
            "equal_weight": 0.5,
        }

    for name, strategy in result.strategies.items():
        money, values, turnovers, promised = np.zeros(2), [1.0], [], []
        for month in range(20, 26):
            past = returns[month - 20 : month]
            weights = np.array([1 - in_b(past)[name], in_b(past)[name]])
            turnovers.append(abs(weights - money / values[-1]).sum())
            money = values[-1] * (1 - 0.01 * turnovers[-1]) * weights * (1 + returns[month])
            values.append(money.sum())
            promised.append([(past @ weights).mean(), (past @ weights).var(ddof=1)])
        realised, (mean, variance) = np.diff(values) / values[:-1], np.mean(promised, axis=0)
        assert strategy.growth == pytest.approx(values, abs=1e-6)
        assert strategy.turnover == pytest.approx(turnovers, abs=1e-5)
        assert strategy.drawdown == pytest.approx(
            [1 - v / max(values[: i + 1]) for i, v in enumerate(values)], abs=1e-6
        )
        assert [strategy.promised.mean_return, strategy.promised.risk] == pytest.approx(
            [12 * mean, (12 * variance) ** 0.5], abs=1e-5
        )
        assert [strategy.realised.mean_return, strategy.realised.risk] == pytest.approx(
            [12 * realised.mean(), 12**0.5 * realised.std(ddof=1)], abs=1e-5
        )
    assert result.dates == dates[19:].astype(str).tolist()


def test_weights_drift_between_rebalances_and_a_late_listing_waits_for_its_history():
    prices, late = MARKET.prices.copy(), MARKET.assets[0]
    prices[:90, 0] = np.nan
    problem = {"constraints": Constraints(bounds={late: (0.2, 0.3)})}
    result = backtest(replace(MARKET, prices=prices), problem, lookback=40, cost=0)
    rows = {str(day): row for row, day in enumerate(MARKET.dates)}
    assert [late in one.weights for one in result.rebalances] == [
        rows[one.date] >= 110 for one in result.rebalances
    ]
    first, second = (rows[one.date] for one in result.rebalances[:2])
    held = (prices[first : second + 1, 1:] / prices[first, 1:]).mean(axis=1)
    assert result.strategies["equal_weight"].growth[: len(held)] == pytest.approx(held)


def test_a_limit_on_turnover_counts_from_the_drifted_portfolio():
    limited = backtest(MARKET, PROBLEMS["turnover"] | {"objectives": ("variance", "return")}, lookback=30)
    assert limited.strategies["chosen"].turnover[0] == pytest.approx(1)
    assert max(limited.strategies["chosen"].turnover[1:]) == pytest.approx(0.3, abs=1e-6)
    assert max(limited.strategies["least_variance"].turnover[1:]) > 0.31


def test_a_date_with_no_feasible_portfolio_trades_nothing_and_says_so():
    prices = MARKET.prices.copy()
    prices[:70, 3:] = np.nan
    result = backtest(
        replace(MARKET, prices=prices), {"constraints": Constraints(max_weight=0.2)}, lookback=30
    )
    assert result.rebalances[0].weights is None
    assert result.strategies["chosen"].growth[:10] == [1] * 10
    assert "no portfolio could be chosen" in result.warnings[0]


def test_a_record_is_plain_json():
    record = BacktestPlan().run(prepare(Problem(MARKET)), Part(0), unwatched)
    assert json.loads(json.dumps(record, allow_nan=False)) == record


def test_the_preference_of_every_candidate_leads_back_to_it():
    landscape = prepare(Problem(MARKET))
    first = first_step(landscape)
    moved = steer(landscape, first.candidates[0].portfolio, Wish({"return": "improve", "variance": "impair"}))
    kept = []
    for step in (first, moved):
        for candidate in step.candidates:
            method = Preference(step.emphasis, candidate.q, candidate.portfolio.weights).method(landscape)
            found = method.solve(landscape).portfolio
            assert landscape.point(found.values) == pytest.approx(
                landscape.point(candidate.portfolio.values), abs=1e-3
            )
            kept.append(method.emphasis == step.emphasis)
    assert all(kept[:3])
    assert not all(kept[3:])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"lookback": 160}, "too little history to walk forward.* shorten the lookback"),
        ({"rebalance": "yearly"}, "too little history"),
        ({"lookback": 5}, "too few to estimate"),
        ({"cost": 1}, "0.1% is 0.001"),
        ({"q": 4}, "give 1 to 3"),
        ({"weights": {MARKET.assets[0]: 0.5}}, "sum to 0.5"),
    ],
)
def test_refusals_name_the_cause(options, cause):
    with pytest.raises(BadRequestError, match=cause):
        BacktestPlan(**options).check(prepare(Problem(MARKET)))
