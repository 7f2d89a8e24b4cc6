"""The utility functions and the closed forms beneath Algorithm 1."""

import numpy as np
import pytest
from scipy.optimize import linprog

from steerfolio.methods.utility.functions import MeanGain, ces, cobb_douglas, leontief
from steerfolio.methods.utility.simplex import cheapest, project

EQUAL_WEIGHTS = np.array([1.37368e-4, 7.37338e-4, 78.1395])  # variance, return and ESG of the first market
START = (1.0503e-4, 1.1416e-3, 82.926)


@pytest.mark.parametrize(
    ("function", "parameters", "values", "published"),
    [
        (cobb_douglas, (np.full(3, 1 / 3),), START, 3.9702e-3),
        (cobb_douglas, (np.full(3, 1 / 3),), (1.0618e-4, 1.2060e-3, 85.719), 4.8025e-3),
        (ces, (np.ones(3), -0.5, 1.0), START, 1.9571e-5),
        (ces, (np.ones(3), -0.5, 1.0), (8.4997e-5, 1.1139e-3, 78.999), 2.7471e-5),
    ],
)
def test_table_one(function, parameters, values, published):
    gains = (values - EQUAL_WEIGHTS) * [-1, 1, 1]
    assert function(gains, *parameters) == pytest.approx(published, rel=2e-4)


def test_ces_runs_from_leontief_through_cobb_douglas_to_a_sum():
    gains, shares = np.array([1e-9, 3e-9, 7e-9]), np.array([0.2, 0.3, 0.5])
    assert ces(gains, shares, -1e5) == pytest.approx(leontief(gains, np.ones(3)), rel=1e-4, abs=0)
    assert ces(gains, shares, 1e-6) == pytest.approx(cobb_douglas(gains, shares), rel=1e-4, abs=0)
    assert ces(gains, shares, 1.0, kappa=0.5) == pytest.approx(np.sqrt(shares @ gains), rel=1e-12)
    assert ces(np.array([0.0, 1.0, 1.0]), shares, -0.5) == 0


@pytest.mark.parametrize("rho", [-4.0, -0.5, 0.0, 0.5, 1.0])
def test_slopes_are_the_gradient(rho):
    goal, gains = (
        MeanGain(np.ones(3), np.ones(3, bool), np.array([0.2, 0.3, 0.5]), rho),
        np.array([0.1, 0.4, 0.2]),
    )
    differences = [(goal.mean(gains + step) - goal.mean(gains - step)) / 2e-6 for step in 1e-6 * np.eye(3)]
    assert goal.slopes(gains) == pytest.approx(differences, rel=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_closed_forms_agree_with_a_linear_program(seed):
    random = np.random.default_rng(seed)
    lower, point = 0.05 * (random.random(12) < 0.3), random.normal(0, 10.0 ** random.integers(-2, 3), 12)
    upper = np.append(lower[:2], random.uniform(0.11, 0.5, 10))

    def least(costs):
        return linprog(costs, A_eq=np.ones((1, 12)), b_eq=[1], bounds=np.c_[lower, upper]).fun

    nearest = project(point, lower, upper)
    assert point @ cheapest(point, lower, upper) == pytest.approx(least(point), abs=1e-9)
    assert nearest.sum() == pytest.approx(1, abs=1e-12)
    assert (nearest == nearest.clip(lower, upper)).all()
    # The projection is the point from which no feasible direction leads nearer.
    assert (nearest - point) @ nearest == pytest.approx(least(nearest - point), abs=1e-9)
