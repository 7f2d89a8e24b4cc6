"""One step of steering (three candidates) on us300, beside three textbook solves of the same problems."""

import itertools
import statistics
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks._common import reference_data, report, timed
from benchmarks._textbook import textbook_asf
from steerfolio import Constraints, Group, Problem, Wish, first_step, prepare, read_dataset, steer
from steerfolio.engine.goals import Achievement
from steerfolio.methods.wishes import Mark

MARKS: list[tuple[Mark, ...]] = [*itertools.permutations(("improve", "impair", "keep"))]


def compare(name: str, problem: Problem, solver: str, target: float, steps: int = len(MARKS)) -> None:
    """Each way of marking, from the neutral portfolio. The answers must agree."""
    landscape, ours, theirs = prepare(problem), [], []
    start, ids = first_step(landscape).candidates[0].portfolio, landscape.model.ids
    for marks in MARKS[:: len(MARKS) // steps]:
        seconds, step = timed(partial(steer, landscape, start, Wish(dict(zip(ids, marks, strict=True)))), 5)
        emphasis = np.array([step.emphasis[id] for id in ids])
        limits = np.where(np.array(marks) == "impair", np.inf, landscape.point(start.values))
        solves = [timed(partial(textbook_asf, landscape, emphasis, q, limits, solver)) for q in (1, 2, 3)]
        for q, (_, weights) in enumerate(solves, start=1):
            goal, z = (
                Achievement(emphasis, np.zeros(3), q),
                landscape.point(step.candidates[q - 1].portfolio.values),
            )
            assert abs(goal.value(z) - goal.value(landscape.scaled(weights[None])[0])) < 1e-5, (marks, q)
        ours.append(seconds)
        theirs.append(sum(seconds for seconds, _ in solves))
    our_time, their_time = statistics.median(ours), statistics.median(theirs)
    print(f"{name}: ours {1e3 * our_time:.1f} ms, {solver} {1e3 * their_time:.0f} ms")
    report("  times faster", their_time / our_time, at_least=target)


def main() -> None:
    folder = reference_data() / "us300"
    dataset = read_dataset(*(folder / f"{name}.csv" for name in ("prices", "volumes", "attributes")))
    plain = Problem(dataset, horizon=5)
    compare("Plain", plain, "CLARABEL", 20)
    sectors = sorted({sector for sector in dataset.labels["sector"] if sector})
    limits = Constraints(
        0.1, groups=[Group(name, attribute="sector", equals=name, max=0.25) for name in sectors]
    )
    compare("10% cap, sectors at most 25%", replace(plain, constraints=limits), "CLARABEL", 15)
    for risk in ("mad", "cvar"):
        compare(risk, replace(plain, objectives=(risk, "return", "illiquidity")), "HIGHS", 8, steps=3)
