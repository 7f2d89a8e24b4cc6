import numpy as np
import pytest
from scipy.optimize import minimize

from steerfolio.engine.landscape import survey
from steerfolio.methods.projection import project
from steerfolio.methods.repair import Feasible
from steerfolio.model.model import build_model
from steerfolio.model.problem import Constraints, Group, Problem
from tests.problems import each_constraint, even_holdings, market

DATASET = market()
PINNED = [
    Group("A", assets=DATASET.assets[:20], min=0.4, max=0.4),
    Group("B", assets=DATASET.assets[15:40], max=0.1),
]
CONVEX = {
    "none": {},
    "pinned": {"groups": PINNED},
    "tight turnover": {"max_turnover": 0.5},
} | each_constraint(DATASET)
HOLDINGS = {"any": {}, "few": {"max_assets": 9, "min_assets": 4, "min_position": 0.02}}


@pytest.mark.parametrize("holdings", HOLDINGS)
@pytest.mark.parametrize("name", CONVEX)
def test_any_amounts_become_feasible_portfolios(name, holdings):
    limits = Constraints(**CONVEX[name], **HOLDINGS[holdings])
    problem = Problem(
        DATASET, ("return", "beta"), holdings=even_holdings(DATASET, total=0.9), constraints=limits
    )
    feasible, rng = Feasible(survey(build_model(problem))), np.random.default_rng(0)
    amounts = rng.random((100, len(feasible.assets))) ** rng.choice([1, 10, 200], (100, 1))
    amounts[0] = 0
    weights, region = feasible.repaired(amounts), feasible.landscape.model.region
    assert max(map(region.violation, feasible.widened(weights))) < 1e-7
    assert all(map(region.counts_fit, feasible.widened(weights)))
    assert (
        len(np.unique(weights, axis=0)) > 60
    )  # It repairs, and does not just fall back on a few portfolios.
    assert np.abs(feasible.repaired(weights) - weights).max() < 1e-7

    mixed = np.vstack([weights, amounts[1:] / amounts[1:].sum(axis=1)[:, None]])
    truth = [region.violation(row) < 1e-7 and region.counts_fit(row) for row in feasible.widened(mixed)]
    assert feasible.allows(mixed).tolist() == truth


def test_projection_agrees_with_a_general_solver():
    points = np.random.default_rng(0).dirichlet(np.ones(6), 8)
    rows, levels = np.array([np.ones(6), [1, 1, 1, 0, 0, 0], [0, 0, -1, -1, 0, 0]]), np.array([1, 0.3, -0.5])
    ours, found = project(points, np.zeros((8, 6)), np.full((8, 6), 0.4), rows, levels)
    assert found.all()
    for point, answer in zip(points, ours, strict=True):
        theirs = minimize(
            lambda x, y=point: ((x - y) ** 2 / (y + 0.01 / 6)).sum(),
            point,
            bounds=[(0, 0.4)] * 6,
            constraints=[
                {"type": "eq", "fun": lambda x: x.sum() - 1},
                {"type": "ineq", "fun": lambda x: levels[1:] - rows[1:] @ x},
            ],
            tol=1e-12,
        )
        assert answer == pytest.approx(theirs.x, abs=1e-5)


def test_projection_says_when_there_is_no_such_point():
    upper = np.array([[0.3, 0.3], [0.3, 0.8]])
    assert project(np.full((2, 2), 0.5), 0 * upper, upper, np.ones((1, 2)), np.ones(1))[1].tolist() == [
        False,
        True,
    ]
