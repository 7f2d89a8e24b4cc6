"""Each search reaches fronts that are known, and does what sets it apart from the others."""

import itertools

import numpy as np
import pytest
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions
from scipy.spatial.distance import cdist

from steerfolio.methods.evolution import abyss, fastpga, mocell
from steerfolio.methods.evolution.population import Ground, Population
from steerfolio.methods.evolution.run import SEARCHES, evolve


def random(seed=0):
    return np.random.default_rng(seed)


def ground_of(problem, batches=None):
    def evaluate(genes):
        if batches is not None:
            batches.append(len(genes))
        return Population(genes, problem.evaluate(genes))

    return Ground(problem.n_var, problem.n_obj, evaluate)


def population_of(values, genes=None):
    values = np.array(values, float)
    return Population(values.copy() if genes is None else np.array(genes, float), values)


@pytest.mark.parametrize("method", SEARCHES)
def test_reaches_the_front_of_zdt1(method):
    front = evolve(method, ground_of(get_problem("zdt1")), 100, [25_000], random())[0].front.values
    along = np.linspace(0, 1, 2000)
    distances = cdist(front, np.column_stack([along, 1 - np.sqrt(along)]))
    assert distances.min(axis=1).mean() < 0.02
    assert distances.min(axis=0).mean() < 0.02


@pytest.mark.parametrize("method", SEARCHES)
def test_reaches_the_front_of_dtlz2(method):
    problem = get_problem("dtlz2", n_var=12, n_obj=3)
    front = evolve(method, ground_of(problem), 100, [15_000], random())[0].front.values
    sphere = problem.pareto_front(get_reference_directions("das-dennis", 3, n_partitions=30))
    assert (np.linalg.norm(front, axis=1) - 1).mean() < 0.06
    assert cdist(sphere, front).min(axis=1).mean() < 0.09  # 100 evenly spread points leave about 0.05


@pytest.mark.parametrize("method", SEARCHES)
def test_a_smaller_budget_is_the_start_of_a_larger_one(method):
    ground = ground_of(get_problem("zdt1", n_var=5))
    early, late = evolve(method, ground, 30, [650, 1000], random(1))
    (alone,) = evolve(method, ground, 30, [650], random(1))
    assert np.array_equal(early.front.genes, alone.front.genes)
    assert early.evaluations <= 650 < late.evaluations <= 1000
    assert len(late.front) <= 30
    assert not np.array_equal(alone.front.genes, evolve(method, ground, 30, [650], random(2))[0].front.genes)


@pytest.mark.parametrize(
    ("method", "first"),
    [("nsga2", [100, 100]), ("mocell", [100, 100]), ("fastpga", [100, 20]), ("abyss", [40, 360])],
)
def test_evaluates_in_the_batches_of_its_paper(method, first):
    batches = []
    evolve(method, ground_of(get_problem("zdt1"), batches), 100, [500], random())
    assert batches[:2] == first


def test_fastpga_scores_by_the_strength_of_those_above_and_below():
    # Strengths are 3, 1, 1 and 0.
    assert fastpga.scores(np.array([[0, 0], [1, 2], [2, 1], [3, 3]], float)).tolist() == [2, -3, -3, -5]


@pytest.mark.parametrize(("leading", "size"), [(3, 23), (85, 100), (130, 100)])
def test_fastpga_keeps_twenty_more_than_its_front(leading, size):
    along = np.linspace(0, 1, leading)
    front = np.column_stack([along, 1 - along])
    kept = fastpga.regulated(population_of(np.vstack([2 + random().random((60, 2)), front])), 100).values
    assert len(kept) == size
    assert sorted(kept[:2].tolist()) == [[0, 1], [1, 0]]
    assert (kept[:leading] <= 1).all()


def test_mocell_breeds_only_with_neighbours_on_a_torus():
    assert sorted(mocell.NEIGHBOURS[0]) == [0, 1, 9, 10, 11, 19, 90, 91, 99]
    chosen = mocell.parents(random().random((100, 2)), random())
    assert (chosen[:, :, None] == mocell.NEIGHBOURS).any(axis=2).all()


def test_a_mocell_child_must_dominate_or_be_less_crowded():
    along = np.arange(100.0)
    grid = np.column_stack([along, -along])
    children = grid + 1
    children[44] = grid[44] - 0.1  # dominates
    children[55] = 80, -80  # incomparable, and far from the neighbours
    children[0] = 0.5, -0.5  # incomparable, but crowded where the member is at an end
    assert np.flatnonzero(mocell.takes_cell(children, grid)).tolist() == [44, 55]


def test_mocell_feeds_twenty_of_the_archive_back():
    grid = mocell.fed_back(
        population_of(np.zeros((100, 2))), population_of(1 + random().random((50, 2))), random()
    )
    assert len(np.unique(grid.values[grid.values[:, 0] > 0], axis=0)) == 20


def test_abyss_fills_the_quarters_more_evenly_than_chance():
    quarters = (abyss.Scatter(30, random()).draw(200) * 4).astype(int)
    counts = (quarters[:, :, None] == np.arange(4)).sum(axis=0)
    assert np.abs(counts - 50).max() <= 3  # By chance the standard deviation is 6.


def test_abyss_keeps_a_mutant_unless_it_is_dominated():
    genes = random().random((200, 1))
    ground = Ground(1, 2, lambda x: Population(x, np.hstack([x, x])))
    kept, seen = abyss.improved(genes, ground, random())
    assert np.array_equal(kept.genes, np.minimum(genes, seen.genes[200:]))
    assert 0.3 < (kept.genes < genes).mean() < 0.7


def reference_sets():
    """Ten on a front, ten dominated beside them in their genes, and ten dominated far away."""
    along = np.linspace(0, 1, 10)
    front = np.column_stack([along, 1 - along])
    genes = np.concatenate([along, along + 0.001, 5 + 10 * along])[:, None]
    return abyss.ReferenceSets(population_of(np.vstack([front, front + 2, front + 3]), genes))


def test_abyss_takes_the_fittest_then_the_farthest():
    members = reference_sets().members
    assert (members.values[:10] <= 1).all()
    assert (members.genes[10:] >= 5).all()


def test_abyss_crosses_each_pair_of_a_set_once():
    sets = reference_sets()
    within = [pair for start in (0, 10) for pair in itertools.combinations(range(start, start + 10), 2)]
    assert [*zip(*sets.unused_pairs(), strict=True)] == within
    assert not sets.unused_pairs().size
    sets.update(population_of([[-0.01, 1], [9, 9], [9, 9]], [[0.5], [99], [5.001]]))
    assert {0.5, 99} <= set(sets.members.genes[:, 0])
    assert sets.unused_pairs().shape == (2, 18)


def test_abyss_restarts_from_its_best_and_the_least_crowded_of_the_archive():
    along = np.array([0, 0.01, 0.02, 0.03, 0.3, 0.6, 0.97, 0.98, 0.99, 1])
    kept = abyss.survivors(reference_sets().members[:10], population_of(np.c_[along, -along], along[:, None]))
    assert sorted(kept.genes[10:, 0]) == [0, 0.3, 0.6, 0.97, 1]


def test_spea2_fitness_of_a_worked_example():
    fitness = abyss.spea2_fitness(np.array([[0, 0], [3, 4], [6, 8]], float))
    assert fitness == pytest.approx([1 / 7, 2 + 1 / 7, 3 + 1 / 7])
