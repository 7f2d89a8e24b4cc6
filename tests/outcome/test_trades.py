import itertools
import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from steerfolio.errors import BadRequestError
from steerfolio.market.demo import demo_market
from steerfolio.model.model import build_model
from steerfolio.model.problem import Constraints, Group, Problem
from steerfolio.outcome.prices import staleness
from steerfolio.outcome.review import after_rounding, risk_shares
from steerfolio.outcome.rounding import Book, closest
from steerfolio.outcome.trades import Account, plan_trades
from tests.outcome.markets import priced

MARKET = priced({"A": 100, "B": 30, "C": 7}, volumes=np.tile([1000.0, 0, 50], (3, 1)))


def random_case(seed, count, size):
    """Prices, weights and an account of about `size` lots an asset, with each rule in force half the time."""
    random = np.random.default_rng(seed)
    maybe = lambda value, otherwise=0: value if random.random() < 0.5 else otherwise  # noqa: E731
    prices = {f"S{at}": round(random.uniform(20, 150), 2) for at in range(count)}
    weights = random.dirichlet(np.ones(count)) * np.r_[maybe(1), np.ones(count - 1)]
    weights *= maybe(1, 0.9) / weights.sum()
    lot = maybe(1, 10)
    shares = {asset: maybe(int(random.integers(size * lot)) + maybe(0.25)) for asset in prices}
    account = Account(
        shares=shares,
        cash=round(random.uniform(0.7, 1) * 100 * lot * size * count / 2, 2),
        lot=lot,
        cost_rate=maybe(0.01),
        fixed_cost=maybe(4.95),
        least_order=maybe(120 * lot),
    )
    return prices, dict(zip(prices, weights.tolist(), strict=True)), account


def fee(account, value):
    return account.cost_rate * abs(value) + account.fixed_cost * (value != 0)


