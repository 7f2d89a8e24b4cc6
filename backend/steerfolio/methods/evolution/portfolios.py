"""Portfolios as ground for a search: a gene per asset, normalised and repaired before it is valued."""

import numpy as np

from steerfolio.arrays import Mask, Matrix
from steerfolio.methods.evolution.population import Ground, Population
from steerfolio.methods.repair import Feasible

EXCHANGE = 0.3  # the share of children in which one holding gives its place to another asset


def ground_of(feasible: Feasible, chosen: Mask, seeds: Matrix | None = None) -> Ground:
    """The chosen objectives, in units of their ranges. `seeds` are weights over the feasible assets."""

    def evaluate(genes: Matrix) -> Population:
        weights = feasible.repaired(genes)
        # Repairs are inherited, so that children start near the region.
        return Population(genes if feasible.plain else _genes(weights), feasible.scaled(weights)[:, chosen])

    first = None if seeds is None else _genes(seeds)
    return Ground(
        len(feasible.assets), int(chosen.sum()), evaluate, first, _exchanged if feasible.discrete else None
    )


def _genes(weights: Matrix) -> Matrix:
    return np.asarray(weights / weights.max(axis=1, keepdims=True))


def _exchanged(genes: Matrix, rng: np.random.Generator) -> Matrix:
    """Under a limit on holdings a small step never brings an asset in, as repair drops the smallest."""
    rows = np.flatnonzero(rng.random(len(genes)) < EXCHANGE)
    leaver = (rng.random((len(rows), genes.shape[1])) * (genes[rows] > 0)).argmax(axis=1)
    entrant = rng.integers(genes.shape[1], size=len(rows))
    children = genes.copy()
    children[rows, leaver], children[rows, entrant] = genes[rows, entrant], genes[rows, leaver]
    return children
