"""Steering: from a portfolio and a wish to new weights λ and a candidate for each q."""

from collections.abc import Sequence

import numpy as np

from steerfolio.arrays import Vector
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.methods.anchored import MOVED, Move, anchor, same
from steerfolio.methods.scalar import Asf, Method, by_id, lambda_of, words
from steerfolio.methods.wishes import Candidate, Footprint, Step, Wish
from steerfolio.model.display import sentence

__all__ = ["Candidate", "Footprint", "Step", "Wish", "distinct", "first_step", "steer", "step_by"]

FIRST_STEP = 1.5
LEAST_STEP = 1.05
PLAIN_STEP = 2.0
REMEMBERED = 20


def first_step(landscape: Landscape) -> Step:
    """The neutral compromise, for each q."""
    emphasis = np.ones(len(landscape.scale))
    return _step(landscape, emphasis, FIRST_STEP * emphasis, _unconstrained(landscape, emphasis))


def steer(landscape: Landscape, current: Portfolio, wish: Wish, trail: Sequence[Footprint] = ()) -> Step:
    """Move from `current`. `trail` is the branch that led to it, oldest first."""
    landscape.model.check_ids(wish.marks, "the marks")
    steps = _steps(landscape, wish, trail[-REMEMBERED:])
    if wish.rule == "plain":
        return _plain(landscape, current, wish, trail, steps)
    move = Move.of(landscape, current, wish, steps if wish.step is None else np.full(len(steps), wish.step))
    return _step(landscape, move.emphasis, steps, *move.candidates())


def step_by(landscape: Landscape, current: Portfolio, method: Method) -> Step:
    """Jump to a method's solution. Marks go on from there with fresh steps."""
    solution = method.solve(landscape)
    emphasis = anchor(landscape.point(solution.portfolio.values))
    if solution.weights is not None and min(solution.weights.values()) > 0:
        emphasis = landscape.model.by_objective(solution.weights, 1.0, "λ") * landscape.scale
    stayed = same(landscape, solution.portfolio.values, current.values)
    return Step(
        emphasis=by_id(landscape, emphasis),
        weights=solution.weights or lambda_of(landscape, emphasis),
        steps=dict.fromkeys(landscape.model.ids, FIRST_STEP),
        candidates=(Candidate(method.q if isinstance(method, Asf) else None, solution.portfolio),),
        message=solution.message
        or ("That leads to the portfolio that you already have." if stayed else None),
        reference=solution.reference,
    )


def distinct(landscape: Landscape, candidates: Sequence[Candidate]) -> list[int]:
    """For each candidate, the index of the first that cannot be told from it."""
    firsts: list[int] = []
    points = [landscape.point(candidate.portfolio.values) for candidate in candidates]
    for index, point in enumerate(points):
        firsts.append(next((i for i in firsts if np.abs(points[i] - point).max() < MOVED), index))
    return firsts


def _steps(landscape: Landscape, wish: Wish, trail: Sequence[Footprint]) -> Vector:
    """Each objective's step, which shrinks to its square root when its mark reverses along the branch."""
    steps = landscape.model.by_objective(trail[-1].steps if trail else {}, FIRST_STEP, "the steps")
    for i, id in enumerate(landscape.model.ids):
        earlier = (None if past.marks is None else past.marks.get(id, "keep") for past in reversed(trail))
        last = next((mark for mark in earlier if mark != "keep"), None)
        if {last, wish.marks.get(id)} == {"improve", "impair"}:
            steps[i] = max(np.sqrt(steps[i]), LEAST_STEP)
    return steps


def _plain(
    landscape: Landscape, current: Portfolio, wish: Wish, trail: Sequence[Footprint], steps: Vector
) -> Step:
    """The paper's rule: raise λ to improve and lower it to impair. It promises nothing of the result."""
    model = landscape.model
    powers = np.array(
        [{"improve": 1.0, "impair": -1.0, "keep": 0.0}[wish.marks.get(id, "keep")] for id in model.ids]
    )
    before = model.by_objective(trail[-1].emphasis if trail else {}, 1.0, "the emphasis")
    emphasis = np.clip(before * (wish.step or PLAIN_STEP) ** powers, 1e-6, 1e6)
    found = _unconstrained(landscape, emphasis)
    changes = np.array([landscape.point(other.values) for other in found]) - landscape.point(current.values)
    message = None
    if (worse := (changes > MOVED).any(axis=0) & (powers > 0)).any():
        message = sentence(f"{words(landscape, worse)} got worse in a candidate: the plain rule allows that")
    elif (changes[:, powers > 0] > -MOVED).all():
        message = "The new weights improve nothing. Take a larger step, or use the anchored rule."
    return _step(landscape, emphasis, steps, found, message)


def _unconstrained(landscape: Landscape, emphasis: Vector) -> list[Portfolio]:
    return [
        Asf(q, by_id(landscape, emphasis)).solve(landscape).portfolio for q in range(1, len(emphasis) + 1)
    ]


def _step(
    landscape: Landscape,
    emphasis: Vector,
    steps: Vector,
    found: Sequence[Portfolio],
    message: str | None = None,
) -> Step:
    candidates = tuple(Candidate(q, portfolio) for q, portfolio in enumerate(found, start=1))
    return Step(
        by_id(landscape, emphasis),
        lambda_of(landscape, emphasis),
        by_id(landscape, steps),
        candidates,
        message,
    )
