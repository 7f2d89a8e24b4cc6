"""Closed forms over the weights that sum to 1 and lie between bounds."""

import numpy as np

from steerfolio.arrays import Vector
from steerfolio.model.region import Region


def only_bounds(region: Region) -> bool:
    """Whether the convex part of a region is such a set."""
    return not len(region.levels) and region.constraints.max_turnover is None


def project(point: Vector, lower: Vector, upper: Vector) -> Vector:
    """The nearest weights: clip(point − shift), whose sum is piecewise linear in the shift."""
    bends = np.concatenate([point - lower, point - upper])
    order = np.argsort(-bends)
    bends, free = bends[order], np.where(order < len(point), 1, -1).cumsum()
    sums = lower.sum() + np.append(0.0, (free[:-1] * -np.diff(bends)).cumsum())
    return np.asarray(np.clip(point - np.interp(1.0, sums, bends), lower, upper))


def cheapest(costs: Vector, lower: Vector, upper: Vector) -> Vector:
    """The weights of least total cost: fill the cheapest assets first."""
    order, weights = np.argsort(costs), lower.copy()
    room = (upper - lower)[order]
    weights[order] += np.clip(1 - lower.sum() - (room.cumsum() - room), 0.0, room)
    return weights
