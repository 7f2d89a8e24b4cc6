"""A small conic program, written row by row. Objectives, limits and goals write it; solvers read it."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy import sparse

from steerfolio.arrays import Indices, Matrix, Vector

Cone = Literal["zero", "nonnegative", "second_order", "exponential", "power"]

# Columns and their coefficients. A matrix has a row per program row and a column per listed column.
# A number or a vector puts one entry in each row: at that row's column, or at the only column listed.
Term = tuple[Indices, Matrix | float]


@dataclass(frozen=True)
class Block:
    """Consecutive rows whose slacks lie in one cone."""

    cone: Cone
    rows: slice
    exponent: float = 0.0


@dataclass(frozen=True, eq=False)
class Answer:
    """`bound` is a lower bound on the program's optimum."""

    values: Vector
    duals: Vector
    bound: float


@dataclass
class Program:
    """Minimise cost'v + x'Sx, with bound − Av in the cone of each block.

    Duals y follow Clarabel's sign: the Lagrangian adds y'(Av − bound).
    """

    size: int = 0
    height: int = 0
    blocks: list[Block] = field(default_factory=list)
    binaries: list[int] = field(default_factory=list)
    square: tuple[Indices, Matrix] | None = None
    _costs: list[Term] = field(default_factory=list)
    _bounds: list[Vector] = field(default_factory=list)
    _entries: list[tuple[Indices, Indices, Vector]] = field(default_factory=list)

    def variables(self, count: int) -> Indices:
        self.size += count
        return np.arange(self.size - count, self.size)

    def nonnegative(self, count: int) -> Indices:
        columns = self.variables(count)
        self.at_most(np.zeros(count), (columns, -1.0))
        return columns

    def pay(self, columns: Indices, cost: Vector | float) -> None:
        self._costs.append((columns, cost))

    def at_most(self, bound: Vector | float, *terms: Term) -> slice:
        return self.in_cone("nonnegative", bound, *terms)

    def equal(self, bound: Vector | float, *terms: Term) -> slice:
        return self.in_cone("zero", bound, *terms)

    def in_cone(self, cone: Cone, bound: Vector | float, *terms: Term, exponent: float = 0.0) -> slice:
        """Require bound − Σ terms to lie in a cone, and return the rows, to look up their duals."""
        self._bounds.append(np.atleast_1d(np.asarray(bound, dtype=float)))
        rows = np.arange(self.height, self.height + len(self._bounds[-1]))
        for columns, coefficients in terms:
            if isinstance(coefficients, np.ndarray) and coefficients.ndim == 2:
                down, across = coefficients.nonzero()
                self._entries.append((rows[down], columns[across], coefficients[down, across]))
            else:
                spread = columns if len(columns) == len(rows) else columns.repeat(len(rows))
                self._entries.append((rows, spread, np.full(len(rows), coefficients)))
        span = slice(self.height, self.height + len(rows))
        self.height = span.stop
        if len(rows):
            self.blocks.append(Block(cone, span, exponent))
        return span

    def cost(self) -> Vector:
        cost = np.zeros(self.size)
        for columns, amount in self._costs:
            cost[columns] += amount
        return cost

    def bound(self) -> Vector:
        return np.concatenate(self._bounds)

    def matrix(self) -> sparse.csc_matrix:
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        return sparse.csc_matrix((values, (rows, columns)), shape=(self.height, self.size))

    def columns(self, first: Indices) -> Matrix:
        """The rows written so far, at the program's first few columns."""
        dense = np.zeros((self.height, len(first)))
        for rows, columns, values in self._entries:
            kept = columns < len(first)
            dense[rows[kept], columns[kept]] += values[kept]
        return dense
