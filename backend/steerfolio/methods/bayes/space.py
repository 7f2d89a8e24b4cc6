"""What a sampler needs of the space that it explores, and the plainest such space: a box."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from steerfolio.arrays import Mask, Matrix, Vector


@dataclass(frozen=True, eq=False)
class Step:
    """What a move is given. `size` is tuned to the move's acceptance, and is at most 1.

    `slopes` has a row per point: a linear guess at the tempered energy, which may guide a proposal.
    `examples` are some of the points as they were when last tempered, with standard deviations `spread`.
    """

    x: Matrix
    size: float
    slopes: Matrix
    examples: Matrix
    spread: Vector
    rng: np.random.Generator


# Proposes a point for each row, with the log of base(new) q(old | new) / (base(old) q(new | old)).
# The base is the part of the prior that is not tempered.
Move = Callable[[Step], tuple[Matrix, Vector]]


class Space(Protocol):
    @property
    def moves(self) -> Sequence[Move]:
        """One sweep: local moves that between them can reach every point."""

    @property
    def chunk(self) -> int:
        """How many points to move at a time."""

    def draw(self, count: int, rng: np.random.Generator) -> Matrix:
        """Draws from the base that ignore the constraints."""

    def allows(self, x: Matrix) -> Mask: ...

    def inside(self, x: Matrix) -> Matrix:
        """Allowed points to stand in for draws that are not."""

    def scaled(self, x: Matrix) -> Matrix:
        """The objectives, each 0 at its ideal."""

    def gradients(self, point: Vector) -> Matrix:
        """Roughly how each objective (a row) changes with each coordinate."""


@dataclass(frozen=True, eq=False)
class Box:
    """Any objectives of a few bounded variables, as in the paper's test problem."""

    lower: Vector
    upper: Vector
    objectives: Callable[[Matrix], Matrix]
    chunk: int = 8192

    @property
    def moves(self) -> Sequence[Move]:
        return (self._walk, self._walk)

    def _walk(self, step: Step) -> tuple[Matrix, Vector]:
        return step.x + 4 * step.size * step.spread * step.rng.standard_normal(step.x.shape), np.zeros(
            len(step.x)
        )

    def draw(self, count: int, rng: np.random.Generator) -> Matrix:
        return rng.uniform(self.lower, self.upper, (count, len(self.lower)))

    def allows(self, x: Matrix) -> Mask:
        return np.asarray(((x >= self.lower) & (x <= self.upper)).all(axis=1))

    def inside(self, x: Matrix) -> Matrix:
        return np.clip(x, self.lower, self.upper)

    def scaled(self, x: Matrix) -> Matrix:
        return self.objectives(x)

    def gradients(self, point: Vector) -> Matrix:
        """Its moves are not guided."""
        return np.zeros((self.objectives(point[None]).shape[1], len(point)))
