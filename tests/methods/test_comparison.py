import numpy as np
import pytest
from pydantic import TypeAdapter

from steerfolio.errors import BadRequestError
from steerfolio.methods.comparison import ComparisonPlan, table_of
from steerfolio.plan import carry_out
from tests.methods.studies import as_a_job, assert_feasible
from tests.problems import landscape_of, market


def test_compares_five_methods_alike_here_and_as_a_job():
    landscape = landscape_of(market(), objectives=("variance", "return"), assets=market().assets[:10])
    plan = TypeAdapter(ComparisonPlan).validate_json('{"evaluations": 600, "runs": 2, "points": 10}')
    result, stored = as_a_job(plan, landscape)
    assert result == carry_out(plan, landscape)

    exact, *searches = result.table
    assert [row.method for row in result.table] == [
        "adjustable_weights",
        "nsga2",
        "mocell",
        "fastpga",
        "abyss",
    ]
    assert (exact.runs, exact.gd.mean, exact.hv.sd) == (1, 0, 0)
    assert all(row.runs == 2 and row.hv.sd > 0 and row.hv.mean < exact.hv.mean for row in searches)
    assert result.summary.startswith("Adjustable weights has the largest hypervolume.")
    assert len(result.fronts) == 5
    for portfolio in (portfolio for front in result.fronts.values() for portfolio in front):
        assert_feasible(landscape, portfolio)

    partial = plan.combine(landscape, {6: stored[6]})
    assert ([row.method for row in partial.table], partial.fronts) == (["mocell"], {})


def test_the_table_gives_the_mean_and_the_sample_deviation_over_runs():
    corners = np.eye(2)
    runs = [np.array([[0.5, 0.5]]), np.array([[0.5, 0.7]])]
    row = table_of({"adjustable_weights": [corners], "abyss": runs})[1]
    assert (row.hv.mean, row.hv.sd) == pytest.approx((0.2, 0.1 / np.sqrt(2)))
    assert (row.gd.mean, row.gd.sd) == pytest.approx((0.1, 0.2 / np.sqrt(2)))


def test_more_runs_leave_the_earlier_ones_as_they_were():
    assert ComparisonPlan(runs=50).parts()[:9] == ComparisonPlan(runs=2).parts()
    assert len({part.random().random() for part in ComparisonPlan(runs=50).parts()}) == 201


def test_allows_the_papers_largest_budget_and_refuses_past_the_limits():
    assert len(ComparisonPlan(evaluations=50_000, runs=50).parts()) == 201
    for options in ({"runs": 101}, {"runs": 0}, {"evaluations": 10**6}, {"evaluations": 10}, {"points": 501}):
        with pytest.raises(BadRequestError):
            ComparisonPlan(**options)
