"""A problem as it could have been stated on other dates, or on another dataset."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix
from steerfolio.market.dataset import TABLES, Dataset
from steerfolio.model.problem import Problem

_LONGEST_HOLIDAY = 5  # days on which one exchange may be shut while others trade


def rows_of(dataset: Dataset, rows: slice | Mask | Indices) -> Dataset:
    """The dataset with these dates alone, so that nothing computed from it can see the others."""
    tables = {name: getattr(dataset, name) for name in ("dates", *TABLES)}
    return replace(dataset, **{name: table[rows] for name, table in tables.items() if table is not None})


def growth_of(dataset: Dataset) -> Matrix:
    """What one unit of each asset becomes by each date from the one before. In a gap it keeps its value."""
    if dataset.prices is None:
        assert dataset.returns is not None
        return np.asarray(1 + np.nan_to_num(dataset.returns))
    rows = np.where(dataset.prices > 0, np.arange(len(dataset.dates))[:, None], 0)
    prices = np.take_along_axis(dataset.prices, np.maximum.accumulate(rows, axis=0), axis=0)
    return np.vstack([np.ones(prices.shape[1]), np.nan_to_num(prices[1:] / prices[:-1], nan=1.0)])


def trading(dataset: Dataset) -> list[str]:
    """The assets that can be bought on the dataset's last date."""
    table = dataset.returns if dataset.prices is None else dataset.prices
    assert table is not None
    recent = table[-(_LONGEST_HOLIDAY if dataset.frequency == "daily" else 1) :]
    return [dataset.assets[column] for column in np.flatnonzero(np.isfinite(recent).any(axis=0))]


def restated(
    problem: Problem, dataset: Dataset, available: Collection[str], holdings: Mapping[str, float] | None
) -> Problem:
    """The problem on all the dates of a dataset, without what it says of assets that are not available."""
    limits, there = problem.constraints, set(available)
    groups = [
        group if group.assets is None else replace(group, assets=[a for a in group.assets if a in there])
        for group in limits.groups
    ]
    views = [view for view in problem.estimator.views if {view.asset, view.versus or view.asset} <= there]
    everything = problem.assets is None and len(there) == len(dataset.assets)
    return replace(
        problem,
        dataset=dataset,
        start=None,
        end=None,
        assets=None if everything else [a for a in problem.assets or dataset.assets if a in there],
        holdings=holdings,
        estimator=replace(problem.estimator, views=views),
        constraints=replace(
            limits,
            bounds={asset: bounds for asset, bounds in limits.bounds.items() if asset in there},
            exclude=[asset for asset in limits.exclude if asset in there],
            groups=groups,
        ),
    )


def drifted(weights: Mapping[str, float], dataset: Dataset, since: np.datetime64 | None) -> dict[str, float]:
    """What weights held since a date are by the dataset's last. Assets that it lacks are set aside."""
    growth = np.ones(len(dataset.assets))
    if since is not None and dataset.moments is None:
        growth = growth_of(dataset)[dataset.dates > since].prod(axis=0)
    grown = dict(zip(dataset.assets, growth.tolist(), strict=True))
    values = {asset: weight * grown[asset] for asset, weight in weights.items() if grown.get(asset)}
    total = sum(values.values())
    return {asset: value / total for asset, value in values.items()}
