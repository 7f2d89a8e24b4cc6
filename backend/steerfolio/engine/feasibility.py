"""Whether a region holds any portfolio at all."""

import numpy as np

from steerfolio.arrays import Vector
from steerfolio.engine.integer import solve_integer, write_holdings
from steerfolio.engine.task import RegionRows
from steerfolio.errors import SolverError
from steerfolio.model.program import Program
from steerfolio.model.region import Region

SECONDS = 10.0


def fundable(region: Region) -> bool:
    """Whether the bounds alone allow weights that sum to 1."""
    lower, upper = region.lower, region.upper
    return bool((lower <= upper).all() and lower.sum() - 1e-12 <= 1 <= upper.sum() + 1e-12)


def any_portfolio(region: Region) -> Vector | None:
    """Weights that meet every constraint, or None if there are none in the whole market."""
    if not fundable(region):
        return None
    program, assets = Program(), np.flatnonzero(region.upper > 0)
    give = program.variables(1)
    program.equal(0.0, (give, 1.0))
    x = RegionRows(program, region, assets, (region.lower, region.upper), give).x
    held = write_holdings(program, region, assets, x) if region.discrete else None
    outcome = solve_integer(program, "highs", SECONDS)
    if outcome.bound == np.inf:
        return None
    if outcome.values is None:
        raise SolverError(f"It took over {SECONDS:g} s to tell whether the limits can be met. Loosen some.")
    weights = np.zeros(len(region.assets))
    weights[assets] = np.maximum(outcome.values[x], 0) * (1.0 if held is None else outcome.values[held] > 0.5)
    return weights
