"""Answers without a session. Nothing is stored."""

from typing import Annotated

from steerfolio.api import examples
from steerfolio.api.guard import Services, guarded_router
from steerfolio.services.schemas.moves import BoundsIn, BoundsOut
from steerfolio.services.schemas.portfolios import FrontierIn, FrontierOut, SolveIn, SolveOut

router = guarded_router("", "solving")


@router.post("/solve")
def solve(request: Annotated[SolveIn, examples.SOLVE], services: Services) -> SolveOut:
    """Pick one Pareto optimal portfolio by a method."""
    return services.solving.solve(request)


@router.post("/frontier")
def frontier(request: Annotated[FrontierIn, examples.FRONTIER], services: Services) -> FrontierOut:
    """Spread portfolios over the frontier, by the method of adjustable weights."""
    return services.solving.frontier(request)


@router.post("/bounds")
def bounds(request: Annotated[BoundsIn, examples.BOUNDS], services: Services) -> BoundsOut:
    """Bound the variance and return that concessions lead to, without solving for them."""
    return services.solving.bounds(request)
