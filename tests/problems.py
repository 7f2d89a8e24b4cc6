"""Markets and problems for tests of the core."""

import functools
import warnings

import numpy as np

from steerfolio.engine.landscape import survey
from steerfolio.market.dataset import Dataset
from steerfolio.market.demo import demo_market
from steerfolio.market.reader import read_dataset
from steerfolio.model.model import build_model
from steerfolio.model.problem import Constraints, Group, Problem

OBJECTIVES = (
    *("variance", "return", "illiquidity", "mad", "cvar", "semivariance", "beta", "turnover"),
    *("max:dividend_yield", "min:pe", "max:esg"),
)


@functools.cache
def us300(reference_data):
    with warnings.catch_warnings(action="ignore"):  # of real crashes that look like splits
        return read_dataset(
            *(reference_data / "us300" / f"{name}.csv" for name in ("prices", "volumes", "attributes"))
        )


@functools.cache
def market(assets=60, dates=250, seed=1):
    return demo_market(assets, dates, seed)


def market_of(returns, volumes=None, **more):
    """A daily market with these returns, its assets named A0, A1, ..."""
    prices = 100 * np.vstack([np.ones(returns.shape[1]), np.cumprod(1 + returns, axis=0)])
    return Dataset(
        assets=tuple(f"A{i}" for i in range(returns.shape[1])),
        frequency="daily",
        periods_per_year=252,
        dates=np.datetime64("2020-01-01") + np.arange(len(prices)),
        prices=prices,
        volumes=None if volumes is None else np.broadcast_to(volumes, prices.shape).astype(float),
        **more,
    )


def landscape_of(dataset, solver="auto", **problem):
    return survey(build_model(Problem(dataset, **problem)), solver)


def even_holdings(dataset, count=10, total=1.0):
    return dict.fromkeys(dataset.assets[:count], total / count)


def each_constraint(dataset):
    """One of each kind of convex constraint, by name. All hold together with `even_holdings`."""
    assets, sectors = dataset.assets, dataset.labels["sector"]
    largest = max(sorted(set(sectors)), key=sectors.count)
    pe = float(np.median(dataset.attributes["pe"].values))
    return {
        "cap": {"max_weight": 0.12},
        "bounds": {"bounds": {assets[0]: (0.05, 0.08), assets[20]: (0.02, 0.02), assets[21]: (0.0, 0.01)}},
        "exclude": {"exclude": assets[30:45]},
        "equals": {"groups": [Group("Sector", attribute="sector", equals=largest, min=0.15, max=0.2)]},
        "above": {"groups": [Group("Dear", attribute="pe", above=pe, max=0.4)]},
        "below": {"groups": [Group("Steady", attribute="beta", below=1.0, min=0.55)]},
        "list": {"groups": [Group("Core", assets=assets[5:9], min=0.25)]},
        "turnover": {"max_turnover": 1.2},
    }


def random_problem(seed, most_objectives=4, **limits):
    random = np.random.default_rng(seed)
    dataset = market(seed=1 + seed % 3)
    for some in each_constraint(dataset).values():
        if random.random() < 0.35:
            limits |= some | {"groups": [*limits.get("groups", ()), *some.get("groups", ())]}
    return Problem(
        dataset,
        objectives=random.choice(OBJECTIVES, random.integers(2, most_objectives + 1), replace=False).tolist(),
        horizon=int(random.choice([1, 5])),
        holdings=even_holdings(dataset, total=float(random.choice([1.0, 0.9]))),
        liquidity=str(random.choice(["shares", "value"])),
        constraints=Constraints(**limits),
    )


def random_marks(random, ids):
    marks = ["improve", "impair", *random.choice(["improve", "impair", "keep"], len(ids) - 2).tolist()]
    return dict(zip(ids, random.permutation(marks).tolist(), strict=True))
