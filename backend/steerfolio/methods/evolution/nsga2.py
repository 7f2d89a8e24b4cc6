"""NSGA-II (Deb et al. 2002), by pymoo."""

import itertools
from collections.abc import Iterator

import numpy as np

from steerfolio.methods.evolution.population import Ground, Population
from steerfolio.methods.evolution.variation import INDEX

CROSSOVER = 0.9


def nsga2(ground: Ground, size: int, rng: np.random.Generator) -> Iterator[Population]:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.core.termination import NoTermination
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM

    algorithm = NSGA2(
        pop_size=size,
        sampling=ground.first_genes(size, rng),
        crossover=SBX(prob=CROSSOVER, eta=INDEX),
        mutation=PM(prob=1.0, prob_var=1 / ground.variables, eta=INDEX),
        eliminate_duplicates=False,
    )
    problem = Problem(n_var=ground.variables, n_obj=ground.objectives, xl=0.0, xu=1.0)
    algorithm.setup(problem, termination=NoTermination(), seed=int(rng.integers(2**32)))
    for generation in itertools.count():
        brood = algorithm.ask()
        genes = brood.get("X")
        children = ground.evaluate(ground.exchange(genes, rng) if ground.exchange and generation else genes)
        brood.set("X", children.genes, "F", children.values)
        algorithm.tell(infills=brood)
        yield Population(*algorithm.pop.get("X", "F"))
