"""Long work as independent parts, each with its own seed, so that no result depends on who ran what."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

import numpy as np

from steerfolio.checks import require
from steerfolio.engine.landscape import Landscape

MOST_SEED = 2**53 - 1  # the largest whole number that JavaScript reads exactly

# Told the finished fraction of a part. It may raise to stop the part, and is called often: keep it cheap.
Checkpoint = Callable[[float], None]
# What a part found: only JSON's own types and finite numbers, so that it is the same once stored.
Record = Mapping[str, Any]

Result_co = TypeVar("Result_co", covariant=True)


@dataclass(frozen=True)
class Part:
    """Parts are numbered from 0. Equal seeds and keys give equal random numbers."""

    number: int
    seed: int = 0
    key: tuple[int, ...] = ()

    def random(self) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=self.key or (self.number,)))


class Plan(Protocol[Result_co]):
    """The options of some long work, as a frozen dataclass that refuses bad ones when it is made."""

    def check(self, landscape: Landscape) -> None:
        """Refuse options that do not suit this problem. Quick, so that it can run before work is queued."""

    def parts(self) -> Sequence[Part]: ...

    def run(self, landscape: Landscape, part: Part, checkpoint: Checkpoint) -> Record: ...

    def combine(self, landscape: Landscape, records: Mapping[int, Record]) -> Result_co:
        """The result of one or more finished parts, keyed by number. Their order does not matter."""


def carry_out(plan: Plan[Result_co], landscape: Landscape, checkpoint: Checkpoint | None = None) -> Result_co:
    """Run every part here, one after another."""
    plan.check(landscape)
    parts, told = plan.parts(), checkpoint or unwatched
    records = {
        part.number: plan.run(landscape, part, within(told, done / len(parts), (done + 1) / len(parts)))
        for done, part in enumerate(parts)
    }
    return plan.combine(landscape, records)


def unwatched(fraction: float) -> None:
    """The checkpoint of work that nobody follows."""


def within(checkpoint: Checkpoint, start: float, end: float) -> Checkpoint:
    """The checkpoint of a stage that takes the work from `start` to `end`."""
    return lambda fraction: checkpoint(start + (end - start) * fraction)


def require_budget(value: int, least: int, most: int, what: str) -> None:
    require(least <= value <= most, f"{what} is {value:,}. Give {least:,} to {most:,}.")


def require_seed(seed: int) -> None:
    require_budget(seed, 0, MOST_SEED, "seed")
