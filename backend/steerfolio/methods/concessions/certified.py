"""Rounds that close in on the ray from both sides: half-planes above, mixtures below."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Indices, Vector
from steerfolio.engine.landscape import Landscape
from steerfolio.methods.concessions.ray import Ray
from steerfolio.methods.concessions.shell import Corner, Market, Shell
from steerfolio.methods.concessions.support import Support, Supports
from steerfolio.model.region import Region

ROUNDS = 8
ASSETS = 30  # mixed in the first round
CLOSE, FAR = 12, 4  # portfolios mixed in later rounds
# In ranges:
TIGHT = 5e-3  # also as a part of the value itself
ROUNDING = 1e-7  # the box also holds an answer that is optimal only to the solver's tolerance
END_ROUNDING = 1e-3  # at an end of the frontier, that tolerance moves the other objective this far


@dataclass(frozen=True, eq=False)
class Enclosure:
    """The pessimistic and optimistic corners of the box, and the shell that gave the first."""

    shell: Shell
    worst: Corner
    best: Corner


def landmarks(landscape: Landscape) -> list[Vector]:
    """Feasible portfolios that are already known, for when the limits forbid holding one asset alone."""
    return [landscape.model.vector(known.weights) for known in (*landscape.corners, landscape.centre)]


def enclose(landscape: Landscape, ray: Ray, rounds: int | None = None) -> Enclosure:
    """Take that many rounds, or by default as many as it takes for a box too small to see."""
    ranges = landscape.scale[[landscape.model.ids.index(id) for id in ("variance", "return")]]
    for shell, supports in itertools.islice(_rounds(landscape, ray), rounds or ROUNDS):
        found = _enclosure(landscape, shell, supports, ROUNDING * ranges)
        widths = np.abs(np.subtract(found.worst, found.best))
        if rounds is None and (widths <= TIGHT * np.minimum(ranges, np.abs(found.worst))).all():
            break
    return found


def _enclosure(landscape: Landscape, shell: Shell, supports: list[Support], room: Vector) -> Enclosure:
    """Optimistic is each objective's best over the half-planes, with the other inside its own bound."""
    model = landscape.model
    cautious, bold = (landscape.corners[model.ids.index(id)] for id in ("variance", "return"))
    variance, mean = shell.pessimistic(room[0], room[1])
    if len(model.ids) == 2 and not model.region.discrete:  # An efficient portfolio lies between the ends.
        variance = min(variance, bold.values["variance"] + room[0] * END_ROUNDING / ROUNDING)
        mean = max(mean, cautious.values["return"] - room[1] * END_ROUNDING / ROUNDING)
    highest = bold.values["return"] + room[1] * (1 + bold.gap / ROUNDING)
    least = max(each.floor + each.slope * mean for each in supports) - room[0]
    most = min([highest, *((variance - each.floor) / each.slope for each in supports if each.slope > 0)])
    return Enclosure(shell, (float(variance), float(mean)), (float(least), float(most)))


def _rounds(landscape: Landscape, ray: Ray) -> Iterator[tuple[Shell, list[Support]]]:
    """After each round, the lower shell near the ray and the half-planes found so far."""
    market, known, ids = Market.of(landscape), landmarks(landscape), landscape.model.ids
    supports, shell = Supports(landscape, market), Shell.of_assets(market, ray, ASSETS).joined(known)
    found = [supports.at(0.0, known[ids.index("variance")])]
    ends = [found[0].weights, known[ids.index("return")]]  # on the cautious and the bold side of the ray
    crossing, slope = _crossing(market, ray, ends)
    while True:
        found.append(supports.at(slope, crossing))
        weights = found[-1].weights
        ends[int(ray.side(market.gram(weights[None])[0], market.means[None] @ weights)[0] > 0)] = weights
        crossing, slope = _crossing(market, ray, ends)
        partners = [each for each in (weights, crossing) if market.allows(each)]
        if market.region.discrete and not market.allows(crossing):
            partners += _within_counts(supports, shell, crossing, slope)
        shell = shell.joined(partners).mixed(4 * CLOSE).near_ray(CLOSE, FAR)
        yield shell, found


def _crossing(market: Market, ray: Ray, ends: list[Vector]) -> tuple[Vector, float]:
    """The mixture of two portfolios that lies on the ray, and the price of mean in variance there."""
    cautious, step = ends[0], ends[1] - ends[0]
    (variance, cross), (_, bend) = market.gram(np.array([cautious, step]))
    mean, rise = float(market.means @ cautious), float(market.means @ step)
    # t₁ − t₂ is quadratic in the share of the bold end.
    lack = max((ray.top - mean) / ray.mean - variance / ray.variance, 0.0)
    linear = 2 * cross / ray.variance + rise / ray.mean
    divisor = linear + np.sqrt(linear**2 + 4 * max(bend, 0.0) / ray.variance * lack)
    share = min(2 * lack / divisor, 1.0) if divisor > 0 else 0.0
    # Where the ray passes by the cautious end, a tangent a little way in still bounds the mean.
    slope = 2 * (cross + (share or 0.1) * bend) / rise if rise > 0 else 0.0
    return (1 - share) * cautious + share * ends[1], max(float(slope), 0.0)


def _within_counts(supports: Supports, shell: Shell, relaxed: Vector, slope: float) -> list[Vector]:
    """Partners that meet the limits on holdings: portfolios of the same assets can always be mixed."""
    best, rounded = shell.best, _largest(shell.market.region, relaxed, shell.best)
    tries = [(slope, relaxed, rounded)]
    tries += [(factor * slope, best, np.flatnonzero(best)) for factor in (0.4, 1.0, 2.5)]
    return [weights for each in tries if (weights := supports.on_holdings(*each)) is not None]


def _largest(region: Region, relaxed: Vector, best: Vector) -> Indices:
    """The largest holdings, as many as the limits allow, filled up from the shell's best if too few."""
    count = np.clip((relaxed > region.min_position / 2).sum(), region.min_assets, region.max_assets)
    return np.argsort(-(relaxed + 1e-9 * best + (region.lower > 0)), kind="stable")[:count]
