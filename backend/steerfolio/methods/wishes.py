"""What an investor says in one step, and what a step leaves for the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from steerfolio.checks import require, require_one_of
from steerfolio.engine.portfolio import Portfolio

Mark = Literal["improve", "impair", "keep"]
Rule = Literal["anchored", "plain"]

LARGEST_STEP = 100.0


@dataclass(frozen=True)
class Wish:
    """An unmarked objective is kept. A level means "improve up to" or "may worsen down to"."""

    marks: Mapping[str, Mark]
    levels: Mapping[str, float] = field(default_factory=dict)
    step: float | None = None
    rule: Rule = "anchored"

    def __post_init__(self) -> None:
        require_one_of(self.rule, get_args(Rule), "The rule")
        for id, mark in self.marks.items():
            require_one_of(mark, get_args(Mark), f"The mark on {id}")
        given = set(self.marks.values())
        require("improve" in given, "Nothing is marked to improve. Mark at least one objective 'improve'.")
        require(
            "impair" in given,
            "Nothing may give, and every gain has a cost. Mark at least one objective 'impair'.",
        )
        require(
            self.step is None or 1 < self.step <= LARGEST_STEP,
            f"step is {self.step}. Give a number above 1 and up to {LARGEST_STEP:g}.",
        )
        for id in self.levels:
            require(self.marks.get(id, "keep") != "keep", f"{id} has a level: mark it 'improve' or 'impair'.")
        require(self.rule == "anchored" or not self.levels, "The plain rule takes no levels. Use 'anchored'.")


@dataclass(frozen=True)
class Candidate:
    q: int | None
    portfolio: Portfolio


@dataclass(frozen=True)
class Step:
    """`weights` is λ. `steps` is the factor by which each objective's emphasis last moved, or would have."""

    emphasis: Mapping[str, float]
    weights: Mapping[str, float]
    steps: Mapping[str, float]
    candidates: Sequence[Candidate]
    message: str | None = None
    reference: Mapping[str, float] | None = None


@dataclass(frozen=True)
class Footprint:
    """What the rules need to know of an earlier iteration on the branch."""

    marks: Mapping[str, Mark] | None
    emphasis: Mapping[str, float]
    steps: Mapping[str, float]
