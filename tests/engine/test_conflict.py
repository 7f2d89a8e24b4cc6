from dataclasses import replace

import pytest

from steerfolio.errors import InfeasibleError
from steerfolio.model.problem import Constraints, Group
from tests.problems import even_holdings, landscape_of, market

A = market().assets
CORE = Group("Core", assets=A[:2], min=0.3)
INNOCENT = Constraints(bounds={A[40]: (0.01, 0.05)}, exclude=[A[41]], groups=[Group("Rest", A[50:], max=0.2)])


def refusal(**limits):
    limits["groups"] = [*INNOCENT.groups, *limits.get("groups", ())]
    limits["bounds"] = INNOCENT.bounds | limits.get("bounds", {})
    with pytest.raises(InfeasibleError) as caught:
        landscape_of(market(), holdings=even_holdings(market()), constraints=replace(INNOCENT, **limits))
    return caught.value


@pytest.mark.parametrize(
    ("limits", "mends"),
    [
        ({"max_weight": 0.08, "groups": [CORE]}, {"groups.Core.min": 0.16, "max_weight": 0.15}),
        ({"max_weight": 0.01}, {"max_weight": 0.017}),
        ({"max_weight": 0.1, "max_assets": 8}, {"max_assets": 11, "max_weight": 0.1358}),
        ({"min_assets": 30, "min_position": 0.05}, {"min_assets": 20, "min_position": 0.0333}),
        ({"min_assets": 9, "max_assets": 5}, {"min_assets": 5, "max_assets": 9}),
        ({"min_assets": 70}, {"min_assets": 59}),
        ({"bounds": {A[41]: (0.1, 1)}}, {f"bounds.{A[41]}.min": 0, f"exclude.{A[41]}": 1}),
        (
            {"bounds": {A[0]: (0.7, 1), A[1]: (0.5, 1)}},
            {f"bounds.{A[0]}.min": 0.49, f"bounds.{A[1]}.min": 0.29},
        ),
        ({"max_turnover": 0.1, "groups": [CORE]}, {"groups.Core.min": 0.24, "max_turnover": 0.22}),
    ],
)
def test_only_the_limits_in_conflict_are_named_each_with_its_least_mend(limits, mends):
    assert {cause["limit"]: cause["mend"] for cause in refusal(**limits).details} == pytest.approx(mends)


def test_the_conflict_is_told_in_words():
    assert str(refusal(max_weight=0.08, groups=[CORE])) == (
        "No portfolio meets the limits. Core needs at least 30% in its 2 assets, "
        "but each asset is capped at 8%. To mend it, raise the cap (max_weight) to 15%, "
        "or lower the least of Core to 16%."
    )


def test_a_second_conflict_is_mentioned():
    assert "Other limits conflict as well" in str(refusal(max_weight=0.08, groups=[CORE], min_assets=70))
