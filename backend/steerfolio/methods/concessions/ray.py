"""The investor's ray: it leaves the unattainable point y* in the direction τ."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from steerfolio.arrays import Vector
from steerfolio.checks import require, require_positive
from steerfolio.engine.landscape import Landscape
from steerfolio.methods.scalar import by_id, scaled_levels

EPSILON = 1e-8  # how far y* lies above the best return, in ranges
LEAST_CONCESSION = 1e-4  # in ranges, at the slider's ends
WIDEST = 1e12  # proportions more extreme than this give the same portfolio
RISKS = ("variance", "semivariance", "mad", "cvar", "beta")
PLANE = frozenset({"variance", "return"})


def origin(landscape: Landscape) -> dict[str, float]:
    """y*: no variance, a little more than the best return, and the ideal of any other objective."""
    point, scales = landscape.ideal, by_id(landscape, landscape.scale)
    if "variance" in point:
        point["variance"] = 0.0
    if "return" in point:
        point["return"] += EPSILON * min(scales["return"], 1.0)
    return point


def check_tau(tau: Mapping[str, float]) -> None:
    require(tau, "tau is empty. Give the proportion in which each objective may be conceded.")
    for id, value in tau.items():
        require_positive(value, f"tau for {id}")


def proportions(tau: Mapping[str, float]) -> dict[str, float]:
    """τ over its largest entry: only its proportions count."""
    largest = max(tau.values())
    return {id: max(value / largest, 1 / WIDEST) for id, value in tau.items()}


def base_point_tau(landscape: Landscape, base_point: Mapping[str, float]) -> dict[str, float]:
    """The τ whose ray passes through a point."""
    require(base_point, "The base point is empty. Give a value for each objective to concede on.")
    scaled_levels(landscape, base_point, "the base point")
    start, signs = origin(landscape), dict(zip(landscape.model.ids, landscape.model.signs, strict=True))
    tau = {id: float(signs[id] * (value - start[id])) for id, value in base_point.items()}
    for id, concession in tau.items():
        require(
            concession > 0,
            f"The base point concedes nothing on {id}. Give a value worse than {start[id]:.6g}.",
        )
    return tau


def slider_tau(landscape: Landscape, boldness: float) -> dict[str, float]:
    """τ for risk and return, from 0 (the least risk) to 1 (the most return).

    The base point moves evenly, as the risk-return plot shows it, from one end of the frontier to the other.
    """
    require(0 <= boldness <= 1, f"boldness is {boldness}. Give 0 (cautious) to 1 (bold).")
    model, start = landscape.model, origin(landscape)
    risks = [id for id in RISKS if id in model.ids]
    require(risks and "return" in model.ids, "Cautious to bold needs return and a risk. Give tau instead.")
    ends, tau = [landscape.corners[model.ids.index(id)] for id in (risks[0], "return")], {}
    for id in (risks[0], "return"):
        display = model.displays[id]
        cautious, bold = (display.figure(end.values[id]) for end in ends)
        base = display.value(cautious + boldness * (bold - cautious))
        tau[id] = max(abs(base - start[id]), LEAST_CONCESSION * float(landscape.scale[model.ids.index(id)]))
    return tau


@dataclass(frozen=True)
class Ray:
    """The ray in the plane of variance and mean, where y* is (0, top)."""

    top: float
    variance: float
    mean: float

    @classmethod
    def of(cls, landscape: Landscape, tau: Mapping[str, float]) -> "Ray":
        shares = proportions(tau)
        return cls(origin(landscape)["return"], shares["variance"], shares["return"])

    def reach(self, variances: Vector, means: Vector) -> Vector:
        """max(t₁, t₂): how far along the ray one must concede to accept each point."""
        return np.maximum(variances / self.variance, (self.top - means) / self.mean)

    def side(self, variances: Vector, means: Vector) -> Vector:
        """t₁ − t₂: positive on the bold side of the ray."""
        return variances / self.variance - (self.top - means) / self.mean
