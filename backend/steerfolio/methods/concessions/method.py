"""The exact solve: the efficient portfolio that concedes least along the investor's ray."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from steerfolio.checks import require
from steerfolio.engine.goals import Chebyshev
from steerfolio.engine.landscape import Landscape
from steerfolio.methods.concessions.certified import enclose
from steerfolio.methods.concessions.ray import (
    PLANE,
    Ray,
    base_point_tau,
    check_tau,
    origin,
    proportions,
    slider_tau,
)
from steerfolio.methods.scalar import Solution, lambda_of


@dataclass(frozen=True)
class Concessions:
    """Minimise the largest concession from y* over its τ. An objective left out is conceded freely."""

    tau: Mapping[str, float] | None = None
    base_point: Mapping[str, float] | None = None
    boldness: float | None = None

    def __post_init__(self) -> None:
        given = [way for way in (self.tau, self.base_point, self.boldness) if way is not None]
        require(len(given) == 1, "Give either tau or base_point or boldness.")
        if self.tau is not None:
            check_tau(self.tau)

    def direction(self, landscape: Landscape) -> Mapping[str, float]:
        """τ, in whichever way it was given."""
        if self.boldness is not None:
            return slider_tau(landscape, self.boldness)
        return self.tau or base_point_tau(landscape, self.base_point or {})

    def solve(self, landscape: Landscape) -> Solution:
        model, start = landscape.model, origin(landscape)
        tau = self.direction(landscape)
        emphasis = landscape.scale / model.by_objective(proportions(tau), float("inf"), "tau")
        emphasis /= emphasis.max()
        near = []
        if model.region.discrete and tau.keys() == PLANE:
            # A search is not exact. Starting from the lower shell's best keeps its answer inside the bounds.
            shell = enclose(landscape, Ray.of(landscape, tau)).shell
            near = [replace(landscape.centre, weights=model.named(shell.best)), *landscape.corners]
        portfolio = landscape.optimum(Chebyshev(emphasis, landscape.point(start)), near)
        return Solution(portfolio, lambda_of(landscape, emphasis), start)
