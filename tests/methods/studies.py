"""What the tests of every study check."""

import json
import pickle
from dataclasses import asdict

import pytest

from steerfolio.plan import unwatched


def assert_feasible(landscape, portfolio):
    model = landscape.model
    weights = model.vector(portfolio.weights)
    assert model.region.violation(weights) < 2e-7
    assert model.region.counts_fit(weights)
    assert portfolio.values == pytest.approx(model.values_of(portfolio.weights), rel=1e-9, abs=1e-15)


def as_a_job(plan, landscape):
    """The result when parts travel as pickles, run last to first, and are stored as JSON."""
    plan, parts = pickle.loads(pickle.dumps((plan, plan.parts())))
    stored = {
        part.number: json.loads(json.dumps(plan.run(landscape, part, unwatched), allow_nan=False))
        for part in reversed(parts)
    }
    result = plan.combine(landscape, stored)
    json.dumps(asdict(result), allow_nan=False)
    return result, stored
