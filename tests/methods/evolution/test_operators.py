"""The parts that the searches share, and the indicators."""

import numpy as np
import pytest
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm
from scipy.stats import ks_2samp

from steerfolio.methods.evolution.indicators import Reference
from steerfolio.methods.evolution.population import Ground
from steerfolio.methods.evolution.ranking import crowding, thinned
from steerfolio.methods.evolution.variation import crossed, mutated

COUNT = 5000


def test_crossover_is_distributed_as_in_pymoo():
    rng, parents = np.random.default_rng(0), np.tile([[[0.01, 0.9]], [[0.4, 0.3]]], (1, COUNT, 1))
    ones = np.ones((COUNT, 1))
    theirs = cross_sbx(parents, np.zeros(2), np.ones(2), 20 * ones, ones / 2, ones / 2, random_state=rng)
    ours = crossed(*parents, 1.0, rng)
    assert ks_2samp(ours, theirs.reshape(-1, 2)).pvalue.min() > 0.001
    assert np.array_equal(crossed(*parents, 0.0, rng), parents.reshape(-1, 2))


def test_mutation_is_distributed_as_in_pymoo():
    rng, genes, ones = np.random.default_rng(0), np.tile([0.02, 0.9], (COUNT, 1)), np.ones(COUNT)
    theirs = mut_pm(genes, np.zeros(2), np.ones(2), 20 * ones, ones / 2, False, random_state=rng)
    assert ks_2samp(mutated(genes, Ground(2, 2, None), rng), theirs).pvalue.min() > 0.001


def test_crowding_of_a_worked_example():
    values = np.array([[0, 8], [1, 4], [3, 2], [4, 0]], float)
    assert crowding(values).tolist() == [np.inf, 3 / 4 + 6 / 8, 3 / 4 + 4 / 8, np.inf]


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_thinning_sheds_the_most_crowded_one_at_a_time(objectives):
    values = np.random.default_rng(objectives).dirichlet(np.ones(objectives), 80)
    kept = np.arange(80)
    while len(kept) > 25:
        kept = np.delete(kept, crowding(values[kept]).argmin())
    assert thinned(values, 25).tolist() == kept.tolist()


@pytest.mark.parametrize(("shift", "stretch"), [([0, 0], [1, 1]), ([5, -3], [1000, 0.01])])
def test_indicators_of_a_worked_example_in_any_units(shift, stretch):
    best = np.array([[0, 1], [0.2, 0.2], [1, 0]]) * stretch + shift
    front = np.array([[0.2, 0.5], [0.6, 0.2]]) * stretch + shift
    reference = Reference([front, best])
    assert reference.generational_distance(front) == pytest.approx(np.sqrt(0.3**2 + 0.4**2) / 2)
    assert reference.inverted_distance(front) == pytest.approx(np.sqrt(0.29 + 0.09 + 0.2) / 3)
    assert reference.hypervolume(front) == pytest.approx(0.8 * 0.5 + 0.4 * 0.3)
    assert reference.generational_distance(best) == reference.inverted_distance(best) == 0
    assert reference.hypervolume(best) == pytest.approx(0.64)


def test_hypervolume_in_three_objectives_ignores_what_lies_beyond_the_reference():
    front = np.array([[0.5, 0.5, 0.5], [0, 0.75, 0.5], [0, 0, 2]])
    assert Reference([np.eye(3)]).hypervolume(front) == pytest.approx(0.125 + 0.5 * 0.25 * 0.5)
