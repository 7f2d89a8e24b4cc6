"""What the searches share: the ground that they search, and populations on it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix


@dataclass(frozen=True, eq=False)
class Population:
    """A row per member. Genes lie in [0, 1], and values are minimised."""

    genes: Matrix
    values: Matrix

    def __len__(self) -> int:
        return len(self.genes)

    def __getitem__(self, chosen: Indices | Mask | slice) -> "Population":
        return Population(self.genes[chosen], self.values[chosen])

    def __add__(self, other: "Population") -> "Population":
        return Population(
            np.concatenate([self.genes, other.genes]), np.concatenate([self.values, other.values])
        )

    def replaced(self, places: Indices | Mask, others: "Population") -> "Population":
        genes, values = self.genes.copy(), self.values.copy()
        genes[places], values[places] = others.genes, others.values
        return Population(genes, values)


@dataclass(frozen=True, eq=False)
class Ground:
    """`evaluate` values a batch of genes, which it may repair. `seeds` are genes to start from.

    `exchange` is a further mutation, for ground on which small steps are not enough.
    """

    variables: int
    objectives: int
    evaluate: Callable[[Matrix], Population]
    seeds: Matrix | None = None
    exchange: Callable[[Matrix, np.random.Generator], Matrix] | None = None

    def first_genes(self, size: int, rng: np.random.Generator) -> Matrix:
        """Every seed, and random genes up to the size."""
        seeds = np.zeros((0, self.variables)) if self.seeds is None else self.seeds
        return np.concatenate([seeds, rng.random((max(size - len(seeds), 0), self.variables))])


# (ground, most points of the front, random numbers) -> the best so far, after each generation, without end
Search = Callable[[Ground, int, np.random.Generator], Iterator[Population]]
