"""The nearest points of a polytope, for a batch at once, by damped Newton steps on the dual."""

import numpy as np

from steerfolio.arrays import Indices, Mask, Matrix, Vector

TOLERANCE = 1e-11
STEPS = 30
HOPELESS = 1e5  # a multiplier this large is on its way to infinity: the bounds leave no room for the rows


def project(
    points: Matrix, lower: Matrix, upper: Matrix, rows: Matrix, levels: Vector
) -> tuple[Matrix, Mask]:
    """Points with lower ≤ x ≤ upper, rows x ≤ levels and the first row an equality, and which were found.

    A change counts relative to the coordinate's size, so that small weights stay small.
    """
    ease = np.maximum(points, lower) + 0.01 / points.shape[1]

    def answer(duals: Matrix, some: Indices) -> tuple[Matrix, Matrix, Vector]:
        x = np.minimum(np.maximum(points[some] - ease[some] * (duals @ rows), lower[some]), upper[some])
        excess = x @ rows.T - levels
        return (
            x,
            excess,
            ((x - points[some]) ** 2 / ease[some]).sum(axis=1) / 2 + (duals * excess).sum(axis=1),
        )

    duals, damping = np.zeros((len(points), len(rows))), np.full(len(points), 1e-4)
    floor, todo = np.append(-np.inf, np.zeros(len(rows) - 1)), np.arange(len(points))
    x, excess, value = answer(duals, todo)
    for _ in range(STEPS):
        active = (duals[todo] > floor) | (excess[todo] > TOLERANCE)
        miss = np.abs(excess[todo] * active).max(axis=1)
        going = (miss > TOLERANCE) & (np.abs(duals[todo]).max(axis=1) < HOPELESS)
        if not going.any():
            break
        todo, active, miss = todo[going], active[going], miss[going]
        free = ease[todo] * ((x[todo] > lower[todo]) & (x[todo] < upper[todo]))
        step = _newton(rows, free, active, excess[todo], damping[todo] * miss + 1e-13)
        trial = np.maximum(duals[todo] + step, floor)
        new_x, new_excess, new_value = answer(trial, todo)
        better = new_value >= value[todo] - 1e-14
        damping[todo] = np.where(better, damping[todo] / 5, np.maximum(damping[todo] * 20, 0.1))
        took = todo[better]
        duals[took], x[took] = trial[better], new_x[better]
        excess[took], value[took] = new_excess[better], new_value[better]
    return x, (excess.max(axis=1) <= 10 * TOLERANCE) & (excess[:, 0] >= -10 * TOLERANCE)


def _newton(rows: Matrix, free: Matrix, active: Mask, excess: Matrix, damping: Vector) -> Matrix:
    curvature = (rows * free[:, None]) @ rows.T * (active[:, None] & active[:, :, None])
    curvature += damping[:, None, None] * np.eye(len(rows))
    return np.asarray(np.linalg.solve(curvature, (excess * active)[..., None])[..., 0], dtype=float)
