"""The ways to pick one portfolio. A new method is one class here, added to `MethodIn`."""

from typing import Annotated, Literal

from pydantic import Field

from steerfolio.checks import require
from steerfolio.engine.portfolio import Portfolio
from steerfolio.errors import BadRequestError
from steerfolio.methods.concessions import Concessions
from steerfolio.methods.given import Given, Start
from steerfolio.methods.navigation import MOST_BETWEEN, Between, Drag, GoTo
from steerfolio.methods.scalar import Asf, Bounded, WeightedSum
from steerfolio.methods.utility.method import Kind, Named, Scale, Utility
from steerfolio.services.schemas.base import Count, In, Number
from steerfolio.services.schemas.places import Place

SolverName = Literal["auto", "clarabel", "gurobi"]
Emphasis = Annotated[dict[str, Number], Field(description="By objective. A missing emphasis is 1.")]
StartWeights = Annotated[
    dict[str, Number] | None, Field(description="Weights to start from. An iteration starts at its `from`.")
]


class AsfIn(In):
    """Least sum of the q largest weighted shortfalls from a reference point."""

    name: Literal["asf"]
    q: Count = 1
    emphasis: Emphasis = Field({})
    reference: dict[str, Number] | None = Field(None, description="The ideal unless given.")

    def core(self) -> Asf:
        return Asf(q=self.q, emphasis=self.emphasis, reference=self.reference)


class WeightedSumIn(In):
    """Best weighted sum of the objectives, each in units of its range."""

    name: Literal["weighted_sum"]
    emphasis: Emphasis = Field({})

    def core(self) -> WeightedSum:
        return WeightedSum(emphasis=self.emphasis)


class BoundedIn(In):
    """Best on one objective, with others no worse than their limits."""

    name: Literal["bounded"]
    optimize: str
    limits: dict[str, Number] = Field({}, description="By objective: no worse than this value.")

    def core(self) -> Bounded:
        return Bounded(optimize=self.optimize, limits=self.limits)


class UtilityIn(In):
    """Most utility of the gains over a disagreement point, with no objective worse than there."""

    name: Literal["utility"]
    utility: Kind = "cobb_douglas"
    alpha: dict[str, Number] | None = Field(None, description="By objective, 0 or more. A missing one is 1.")
    disagreement: Named | dict[str, Number] = Field("equal_weight", description="Or a value per objective.")
    rho: Number = Field(Utility.rho, description="For CES: up to 1, and not 0.")
    kappa: Number = Field(Utility.kappa, description="For CES: above 0, and up to 1.")
    scale: Scale = Field("range", description="Gains in units of the ranges, or in the objectives' own.")

    def core(self) -> Utility:
        return Utility(**self.model_dump(exclude={"name"}))


class Direction(In):
    """The proportions in which to concede from the ideal. Give them in one of three ways."""

    tau: dict[str, Number] | None = Field(None, description="Above 0. One left out is conceded freely.")
    base_point: dict[str, Number] | None = Field(None, description="Values that the ray passes through.")
    boldness: Number | None = Field(None, description="From 0, the least risk, to 1, the most return.")

    def core(self) -> Concessions:
        return Concessions(self.tau, self.base_point, self.boldness)


class ConcessionsIn(Direction):
    """Least concession from the ideal, in proportions given by `tau`, `base_point` or `boldness`."""

    name: Literal["concessions"]


class GoToIn(In):
    """The efficient portfolio at a point."""

    name: Literal["go_to"]
    point: dict[str, Number] = Field(description="Values of some or all of the objectives.")

    def core(self) -> GoTo:
        return GoTo(self.point)


class DragIn(In):
    """One objective taken to a level, with the change shared among those that are not locked."""

    name: Literal["drag"]
    objective: str
    level: Number
    locked: list[str] = Field([], description="Objectives that may get no worse.")
    start: StartWeights = None

    def core(self, current: Portfolio | None = None) -> Drag:
        return Drag(_one_start(current, self.start), self.objective, self.level, self.locked)


class BetweenIn(In):
    """Efficient portfolios, evenly spaced between two others."""

    name: Literal["between"]
    to: Place | None = Field(None, description="In an iteration, the candidate at the far end.")
    count: int = Field(1, strict=True, ge=1, le=MOST_BETWEEN, description="Above 1 in an iteration only.")
    start: StartWeights = None
    end: dict[str, Number] | None = Field(None, description="The weights at the far end, in place of `to`.")

    def core(self) -> Between:
        require(self.to is None and self.count == 1, "to and count are for an iteration. Leave them out.")
        return Between(*self.ends(None, None))

    def ends(self, current: Portfolio | None, other: Portfolio | None) -> tuple[Start, Start]:
        end = other or self.end
        if end is None or (other and self.end is not None):
            raise BadRequestError("Give the far end once: as weights in end, or in an iteration as to.")
        return _one_start(current, self.start), end


class GivenIn(In):
    """These weights as they are, if they meet every constraint."""

    name: Literal["portfolio"]
    weights: dict[str, Number] = Field(description="By asset. The sum is 1.")

    def core(self) -> Given:
        return Given(self.weights)


def _one_start(current: Portfolio | None, weights: dict[str, float] | None) -> Start:
    require(current is None or weights is None, "An iteration starts at its from. Leave start out.")
    start = current or weights
    if start is None:
        raise BadRequestError("This method moves from a portfolio. Give its weights as start.")
    return start


MethodIn = Annotated[
    AsfIn | WeightedSumIn | BoundedIn | UtilityIn | ConcessionsIn | GoToIn | DragIn | BetweenIn | GivenIn,
    Field(discriminator="name"),
]
