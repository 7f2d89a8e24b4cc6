"""Turn any batch of weights into portfolios that meet every constraint."""

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix
from steerfolio.engine.landscape import Landscape
from steerfolio.methods.projection import project

CHUNK = 200_000  # weights repaired or valued at a time, which bounds the memory that it takes
ROWS = 1024
SLACK = 1e-7  # the engine's own portfolios, which searches start from, may miss a limit by nearly this


class Feasible:
    """A landscape's region, for batches of weights over `assets`: by default, all that may be held."""

    def __init__(self, landscape: Landscape, assets: Indices | None = None) -> None:
        region = landscape.model.region
        self.landscape, self.discrete = landscape, region.discrete
        self.assets = np.flatnonzero(region.upper > 0) if assets is None else assets
        self.lower, self.upper = region.lower[self.assets], region.upper[self.assets]
        self.rows, self.levels = region.rows[:, self.assets], region.levels
        self.position, self.fewest = region.min_position, region.min_assets
        self.most = min(region.max_assets, len(self.assets), int(1 / max(self.position, 1e-9) + 1e-9))
        self.chunk = min(max(CHUNK // len(self.assets), 1), ROWS)
        # Turnover is within its limit when at least `_keep` of the current holdings is kept.
        limit = region.constraints.max_turnover
        self._keep = 0.0 if limit is None else (1 + region.turnover.total - limit) / 2
        holdings = region.turnover.holdings[self.assets]
        self._owned = np.flatnonzero((holdings > 0) & (self._keep > 0))
        self._holdings = holdings[self._owned]
        self._coupled = len(self.rows) > 0 or self._keep > 0
        self.plain = not (self.discrete or self._coupled or self.lower.any() or (self.upper < 1).any())
        known = (landscape.centre, *landscape.corners)
        self._anchors = np.array([landscape.model.vector(other.weights)[self.assets] for other in known])

    def widened(self, weights: Matrix) -> Matrix:
        """The same weights, over all of the model's assets."""
        wide = np.zeros((len(weights), len(self.landscape.model.assets)))
        wide[:, self.assets] = weights
        return wide

    def scaled(self, weights: Matrix) -> Matrix:
        """z for each row."""
        pieces = range(0, len(weights), self.chunk)
        return np.concatenate(
            [self.landscape.scaled(self.widened(weights[i : i + self.chunk])) for i in pieces]
        )

    def allows(self, weights: Matrix) -> Mask:
        """Which rows, each summing to 1, meet every constraint."""
        fits = ((weights >= self.lower) & (weights <= self.upper)).all(axis=1)
        if self._coupled:
            fits &= (weights @ self.rows.T <= self.levels + SLACK).all(axis=1)
            fits &= np.minimum(weights[:, self._owned], self._holdings).sum(axis=1) >= self._keep - SLACK
        if self.discrete:
            count = np.count_nonzero(weights, axis=1)
            fits &= (self.fewest <= count) & (count <= self.most)
            fits &= np.count_nonzero(weights >= self.position - 1e-12, axis=1) >= count
        return np.asarray(fits)

    def repaired(self, amounts: Matrix) -> Matrix:
        """A feasible portfolio near each row of amounts, none negative. A feasible one stays as it is."""
        amounts = np.where(amounts.any(axis=1, keepdims=True), amounts, 1.0)
        wanted = amounts / amounts.sum(axis=1, keepdims=True)
        if self.plain:
            return np.asarray(wanted)
        return np.concatenate(
            [self._mended(wanted[i : i + self.chunk]) for i in range(0, len(wanted), self.chunk)]
        )

    def _mended(self, wanted: Matrix) -> Matrix:
        """Where the chosen holdings cannot meet the limits, lean toward a known portfolio, or take it."""
        weights, found = self._nearest(wanted)
        if not found.all():
            lost = wanted[~found]
            anchors = self._anchors[
                (lost @ self._anchors.T - (self._anchors**2).sum(axis=1) / 2).argmax(axis=1)
            ]
            again, mended = self._nearest(0.25 * lost + 0.75 * anchors)
            weights[~found] = np.where(mended[:, None], again, anchors)
        return weights

    def _nearest(self, wanted: Matrix) -> tuple[Matrix, Mask]:
        lower, upper = np.broadcast_to(self.lower, wanted.shape), np.broadcast_to(self.upper, wanted.shape)
        if not self.discrete:
            return self._projected(wanted, lower, upper)
        if self._coupled:  # The convex limits first, so that they have a say in what is held.
            wanted = self._projected(wanted, lower, upper)[0]
        held = self._held(wanted)
        return self._projected(wanted * held, np.maximum(lower, self.position) * held, upper * held)

    def _held(self, wanted: Matrix) -> Mask:
        """Those that must be held, then the largest: as many as are wanted, allowed and needed."""
        priority = wanted + (self.lower > 0)
        order = np.argsort(-priority, axis=1, kind="stable")[:, : self.most]
        needed = (self.upper[order].cumsum(axis=1) < 1 - 1e-12).sum(axis=1) + 1
        count = np.maximum((priority > self.position / 2).sum(axis=1), np.maximum(needed, self.fewest))
        held = np.zeros(wanted.shape, dtype=bool)
        np.put_along_axis(held, order, np.arange(self.most) < count[:, None], axis=1)
        return held

    def _projected(self, wanted: Matrix, lower: Matrix, upper: Matrix) -> tuple[Matrix, Mask]:
        count = len(self.assets)
        rows, levels = np.vstack([np.ones(count), self.rows]), np.append(1.0, self.levels)
        if not len(self._owned):
            return project(wanted, lower, upper, rows, levels)
        # With each holding split into what is kept and what is bought, the limit on turnover is one more row.
        kept = np.append(np.zeros(count), np.ones(len(self._owned)))
        rows, levels = (
            np.vstack([np.hstack([rows, rows[:, self._owned]]), -kept]),
            np.append(levels, -self._keep),
        )
        split, found = project(self._split(wanted), self._split(lower), self._split(upper), rows, levels)
        split[:, self._owned] += split[:, count:]
        return np.clip(split[:, :count], lower, upper), found

    def _split(self, weights: Matrix) -> Matrix:
        kept, bought = np.minimum(weights[:, self._owned], self._holdings), weights.copy()
        bought[:, self._owned] -= kept
        return np.hstack([bought, kept])