@pytest.mark.parametrize("seed", range(60))
def test_money_is_conserved_and_no_order_breaks_a_rule(seed):
    prices, weights, account = random_case(seed, 2 + seed % 11, 10 ** (1 + seed % 6))
    held = sum(account.shares[asset] * price for asset, price in prices.items())
    account = replace(account, deposit=[0, 500, -account.cash - held / 3][seed // 4 % 3] if held > 1e4 else 0)
    if seed % 4 == 0:
        account = replace(account, fractional=True, lot=1)
    trades = plan_trades(priced(prices), weights, account)
    after = dict(account.shares)
    for order in trades.orders:
        after[order.asset] += order.shares
        assert order.price == prices[order.asset]
        assert abs(order.shares * order.price) >= max(account.least_order * (1 - 1e-12), 1e-9)
        assert account.fractional or order.shares % account.lot == 0 or after[order.asset] == 0
    costs = sum(fee(account, order.shares * order.price) for order in trades.orders)
    worth = sum(after[asset] * price for asset, price in prices.items())
    assert min(after.values()) >= 0
    assert trades.cash_left >= 0
    assert worth + trades.cash_left + costs == pytest.approx(held + account.cash + account.deposit, rel=1e-12)
    assert len({order.asset for order in trades.orders}) == len(trades.orders)


def possible_orders(account, held, price, wealth):
    lots = range(-int(held // account.lot), int(wealth / price / account.lot - held / account.lot) + 1)
    orders = {account.lot * count for count in lots} | {-held}
    return [order for order in orders if order == 0 or abs(order * price) >= account.least_order]


def invested(account, weights, values, steps, wealth):
    """The wealth less the cost of reaching the weights, by bisection."""
    worthwhile = np.maximum(steps / 2, max(account.least_order, 2 * account.fixed_cost))
    left = wealth - account.fixed_cost * (abs(weights * wealth - values) >= worthwhile).sum()
    low, high = 0, wealth
    for _ in range(60):
        middle = (low + high) / 2
        fits = middle + account.cost_rate * abs(weights * middle - values).sum() <= left
        low, high = (middle, high) if fits else (low, middle)
    return low


@pytest.mark.parametrize("seed", range(50))
def test_the_rounding_is_as_close_as_enumeration(seed):
    prices, weights, account = random_case(seed, 3 + seed % 2, 4)
    price, weight, held = (np.array([*given.values()]) for given in (prices, weights, account.shares))
    wealth = account.cash + held @ price
    money = invested(account, weight, held * price, account.lot * price, wealth)

    def distances(orders):
        cash = account.cash - (orders * price + fee(account, orders * price)).sum(axis=1)
        missing = np.maximum(weight * money - (held + orders) * price, 0).sum(axis=1)
        return np.where(cash >= -1e-9, missing + np.maximum((1 - weight.sum()) * money - cash, 0), np.inf)

    choices = [possible_orders(account, *pair, wealth) for pair in zip(held, price, strict=True)]
    best = distances(np.array([*itertools.product(*choices)])).min()
    trades = plan_trades(priced(prices), weights, account)
    ordered = {order.asset: order.shares for order in trades.orders}
    found = distances(np.array([[ordered.get(asset, 0) for asset in prices]]))[0]
    assert found == pytest.approx(best, abs=1e-6)
    assert (trades.distance * wealth, trades.proven) == (pytest.approx(best, abs=1e-6), True)


@pytest.mark.parametrize("seed", [15, 89])
def test_a_large_account_is_solved_though_presolve_fails_on_it(seed):
    random = np.random.default_rng(seed)
    count, cash = int(random.integers(5, 40)), 10 ** random.uniform(4, 9)
    prices = np.round(np.exp(random.uniform(2, 6.3, count)), 4)
    weights = random.dirichlet(np.ones(count)) * (random.random(count) < 0.85)
    held = np.floor(random.random(count) * cash / count / prices) * (random.random(count) < 0.5)
    book = Book(weights / weights.sum(), prices, held, np.ones(count), False, cash, 0.001, 0.0, 200.0)
    orders, proven = closest(book)
    assert proven
    assert 0 <= book.cash_left(orders) < prices.max()


def test_only_old_prices_of_a_real_market_get_a_caution():
    priced_on, later = date(2024, 3, 14), date(2024, 4, 13)
    assert "30 days old, and may be adjusted" in staleness(MARKET, priced_on, later)[0].message
    assert staleness(MARKET, priced_on, date(2024, 3, 18)) == staleness(MARKET, None, later) == []
    assert staleness(replace(MARKET, simulated=True), priced_on, later) == []


def test_a_case_worked_by_hand():
    account = Account({"B": 10, "C": 100, "GOLD": 3}, cash=0, prices={"B": 40})
    trades = plan_trades(MARKET, {"A": 0.6, "B": 0.4}, account)
    # 1,100 in all: 660 for A and 440 for B. Seven of A miss 40 of B; six of A and eleven of B miss 60.
    assert [(order.asset, order.shares, order.days) for order in trades.orders] == [
        ("C", -100, 20),
        ("A", 7, 0.07),
    ]
    assert (trades.wealth, trades.cash_left, trades.untouched) == (1100, 0, {"GOLD": 3})
    assert trades.prices_date == date(2024, 3, 14)
    assert "GOLD" in trades.notices[0].message


def test_fractions_meet_the_weights_after_costs():
    weights = {"A": 0.5, "B": 0.3, "C": 0.2}
    account = Account({"A": 40}, cash=1000, fractional=True, cost_rate=0.01, fixed_cost=5)
    trades = plan_trades(MARKET, weights, account)
    assert {position.asset: position.weight for position in trades.positions} == pytest.approx(
        weights, abs=1e-9
    )


def test_an_account_on_target_trades_nothing():
    for fractional in (False, True):
        account = Account({"A": 3, "B": 10}, fractional=fractional, fixed_cost=1)
        assert plan_trades(MARKET, {"A": 0.5, "B": 0.5}, account).orders == []


def test_rounding_names_the_limits_that_it_breaks():
    limits = Constraints(max_weight=0.6, min_assets=3, groups=[Group("Small", assets=["B", "C"], min=0.4)])
    market = replace(MARKET, prices=MARKET.prices * [[0.9, 1.2, 1], [1.1, 0.9, 0.8], [1, 1, 1]])
    model = build_model(Problem(market, ("variance", "return"), constraints=limits))
    trades = plan_trades(market, {"A": 0.6, "B": 0.399, "C": 0.001}, Account(cash=160))
    values, breaches = after_rounding(model, trades)
    assert {breach.limit: breach.value for breach in breaches} == {
        "groups.Small.min": 60 / 160,
        "min_assets": 2,
        "max_weight": 100 / 160,
    }
    assert values["return"] == pytest.approx(market.history().returns.mean(axis=0) @ [0.625, 0.375, 0])


def test_shares_of_risk_are_the_covariances_with_the_portfolio():
    market = demo_market(6, 60)
    weights, returns = np.array([0.3, 0.3, 0.2, 0.1, 0.06, 0.04]), market.history().returns
    together = np.cov(returns.T, returns @ weights)[-1]
    for objectives in (("variance", "return"), ("mad", "return")):
        shares = risk_shares(
            build_model(Problem(market, objectives)), dict(zip(market.assets, weights, strict=True))
        )
        assert list(shares.values()) == pytest.approx(weights * together[:-1] / together[-1])


@pytest.mark.parametrize(
    ("weights", "account", "cause"),
    [
        ({"A": 0.5, "B": 0.5}, {"cash": 29}, r"too small for one share.* in B, takes 30.00. Add cash"),
        ({"A": 1}, {"cash": 10, "deposit": -20}, "nothing to invest"),
        ({"A": 1}, {"cash": 500, "shares": {"B": -1}}, "short of B.* Close"),
        ({"A": 1.2, "B": -0.2}, {"cash": 500}, "B is negative, a short position"),
        ({"A": 0.7, "B": 0.7}, {"cash": 500}, "sum to 1.4"),
        ({"Z": 1}, {"cash": 500}, "no Z"),
        ({"A": 1}, {"cash": 500, "prices": {"A": 0}}, "price of A is 0"),
        ({"A": 1}, {"shares": {"B": 9}, "deposit": -50, "least_order": 300}, "No sales can raise"),
        ({"A": 1}, {"cash": math.nan}, "cash is nan"),
    ],
)
def test_refusals_name_the_cause_and_the_remedy(weights, account, cause):
    with pytest.raises(BadRequestError, match=cause):
        plan_trades(MARKET, weights, Account(**account))


def test_a_stock_that_stopped_trading_needs_a_typed_price():
    dates = np.array(["2023-01-02", "2024-03-13", "2024-03-14"], "datetime64[D]")
    market = replace(
        MARKET, dates=dates, prices=np.array([[100, 30, 7], [100, 30, np.nan], [100, np.nan, np.nan]])
    )
    with pytest.raises(BadRequestError, match=r"no recent price for C. Type one"):
        plan_trades(market, {"B": 0.5, "C": 0.5}, Account(cash=600))
    trades = plan_trades(market, {"B": 0.5, "C": 0.5}, Account(cash=600, prices={"C": 6}))
    assert {(order.shares, order.price_date) for order in trades.orders} == {
        (10, date(2024, 3, 13)),
        (50, None),
    }
    assert [notice.code for notice in trades.notices] == ["old_price"]
