"""Trade-off rates against finite differences, and what is said at kinks and ends."""

from dataclasses import replace

import numpy as np
import pytest

from steerfolio.errors import BadRequestError
from steerfolio.market.dataset import Attribute, Dataset, Moments
from steerfolio.methods.concessions import Concessions, slider_tau
from steerfolio.methods.scalar import Asf, Bounded, WeightedSum
from steerfolio.methods.tradeoffs import trade_off, trade_offs
from steerfolio.methods.utility import Utility
from steerfolio.model.problem import Constraints
from tests.oracle import Oracle
from tests.problems import landscape_of, market


def three_assets(objectives):
    """Along return and ESG, the frontier runs from A through B to C in two straight pieces."""
    dataset = Dataset(
        assets=("A", "B", "C"),
        frequency="yearly",
        periods_per_year=1,
        moments=Moments(np.array([0.02, 0.08, 0.1]), np.diag([0.01, 0.04, 0.09])),
        attributes={"esg": Attribute(np.array([90.0, 78.0, 50.0]))},
    )
    return landscape_of(dataset, objectives=objectives)


@pytest.mark.parametrize(
    ("objectives", "method"),
    [
        (("variance", "return"), Asf()),
        (("variance", "return", "illiquidity"), Asf(1, {"variance": 3})),
        (("variance", "return", "illiquidity"), WeightedSum({"variance": 2})),
        (("variance", "return", "max:esg"), Utility()),
        (("variance", "return", "max:esg"), Utility("ces", rho=0.3)),
        (("mad", "return", "illiquidity"), Asf()),
    ],
)
def test_rates_agree_with_finite_differences(objectives, method):
    landscape = landscape_of(market(), objectives=objectives, constraints=Constraints(max_weight=0.15))
    portfolio, oracle = method.solve(landscape).portfolio, Oracle(landscape.model.problem)
    here, z = landscape.point(portfolio.values), oracle.scaled(landscape.ideal, landscape.nadir)
    for found in trade_offs(landscape, portfolio):
        g, c = objectives.index(found.gain), objectives.index(found.cost)
        there = here - 1e-4 * np.eye(len(here))[g]
        there[c] = oracle.minimum(z[c], [z[i] <= there[i] for i in range(len(here)) if i != c])
        after = landscape.natural(there)
        changes = [after[id] - portfolio.values[id] for id in (found.cost, found.gain)]
        figures = [
            landscape.model.displays[id].figure(after[id])
            - landscape.model.displays[id].figure(portfolio.values[id])
            for id in (found.cost, found.gain)
        ]
        assert found.kind == "smooth"
        assert found.rate == pytest.approx(abs(changes[0] / changes[1]), rel=0.01)
        assert found.figure_rate == pytest.approx(abs(figures[0] / figures[1]), rel=0.01)


def test_the_sentence_gives_the_rate_of_the_textbook_frontier():
    landscape = three_assets(("variance", "return"))
    portfolio = Bounded("variance", {"return": 0.07}).solve(landscape).portfolio
    precision, means = 1 / np.array([0.01, 0.04, 0.09]), np.array([0.02, 0.08, 0.1])
    a, b, c = (precision @ means**power for power in range(3))
    slope = (a * 0.07 - b) / np.sqrt((a * 0.07**2 - 2 * b * 0.07 + c) * (a * c - b**2))  # of risk in return
    first, second = trade_offs(landscape, portfolio)
    assert first.figure_rate == pytest.approx(slope, rel=1e-4)
    assert first.sentence == f"One more point of return costs {slope:.1f} points of risk here."
    assert second.sentence == f"One point less risk costs {1 / slope:.2f} points of return here."


def test_at_a_kink_each_direction_has_its_own_price():
    landscape = three_assets(("return", "max:esg"))
    portfolio = WeightedSum().solve(landscape).portfolio
    assert portfolio.weights == {"B": 1.0}
    bolder, greener = trade_offs(landscape, portfolio)
    assert (bolder.kind, greener.kind) == ("kink", "kink")
    assert (bolder.rate, greener.rate) == pytest.approx((28 / 0.02, 0.06 / 12), rel=1e-4)
    assert "bends" in bolder.sentence


def test_at_the_ends_a_multiplier_of_zero_is_not_taken_for_a_price():
    landscape = three_assets(("variance", "return"))
    free, safest = trade_offs(landscape, landscape.corners[0])
    boldest, dear = trade_offs(landscape, landscape.corners[1])
    assert free.sentence == "A little more return costs next to no risk here."
    assert (safest.kind, safest.rate, safest.sentence) == (
        "end",
        None,
        "Risk is as good as the limits allow.",
    )
    assert (boldest.kind, boldest.rate) == ("end", None)
    assert dear.rate == pytest.approx(0.02 / 0.18, rel=1e-3)  # moving a little from C to B


def test_on_the_rim_of_a_surface_it_names_what_else_must_give():
    landscape = landscape_of(market())
    portfolio = Concessions(slider_tau(landscape, 0.4)).solve(landscape).portfolio
    found = trade_off(landscape, portfolio, "return", "illiquidity")
    assert found.kind == "end"
    assert (
        found.sentence
        == "Return cannot improve here at the cost of liquidity alone: risk would have to give."
    )


def test_under_a_limit_on_holdings_the_price_is_for_the_same_holdings():
    landscape = landscape_of(
        market(), objectives=("variance", "return"), constraints=Constraints(max_assets=2)
    )
    portfolio = Asf().solve(landscape).portfolio
    (a, share), (b, rest) = portfolio.weights.items()
    after = Oracle(landscape.model.problem).values({a: share + 1e-6, b: rest - 1e-6})
    changes = [after[id] - portfolio.values[id] for id in ("variance", "return")]
    found = trade_offs(landscape, portfolio)[0]
    assert found.rate == pytest.approx(changes[0] / changes[1], rel=1e-3)
    assert found.sentence.endswith("with these holdings.")
    # With no multipliers of its own, the price is that of a small step further on, which is a little higher.
    assert 1 < trade_offs(landscape, replace(portfolio, multipliers={}))[0].rate / found.rate < 1.01


@pytest.mark.parametrize(("cost", "cause"), [("return", "twice"), ("luck", "'luck'")])
def test_bad_input_is_refused_with_its_cause(cost, cause):
    landscape = three_assets(("variance", "return"))
    with pytest.raises(BadRequestError, match=cause):
        trade_off(landscape, landscape.centre, "return", cost)
