"""FastPGA (Eskandari and Geiger 2007): a small brood, and a population that grows with its front."""

from collections.abc import Iterator

import numpy as np

from steerfolio.arrays import Indices, Matrix
from steerfolio.methods.evolution.population import Ground, Population
from steerfolio.methods.evolution.ranking import crowding, dominates, undominated
from steerfolio.methods.evolution.variation import crossed, mutated

BROOD = 20
SPARE = 20  # how many dominated members the population keeps while it has room


def fastpga(ground: Ground, size: int, rng: np.random.Generator) -> Iterator[Population]:
    population = ground.evaluate(ground.first_genes(size, rng))
    while True:
        population = regulated(population, size)
        yield population
        # Members are in order of rank, so the lower of two places wins a tournament.
        mothers, fathers = population.genes[
            rng.integers(len(population), size=(2, 2, BROOD // 2)).min(axis=0)
        ]
        population += ground.evaluate(mutated(crossed(mothers, fathers, 1.0, rng), ground, rng))


def regulated(population: Population, most: int) -> Population:
    """The undominated by crowding, then the dominated by their scores, for as many as there is room."""
    leading = undominated(population.values)
    front = np.flatnonzero(leading)
    order = front[np.argsort(-crowding(population.values[front]), kind="stable")]
    if len(front) < most:
        rest = np.flatnonzero(~leading)
        order = np.append(order, rest[np.argsort(-scores(population.values)[rest], kind="stable")])
    return population[order[: min(SPARE + len(front), most)]]


def scores(values: Matrix) -> Indices:
    """The strength of those that a member dominates, less the strength of those that dominate it."""
    beats = dominates(values[:, None], values[None])
    strength = beats.sum(axis=1)
    return np.asarray(beats @ strength - strength @ beats)
