"""A covariance matrix that is never formed for a large market."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from steerfolio.arrays import Indices, Matrix, Vector

# Up to here the matrix (72 MB at most) is worth keeping, as it prices a market 20 times faster.
MOST_DENSE = 3000


@dataclass(frozen=True, eq=False)
class Covariance:
    """Q = factor factor' + diag(specific), with a row of `factor` per asset."""

    factor: Matrix
    specific: Vector

    @classmethod
    def of(cls, matrix: Matrix) -> "Covariance":
        """The nearest positive semidefinite matrix (Higham 1988), with the variances restored."""
        values, vectors = np.linalg.eigh(matrix)
        factor = vectors[:, values > 0] * np.sqrt(values[values > 0])
        return cls(rescaled(factor, np.diag(matrix)), np.zeros(len(matrix)))

    @cached_property
    def variances(self) -> Vector:
        return squares(self.factor) + self.specific

    @cached_property
    def _dense(self) -> Matrix | None:
        return self._formed(np.arange(len(self.factor))) if len(self.factor) <= MOST_DENSE else None

    def _formed(self, assets: Indices) -> Matrix:
        rows = self.factor[assets]
        block = rows @ rows.T
        block[np.diag_indices(len(assets))] += self.specific[assets]
        return block

    def block(self, assets: Indices) -> Matrix:
        return self._formed(assets) if self._dense is None else self._dense[assets[:, None], assets]

    def rows(self, assets: Indices) -> Matrix:
        if self._dense is not None:
            return self._dense[assets]
        rows = self.factor[assets] @ self.factor.T
        rows[np.arange(len(assets)), assets] += self.specific[assets]
        return rows

    def times(self, assets: Indices, weights: Vector) -> Vector:
        """Qx over the whole market, for x that is zero outside `assets`."""
        if self._dense is not None:
            return weights @ self._dense[assets]
        product = self.factor @ (weights @ self.factor[assets])
        product[assets] += self.specific[assets] * weights
        return product

    def solve(self, right: Matrix) -> Matrix:
        """Q⁻¹ right. With more assets than factors, by Woodbury's identity, which needs specific > 0."""
        count, rank = self.factor.shape
        if count <= rank:
            return np.linalg.solve(self._formed(np.arange(count)), right).astype(float)
        scaled = self.factor / self.specific[:, None]
        core = np.eye(rank) + self.factor.T @ scaled
        return np.asarray(right / self.specific[:, None] - scaled @ np.linalg.solve(core, scaled.T @ right))


def squares(rows: Matrix) -> Vector:
    """The sum of squares of each row."""
    return np.asarray(np.einsum("ij,ij->i", rows, rows))


def rescaled(rows: Matrix, sums_of_squares: Vector) -> Matrix:
    now = squares(rows)
    return np.asarray(rows * np.sqrt(sums_of_squares / np.where(now > 0, now, 1.0))[:, None])


def root(gram: Matrix) -> Matrix:
    """R with R'R = gram and a row per unit of rank, by pivoted Cholesky."""
    triangle, pivots, rank, _ = lapack.dpstrf(gram)
    factor = np.zeros((rank, len(gram)))
    factor[:, pivots - 1] = np.triu(triangle[:rank])
    return factor
