"""How good a front is, measured against a reference front and in units of that front's ranges."""

from collections.abc import Iterable

import moocore
import numpy as np
from scipy.spatial import KDTree

from steerfolio.arrays import Matrix
from steerfolio.methods.evolution.ranking import undominated

FLAT = 1e-6  # a narrower range is rounding, and is not magnified


class Reference:
    """The undominated points of some fronts. Distances are sqrt(Σd²) / n, as in jMetal, and not means."""

    def __init__(self, fronts: Iterable[Matrix]) -> None:
        pooled = np.concatenate(list(fronts))
        points = pooled[undominated(pooled)]
        span = np.ptp(points, axis=0)
        self._least, self._span = points.min(axis=0), np.where(span > FLAT, span, 1.0)
        self._points = self._scaled(points)
        self._tree = KDTree(self._points)

    def _scaled(self, front: Matrix) -> Matrix:
        return np.asarray((front - self._least) / self._span)

    def generational_distance(self, front: Matrix) -> float:
        """From each point of the front to the nearest of the reference."""
        return float(np.linalg.norm(self._tree.query(self._scaled(front))[0]) / len(front))

    def inverted_distance(self, front: Matrix) -> float:
        """From each point of the reference to the nearest of the front."""
        return float(np.linalg.norm(KDTree(self._scaled(front)).query(self._points)[0]) / len(self._points))

    def hypervolume(self, front: Matrix) -> float:
        """The volume that the front dominates, up to the reference's worst in each objective."""
        return float(moocore.hypervolume(self._scaled(front), ref=np.ones(front.shape[1])))
