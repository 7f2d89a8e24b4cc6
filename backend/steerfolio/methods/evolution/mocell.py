"""MOCell (Nebro et al. 2007): members breed with their neighbours on a torus, and the archive feeds back."""

from collections.abc import Iterator

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix
from steerfolio.methods.evolution.population import Ground, Population
from steerfolio.methods.evolution.ranking import archived, crowding, dominates
from steerfolio.methods.evolution.variation import crossed, mutated

SIDE = 10
CELLS = SIDE * SIDE
FEEDBACK = 20
CROSSOVER = 0.9

# For each cell: itself, then the eight around it.
NEIGHBOURS = np.array(
    [
        [(row + down) % SIDE * SIDE + (column + right) % SIDE for down in (0, -1, 1) for right in (0, -1, 1)]
        for row in range(SIDE)
        for column in range(SIDE)
    ]
)


def mocell(ground: Ground, size: int, rng: np.random.Generator) -> Iterator[Population]:
    first = ground.evaluate(ground.first_genes(CELLS, rng))
    grid, archive = first[rng.permutation(len(first))[:CELLS]], archived(first, size)
    while True:
        yield archive
        mothers, fathers = grid.genes[parents(grid.values, rng)]
        children = ground.evaluate(mutated(crossed(mothers, fathers, CROSSOVER, rng)[:CELLS], ground, rng))
        taken = takes_cell(children.values, grid.values)
        archive = archived(archive + children, size)
        grid = fed_back(grid.replaced(taken, children[taken]), archive, rng)


def parents(values: Matrix, rng: np.random.Generator) -> Indices:
    """Two for each cell, each the winner of a tournament in its neighbourhood: by dominance, then by room."""
    one, other = NEIGHBOURS[np.arange(CELLS), rng.integers(NEIGHBOURS.shape[1], size=(2, 2, CELLS))]
    room = crowding(values)
    wins = dominates(values[one], values[other])
    wins |= ~dominates(values[other], values[one]) & (room[one] >= room[other])
    return np.asarray(np.where(wins, one, other))


def takes_cell(children: Matrix, grid: Matrix) -> Mask:
    """Whether each child dominates its cell's member, or is incomparable and less crowded there."""
    room = crowding(np.concatenate([grid[NEIGHBOURS], children[:, None]], axis=1))
    return np.asarray(dominates(children, grid) | (~dominates(grid, children) & (room[:, -1] > room[:, 0])))


def fed_back(grid: Population, archive: Population, rng: np.random.Generator) -> Population:
    returning = archive[rng.permutation(len(archive))[:FEEDBACK]]
    return grid.replaced(rng.permutation(CELLS)[: len(returning)], returning)
