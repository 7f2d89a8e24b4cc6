"""AbYSS (Nebro et al. 2008): scatter search over two small reference sets, restarted from the archive.

All unused pairs are crossed in one batch, and the sets are then updated from the whole brood.
"""

from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

from steerfolio.arrays import Indices, Mask, Matrix, Vector
from steerfolio.methods.evolution.population import Ground, Population
from steerfolio.methods.evolution.ranking import archived, crowding, dominates, undominated
from steerfolio.methods.evolution.variation import crossed, mutated

SET = 10  # members of each reference set
POPULATION = 2 * SET
QUARTERS = 4

# The pairs within the first set, then those within the second.
PAIRS = np.concatenate([np.array(np.triu_indices(SET, 1)) + start for start in (0, SET)], axis=1)


def abyss(ground: Ground, size: int, rng: np.random.Generator) -> Iterator[Population]:
    scatter = Scatter(ground.variables, rng)
    seeds = ground.first_genes(0, rng)
    genes = np.concatenate([seeds, scatter.draw(max(POPULATION - len(seeds), 1))])
    population, seen = improved(genes, ground, rng)
    archive = archived(seen, size)
    while True:
        yield archive
        sets = ReferenceSets(population)
        while (pairs := sets.unused_pairs()).size:
            mothers, fathers = sets.members.genes[pairs]
            children, seen = improved(crossed(mothers, fathers, 1.0, rng), ground, rng)
            sets.update(children)
            archive = archived(archive + seen, size)
            yield archive
        kept = survivors(sets.members[:SET], archive)
        fresh, seen = improved(scatter.draw(POPULATION - len(kept)), ground, rng)
        population, archive = kept + fresh, archived(archive + seen, size)


class Scatter:
    """Draws each gene from a quarter of its range, the likelier the less that quarter has been used."""

    def __init__(self, variables: int, rng: np.random.Generator) -> None:
        self._used, self._rng = np.zeros((variables, QUARTERS)), rng

    def draw(self, count: int) -> Matrix:
        return np.array([self._one() for _ in range(count)])

    def _one(self) -> Vector:
        used = self._used
        odds = (used.max(axis=1, keepdims=True) - used + 0.25).cumsum(axis=1)
        quarter = (self._rng.random((len(used), 1)) * odds[:, -1:] > odds).sum(axis=1)
        used[np.arange(len(used)), quarter] += 1
        return np.asarray((quarter + self._rng.random(len(used))) / QUARTERS)


def improved(genes: Matrix, ground: Ground, rng: np.random.Generator) -> tuple[Population, Population]:
    """One step of a (1+1) strategy, where the mutant wins unless dominated. Also all that it evaluated."""
    seen = ground.evaluate(np.concatenate([genes, mutated(genes, ground, rng)]))
    count = len(genes)
    return seen[np.arange(count) + count * ~dominates(seen.values[:count], seen.values[count:])], seen


def survivors(best: Population, archive: Population) -> Population:
    """What a restart keeps: the first set, and the archive's least crowded for half of the other places."""
    return best + archive[np.argsort(-crowding(archive.values), kind="stable")[: (POPULATION - SET) // 2]]


def spea2_fitness(values: Matrix) -> Vector:
    """The strength of a member's dominators, plus a density below 1 (Zitzler et al. 2001). Low is fit."""
    beats = dominates(values[:, None], values[None])
    nearest = np.partition(cdist(values, values), 1, axis=1)[:, 1]
    return np.asarray(beats.sum(axis=1) @ beats + 1 / (nearest + 2))


class ReferenceSets:
    """The first `SET` members are the fittest. The others are the farthest from the rest in their genes."""

    def __init__(self, population: Population) -> None:
        chosen = np.argsort(spea2_fitness(population.values), kind="stable")[:SET].tolist()
        distances = cdist(population.genes, population.genes)
        away, self._apart = distances[chosen].min(axis=0), np.zeros(SET)
        for place in range(SET):
            away[chosen] = -1.0
            chosen.append(int(away.argmax()))
            self._apart[place] = away.max()
            away = np.minimum(away, distances[chosen[-1]])
        self.members = population[np.array(chosen)]
        self._new: Mask = np.ones(POPULATION, dtype=bool)

    def unused_pairs(self) -> Indices:
        pairs = PAIRS[:, self._new[PAIRS].any(axis=0)]
        self._new[:] = False
        return np.asarray(pairs)

    def update(self, children: Population) -> None:
        beaten = np.asarray(dominates(self.members.values[:SET, None], children.values[None]).any(axis=0))
        self._promote(children[~beaten & undominated(children.values)])
        if beaten.any():
            self._diversify(children[beaten])

    def _promote(self, children: Population) -> None:
        """Members of the first set that a child dominates give way to the children least like the rest."""
        members = self.members.values[:SET]
        beaten = dominates(children.values[:, None], members[None]).any(axis=0)
        away = cdist(children.values, members[~beaten]).min(axis=1, initial=np.inf)
        for place in np.flatnonzero(beaten)[: len(children)]:
            child = children[away.argmax(keepdims=True)]
            self._admit(place, child)
            away = np.minimum(away, cdist(children.values, child.values)[:, 0])

    def _diversify(self, children: Population) -> None:
        """A child enters the second set if it is farther from the members than one of that set was."""
        away = cdist(children.genes, self.members.genes).min(axis=1)
        while away.max() > self._apart.min():
            place, child = self._apart.argmin(), children[away.argmax(keepdims=True)]
            self._apart[place] = away.max()
            self._admit(SET + place, child)
            away = np.minimum(away, cdist(children.genes, child.genes)[:, 0])

    def _admit(self, place: np.intp, child: Population) -> None:
        self.members.genes[place], self.members.values[place] = child.genes[0], child.values[0]
        self._new[place] = True
