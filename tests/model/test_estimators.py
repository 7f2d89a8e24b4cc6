from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from sklearn.covariance import LedoitWolf

from steerfolio.errors import BadRequestError
from steerfolio.market.dataset import Attribute, Dataset, Moments
from steerfolio.model.model import build_model
from steerfolio.model.problem import Estimator, Problem, View
from tests.problems import market, market_of


def estimates(dataset, horizon=1, **more):
    window = {end: more.pop(end, None) for end in ("start", "end")}
    model = build_model(
        Problem(dataset, ("variance", "return"), horizon, **window, estimator=Estimator(**more))
    )
    variance, mean = model.objectives
    return mean.natural, variance.covariance.block(np.arange(len(model.assets)))


def returns_of(dataset, horizon=1):
    return pd.DataFrame(dataset.prices, index=dataset.dates).pct_change(horizon).iloc[horizon:]


def moments(mean, covariance, **more):
    given = Moments(np.array(mean), np.array(covariance))
    return Dataset(tuple("ABC"[: len(mean)]), "weekly", 52, moments=given, **more)


def test_sample_moments_of_overlapping_returns_in_a_window():
    first, last = market().dates[[30, 200]].tolist()
    returns = returns_of(market(), 5).loc[market().dates[35] : market().dates[200]]
    mean, covariance = estimates(market(), 5, start=first, end=last)
    assert mean == pytest.approx(returns.mean().to_numpy())
    assert covariance == pytest.approx(returns.cov().to_numpy())


@pytest.mark.parametrize("dates", [30, 250])
def test_ledoit_wolf_is_scikit_learns(dates):
    expected = LedoitWolf().fit(returns_of(market(dates=dates))).covariance_
    assert estimates(market(dates=dates), covariance="ledoit_wolf")[1] == pytest.approx(expected, rel=1e-9)


def test_exponential_covariance_is_pandas():
    expected = returns_of(market(6)).ewm(halflife=20).cov().to_numpy()[-6:]
    assert estimates(market(6), covariance="exponential", half_life=20)[1] == pytest.approx(expected)


def test_bayes_stein_worked_example():
    # Uncorrelated, means 1% and 3%, each variance 8/7 · 1e-4, inflated by 7/4 to 2e-4. The grand mean is 2%,
    # the distance 2 · 1e-4 / 2e-4 = 1, and the shrinkage (2 + 2) / (2 + 2 + 8 · 1) = 1/3.
    returns = 0.01 * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]] * 2) + [0.01, 0.03]
    assert estimates(market_of(returns), mean="bayes_stein")[0] == pytest.approx([0.04 / 3, 0.08 / 3])


def test_bayes_stein_with_more_assets_than_dates_uses_the_shrunk_covariance():
    returns = returns_of(market(dates=30)).to_numpy()
    mean, precision = returns.mean(axis=0), LedoitWolf().fit(returns).precision_
    grand = precision.sum(axis=0) @ mean / precision.sum()
    share = 62 / (62 + len(returns) * (mean - grand) @ precision @ (mean - grand))
    assert estimates(market(dates=30), mean="bayes_stein")[0] == pytest.approx(mean + share * (grand - mean))


def test_black_litterman_matches_the_precision_form():
    covariance = np.array([[4, 1, 0.5], [1, 9, 2], [0.5, 2, 16]]) * 1e-4
    dataset = moments([0, 0, 0], covariance, attributes={"market_cap": Attribute(np.array([5.0, 3, 2]))})
    views = [View("A", 0.004), View("C", 0.001, versus="B", confidence=0.8)]
    picks, prior = np.array([[1, 0, 0], [0, -1, 1]]), 2.5 * covariance @ [0.5, 0.3, 0.2]
    sureness = picks.T @ np.diag([1, 4] / np.diag(picks @ covariance @ picks.T))
    precision = np.linalg.inv(covariance)
    expected = np.linalg.solve(precision + sureness @ picks, precision @ prior + sureness @ [0.004, 0.001])
    assert estimates(dataset, mean="black_litterman", views=views)[0] == pytest.approx(expected)


def test_the_investors_own_returns_may_be_yearly():
    dataset = moments([0, 0], np.eye(2), attributes={"own": Attribute(np.array([0.052, 0.104]))})
    assert estimates(dataset, mean="attribute", mean_attribute="own")[0] == pytest.approx([0.052, 0.104])
    mean, _ = estimates(dataset, mean_attribute="own", yearly=True, views=[View("B", 0.26, confidence=1)])
    assert mean == pytest.approx([0.001, 0.005])


def test_an_indefinite_covariance_is_repaired_and_the_investor_told():
    broken = moments([0.1, 0.2, 0.3], [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]])
    repaired = estimates(broken)[1]
    assert repaired == pytest.approx(np.array([[1, 0.5, -0.5], [0.5, 1, 0.5], [-0.5, 0.5, 1]]))
    assert [n.code for n in build_model(Problem(broken, ("variance", "return"))).notices] == [
        "covariance_repaired"
    ]
    assert not build_model(Problem(moments([1, 2], [[1, 1], [1, 1]]), ("variance", "return"))).notices


def test_a_young_asset_costs_no_one_history_and_is_no_false_diversifier():
    whole = market(dates=1000)
    prices = whole.prices.copy()
    prices[:700, 0] = np.nan
    young = replace(whole, prices=prices)
    (mean, covariance), true = estimates(young), returns_of(whole).cov().to_numpy()
    assert mean == pytest.approx(returns_of(young).mean().to_numpy())
    assert np.diag(covariance) == pytest.approx(returns_of(young).var().to_numpy())
    assert covariance[1:, 1:] == pytest.approx(true[1:, 1:])
    assert covariance[0, 1:].mean() == pytest.approx(true[0, 1:].mean(), rel=0.25)
    assert np.linalg.eigvalsh(covariance)[0] > 0


@pytest.mark.parametrize(
    ("dataset", "more", "cause"),
    [
        (moments([1, 2], np.eye(2)), {"covariance": "ledoit_wolf"}, "needs a history"),
        (moments([1, 2], np.eye(2)), {"horizon": 5}, "holds moments and no dates"),
        (market(), {"start": date(2200, 1, 1)}, "holds 0 returns"),
        (market(), {"horizon": 10**6}, "holds 0 returns"),
        (market(), {"views": [View("NOPE", 0.1)]}, "no NOPE, named in views"),
        (market(), {"mean": "attribute"}, "mean_attribute"),
        (market(), {"half_life": 10}, "goes with covariance 'exponential'"),
    ],
)
def test_a_bad_estimate_is_refused_with_its_cause(dataset, more, cause):
    with pytest.raises(BadRequestError, match=cause):
        estimates(dataset, **more)


@pytest.mark.parametrize("confidence", [5e-324, 1e-17])
def test_a_view_with_next_to_no_confidence_leaves_the_others_alone(confidence):
    firm, faint = View(market().assets[0], 0.01), View(market().assets[1], 0.5, confidence=confidence)
    assert estimates(market(), views=[firm, faint])[0] == pytest.approx(estimates(market(), views=[firm])[0])
