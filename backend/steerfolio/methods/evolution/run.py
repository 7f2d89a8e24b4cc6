"""Run a search within a budget of evaluations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from steerfolio.arrays import Matrix
from steerfolio.methods.evolution.abyss import abyss
from steerfolio.methods.evolution.fastpga import fastpga
from steerfolio.methods.evolution.mocell import mocell
from steerfolio.methods.evolution.nsga2 import nsga2
from steerfolio.methods.evolution.population import Ground, Population, Search
from steerfolio.methods.evolution.ranking import archived
from steerfolio.plan import Checkpoint, unwatched

SEARCHES: dict[str, Search] = {"nsga2": nsga2, "mocell": mocell, "fastpga": fastpga, "abyss": abyss}


@dataclass(frozen=True, eq=False)
class Evolved:
    front: Population
    evaluations: int


def evolve(
    method: str,
    ground: Ground,
    points: int,
    budgets: Sequence[int],
    rng: np.random.Generator,
    checkpoint: Checkpoint = unwatched,
) -> list[Evolved]:
    """For each of the rising budgets, the front of the last generation that fits it, all from one run."""
    spent = 0

    def counted(genes: Matrix) -> Population:
        nonlocal spent
        spent += len(genes)
        return ground.evaluate(genes)

    generations = SEARCHES[method](replace(ground, evaluate=counted), points, rng)
    latest = following = Evolved(next(generations), spent)
    found = []
    for budget in budgets:
        while following.evaluations <= budget:
            latest = following
            checkpoint(spent / budgets[-1])
            if spent == budget:
                break
            following = Evolved(next(generations), spent)
        found.append(replace(latest, front=archived(latest.front, points)))
    return found
