"""A covariance matrix that is never formed for a large market."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import blas, lapack

from steerfolio.arrays import Indices, Matrix, Vector

# Up to here the matrix (72 MB at most) is worth keeping, as it prices a market 20 times faster.
MOST_DENSE = 3000
# Past it, the rows of assets that solves hold are kept instead: 160 MB of them at most.
KEPT_CELLS = 20_000_000
# Rows are formed this many at a time, always, so that one rounds the same whichever others it came with.
BATCH = 16
WIDE = 800  # a portfolio of more assets than this is valued through the factor


@dataclass(frozen=True, eq=False)
class Covariance:
    """Q = gain factor factor' + diag(specific), with a row of `factor` per asset.

    `gain` spares a scaled copy of the returns, which are the largest thing that a problem holds.
    """

    factor: Matrix
    specific: Vector
    gain: float = 1.0

    @classmethod
    def of(cls, matrix: Matrix) -> "Covariance":
        """The nearest positive semidefinite matrix (Higham 1988), with the variances restored."""
        values, vectors = np.linalg.eigh(matrix)
        factor = vectors[:, values > 0] * np.sqrt(values[values > 0])
        return cls(rescaled(factor, np.diag(matrix)), np.zeros(len(matrix)))

    @cached_property
    def variances(self) -> Vector:
        return self.gain * squares(self.factor) + self.specific

    @cached_property
    def _dense(self) -> Matrix | None:
        return self._formed(np.arange(len(self.factor))) if len(self.factor) <= MOST_DENSE else None

    def _formed(self, assets: Indices) -> Matrix:
        rows = self.factor[assets]
        block = rows @ rows.T
        block *= self.gain
        block[np.diag_indices(len(assets))] += self.specific[assets]
        return block

    def block(self, assets: Indices) -> Matrix:
        return (
            self._formed(assets)
            if self._dense is None
            else self._dense.take(assets[:, None] * len(self.factor) + assets)
        )

    def rows(self, assets: Indices) -> Matrix:
        if self._dense is not None:
            return self._dense[assets]
        return np.array(self._kept_rows(assets)).reshape(len(assets), len(self.factor))

    @cached_property
    def _kept(self) -> dict[int, Vector]:
        return {}

    def _kept_rows(self, assets: Indices, spare: Indices | None = None) -> list[Vector]:
        """`spare` are assets that may soon be wanted. Other threads may empty the store at any moment."""
        found = {asset: row for asset in assets.tolist() if (row := self._kept.get(asset)) is not None}
        missing = [asset for asset in assets.tolist() if asset not in found]
        if missing and len(self._kept) * len(self.factor) > KEPT_CELLS:
            self._kept.clear()
        extra = (
            [asset for asset in spare.tolist() if asset not in self._kept]
            if missing and spare is not None
            else []
        )
        for first in range(0, len(missing), BATCH):
            batch = np.resize((missing[first : first + BATCH] + extra)[:BATCH], BATCH)
            rows = self.gain * self.factor[batch] @ self.factor.T
            rows[np.arange(BATCH), batch] += self.specific[batch]
            formed = {asset: row.copy() for asset, row in zip(batch.tolist(), rows, strict=True)}
            found |= formed
            self._kept.update(formed)
        return [found[asset] for asset in assets.tolist()]

    def times(self, assets: Indices, weights: Vector) -> Vector:
        """Qx over the whole market, for x that is zero outside `assets`."""
        if self._dense is not None:
            return weights @ self._dense[assets]
        if len(assets) <= WIDE:
            held, product = weights != 0, np.zeros(len(self.factor))
            for weight, row in zip(weights[held], self._kept_rows(assets[held], assets[~held]), strict=True):
                product = blas.daxpy(row, product, a=weight)
            return product
        product = self.factor @ (self.gain * self._exposures(assets, weights[None])[0])
        product[assets] += self.specific[assets] * weights
        return np.asarray(product)

    def values(self, assets: Indices, weights: Matrix) -> Vector:
        """x'Qx for each row x of weights over `assets`."""
        if self._dense is not None or len(assets) <= WIDE:
            return np.asarray(np.maximum((weights @ self.block(assets) * weights).sum(axis=1), 0.0))
        common = self.gain * squares(self._exposures(assets, weights))
        return np.asarray(common + weights**2 @ self.specific[assets])

    def _exposures(self, assets: Indices, weights: Matrix) -> Matrix:
        whole = np.zeros((len(weights), len(self.factor)))
        whole[:, assets] = weights
        return np.asarray(whole @ self.factor)

    def solve(self, right: Matrix) -> Matrix:
        """Q⁻¹ right. With more assets than factors, by Woodbury's identity, which needs specific > 0."""
        count, rank = self.factor.shape
        if count <= rank:
            return np.linalg.solve(self._formed(np.arange(count)), right).astype(float)
        scaled = self.factor * (self.gain / self.specific[:, None])
        core = np.eye(rank) + self.factor.T @ scaled
        return np.asarray(
            (right - self.factor @ np.linalg.solve(core, scaled.T @ right)) / self.specific[:, None]
        )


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
