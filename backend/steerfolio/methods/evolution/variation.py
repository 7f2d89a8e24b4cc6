"""Simulated binary crossover and polynomial mutation (Deb and Agrawal 1995), on whole batches in [0, 1]."""

import numpy as np

from steerfolio.arrays import Matrix
from steerfolio.methods.evolution.population import Ground

INDEX = 20  # of both distributions: the higher, the nearer a child stays to its parents


def crossed(mothers: Matrix, fathers: Matrix, probability: float, rng: np.random.Generator) -> Matrix:
    """Two children for each pair: all the mothers' first. A pair that crosses mixes half of its genes."""
    mixed = (rng.random(mothers.shape) < 0.5) & (rng.random((len(mothers), 1)) < probability)
    mixed &= np.abs(mothers - fathers) > 1e-14
    first, second = mothers[mixed], fathers[mixed]
    low, high = np.minimum(first, second), np.maximum(first, second)
    luck, swap = rng.random((2, len(low)))
    # The spread's distribution is cut off where a child would leave the range.
    mass = luck * (2 - (1 + 2 * np.array([low, 1 - high]) / (high - low)) ** -(INDEX + 1.0))
    spread = np.where(mass <= 1, mass, 1 / (2 - mass)) ** (1 / (INDEX + 1)) * (high - low)
    below, above = np.maximum(low + high - spread[0], 0) / 2, np.minimum(low + high + spread[1], 2) / 2
    children = np.array([mothers, fathers])
    children[0][mixed] = np.where(swap < 0.5, below, above)
    children[1][mixed] = np.where(swap < 0.5, above, below)
    return children.reshape(-1, mothers.shape[1])


def mutated(genes: Matrix, ground: Ground, rng: np.random.Generator) -> Matrix:
    """Each gene changes with a chance of one in the number of genes."""
    changed = rng.random(genes.shape) < 1 / ground.variables
    old = genes[changed]
    luck, down = rng.random(len(old)), rng.random(len(old)) < 0.5
    step = 1 - (luck + (1 - luck) * np.where(down, 1 - old, old) ** (INDEX + 1)) ** (1 / (INDEX + 1))
    mutants = genes.copy()
    mutants[changed] = np.minimum(np.maximum(np.where(down, old - step, old + step), 0.0), 1.0)
    return mutants if ground.exchange is None else ground.exchange(mutants, rng)
