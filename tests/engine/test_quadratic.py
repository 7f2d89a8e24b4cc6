import numpy as np
import pytest

from steerfolio.engine import quadratic
from steerfolio.engine.deadline import OutOfTimeError, time_limit
from steerfolio.engine.goals import Achievement, Chebyshev, Weighted
from steerfolio.engine.solve import task_of
from steerfolio.engine.sums import weighted_optima
from steerfolio.engine.working_set import optimise
from steerfolio.methods.scalar import Asf
from steerfolio.model import covariance
from steerfolio.model.problem import Constraints, Estimator
from tests.problems import each_constraint, landscape_of, market

LINEAR = ("return", "illiquidity", "beta", "max:dividend_yield", "min:pe", "max:esg")


def random_tasks(seed, count=12):
    """Each as the fast path and as the general one see it, with a start."""
    random, dataset, limits = np.random.default_rng(seed), market(dates=40 if seed % 4 == 0 else 250), {}
    for name, some in each_constraint(dataset).items():
        if name != "turnover" and random.random() < 0.3:
            limits |= some | {"groups": [*limits.get("groups", ()), *some.get("groups", ())]}
    objectives = random.permutation(
        ["variance", *random.choice(LINEAR, random.integers(1, 5), replace=False)]
    )
    landscape = landscape_of(
        dataset,
        objectives=objectives.tolist(),
        constraints=Constraints(**limits),
        estimator=Estimator(covariance=str(random.choice(["sample", "ledoit_wolf"]))),
    )
    size, centre = len(objectives), landscape.point(landscape.centre.values)
    for _ in range(count):
        weights, reference = (
            random.uniform(0.05, 1, size),
            random.uniform(-0.1, 0.5, size) * random.integers(2),
        )
        q = int(random.integers(1, size + 1))
        goal = [Weighted(weights), Chebyshev(weights, reference), Achievement(weights, reference, q)]
        goal = goal[random.integers(3)]
        most = np.where(random.random(size) < 0.4, centre + random.uniform(0, 0.1, size), np.inf)
        tasks = (task_of(landscape.with_solver(name), goal, most) for name in ("auto", "clarabel"))
        yield *tasks, landscape.model.vector(landscape.centre.weights)


def fast(task, start):
    return quadratic.newton(task, start, np.flatnonzero(start), np.inf)


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_the_general_path(seed):
    settled = 0
    for task, general, start in random_tasks(seed):
        if found := fast(task, start):
            settled += 1
            assert found.value == pytest.approx(
                optimise(general, start, np.flatnonzero(start)).value, abs=1e-6
            )
            assert found.z == pytest.approx(task.space.scaled(found.weights[None])[0], abs=1e-10)
            assert task.region.violation(found.weights) < 1e-10
            assert (found.z <= task.limits + 1e-10).all()
            assert found.gap < 1e-9
    assert settled >= 10


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_holds_whatever_the_solver_says(seed, monkeypatch):
    tasks, honest, random = [*random_tasks(seed)], quadratic.daqp.solve, np.random.default_rng(seed)

    def wrong(*data, **settings):
        x, value, status, info = honest(*data, **settings)
        noise = random.choice([1e-4, 1e-2, 0.3]) * random.normal(size=len(info["lam"]))
        return (
            x,
            value,
            status,
            {"lam": info["lam"] * (1 + noise) + noise * (np.arange(len(noise)) >= len(x))},
        )

    judged, bounds = quadratic._Steps._judged, []

    def watched(*arguments):
        found, *rest = judged(*arguments)
        bounds.append(found.bound)
        return found, *rest

    monkeypatch.setattr(quadratic.daqp, "solve", wrong)
    monkeypatch.setattr(quadratic._Steps, "_judged", watched)
    for task, general, start in tasks:
        least = optimise(general, start, np.flatnonzero(start)).value
        bounds.clear()
        assert optimise(task, start, np.flatnonzero(start)).value == pytest.approx(least, abs=1e-6)
        assert max(bounds) <= least + 1e-7


@pytest.mark.parametrize("seed", range(8))
def test_sums_solved_together_agree_with_the_general_path(seed):
    landscape = next(random_tasks(seed))[0].space
    weights = np.random.default_rng(seed).uniform(0.05, 2, (8, len(landscape.scale)))
    weights[0, 0] = 0.0
    ignoring, *found = weighted_optima(landscape, weights, [landscape.corners] * len(weights))
    assert ignoring is None
    assert sum(map(bool, found)) >= 5
    for row, portfolio in zip(weights[1:], found, strict=True):
        if portfolio:
            general = landscape.with_solver("clarabel").optimum(Weighted(row))
            assert row @ (
                landscape.point(portfolio.values) - landscape.point(general.values)
            ) == pytest.approx(0, abs=1e-6)
            assert portfolio.values == pytest.approx(landscape.model.values_of(portfolio.weights), rel=1e-12)
            assert portfolio.multipliers == pytest.approx(general.multipliers)
            assert landscape.model.region.violation(landscape.model.vector(portfolio.weights)) < 1e-10


@pytest.mark.parametrize("fault", ["blurred", "failed"])
def test_a_wrong_sum_is_not_passed_on(fault, monkeypatch):
    landscape, honest = landscape_of(market()), quadratic.daqp.solve

    def wrong(*data, **settings):
        x, value, status, info = honest(*data, **settings)
        return (0.99 * x + 0.01 / len(x), value, status, info) if fault == "blurred" else (x, value, -1, info)

    monkeypatch.setattr(quadratic.daqp, "solve", wrong)
    assert weighted_optima(landscape, np.array([[5.0, 1.0, 1.0]]), [landscape.corners]) == [None]


def test_sums_that_all_fail_on_a_large_market_are_left_to_the_single_solve(monkeypatch):
    monkeypatch.setattr(covariance, "MOST_DENSE", 10)
    landscape = landscape_of(market())
    monkeypatch.setattr(quadratic.daqp, "solve", lambda *data, **settings: (None, None, -1, {}))
    assert weighted_optima(landscape, np.ones((2, 3)), [landscape.corners] * 2) == [None, None]


def test_a_portfolio_names_the_solver_that_found_it():
    assert Asf().solve(landscape_of(market())).portfolio.solver == "daqp"
    assert Asf().solve(landscape_of(market(), "clarabel")).portfolio.solver == "clarabel"
    assert Asf().solve(landscape_of(market(), objectives=("mad", "return"))).portfolio.solver == "clarabel"


def test_kept_rows_are_the_matrix_whatever_was_asked_before(monkeypatch):
    random = np.random.default_rng(0)
    factor, specific = random.normal(size=(90, 30)), random.random(90)
    monkeypatch.setattr(covariance, "MOST_DENSE", 10)
    monkeypatch.setattr(covariance, "KEPT_CELLS", 40 * 90)
    used, matrix = covariance.Covariance(factor, specific), factor @ factor.T + np.diag(specific)
    for _ in range(20):
        assets = random.choice(90, random.integers(1, 40), replace=False)
        weights = random.random(len(assets)) * random.integers(2, size=len(assets))
        assert used.times(assets, weights) == pytest.approx(weights @ matrix[assets], abs=1e-11)
        assert used.rows(assets) == pytest.approx(matrix[assets], abs=1e-12)
        assert len(used._kept) < 90


@pytest.mark.parametrize("solver", ["auto", "clarabel"])
def test_solving_stops_at_the_time_limit(solver):
    landscape = landscape_of(market(), solver)
    with time_limit(0), pytest.raises(OutOfTimeError, match="limit of 0 seconds"):
        Asf().solve(landscape)
    assert Asf().solve(landscape).portfolio.status == "optimal"
