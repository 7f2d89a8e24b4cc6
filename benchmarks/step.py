"""One step of steering (three candidates) on us300, beside three textbook solves of the same problems."""

import itertools
import statistics
from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np

from benchmarks._common import reference_dataset, report, timed
from benchmarks._textbook import textbook_step
from steerfolio import Constraints, Group, Problem, Wish, first_step, prepare, steer
from steerfolio.methods.wishes import Mark

MARKS: list[tuple[Mark, ...]] = [*itertools.permutations(get_args(Mark))]


def compare(name: str, problem: Problem, solver: str, target: float, steps: int = len(MARKS)) -> None:
    """Each way of marking, from the neutral portfolio. The answers must agree."""
    landscape, ours, theirs = prepare(problem), [], []
    start, ids = first_step(landscape).candidates[0].portfolio, landscape.model.ids
    for marks in MARKS[:: len(MARKS) // steps]:
        seconds, step = timed(partial(steer, landscape, start, Wish(dict(zip(ids, marks, strict=True)))), 5)
        emphasis = np.array([step.emphasis[id] for id in ids])
        values = [candidate.portfolio.values for candidate in step.candidates]
        ours.append(seconds)
        theirs.append(textbook_step(landscape, start.values, marks, emphasis, values, solver))
    our_time, their_time = statistics.median(ours), statistics.median(theirs)
    print(f"{name}: ours {1e3 * our_time:.1f} ms, {solver} {1e3 * their_time:.0f} ms")
    report("  times faster", their_time / our_time, at_least=target)


def main() -> None:
    dataset = reference_dataset("us300")
    plain = Problem(dataset, horizon=5)
    compare("Plain", plain, "CLARABEL", 20)
    sectors = sorted({sector for sector in dataset.labels["sector"] if sector})
    limits = Constraints(
        0.1, groups=[Group(name, attribute="sector", equals=name, max=0.25) for name in sectors]
    )
    compare("10% cap, sectors at most 25%", replace(plain, constraints=limits), "CLARABEL", 15)
    for risk in ("mad", "cvar"):
        compare(risk, replace(plain, objectives=(risk, "return", "illiquidity")), "HIGHS", 8, steps=3)
