import pytest

from steerfolio.engine.landscape import prepare
from steerfolio.errors import InfeasibleError
from steerfolio.market.demo import demo_market
from steerfolio.methods.breaches import breaches
from steerfolio.methods.given import Given
from steerfolio.model.problem import Constraints, Problem


def test_dust_does_not_meet_a_least_number_of_holdings():
    market = demo_market(assets=12, dates=260)
    a, b, c = assets = market.assets[:3]
    problem = Problem(market, ("variance", "return"), assets=assets, constraints=Constraints(min_assets=3))
    landscape, dusty = prepare(problem), {a: 0.6, b: 0.3999, c: 0.0001}
    [breach] = breaches(landscape.model, dusty)
    assert (breach.limit, breach.level, breach.value) == ("min_position", 0.001, 0.0001)
    assert breaches(landscape.model, {a: 0.6, b: 0.399, c: 0.001}) == []
    with pytest.raises(InfeasibleError, match=f"{c} is 0.01%, though a holding must be at least 0.1%"):
        Given(dusty).solve(landscape)
