"""The ways to pick one portfolio. A new method is one class here, added to `MethodIn`."""

from typing import Annotated, Literal

from pydantic import Field

from steerfolio.methods.scalar import Asf, Bounded, WeightedSum
from steerfolio.services.schemas.base import Count, In, Number

SolverName = Literal["clarabel", "gurobi"]
Emphasis = Annotated[dict[str, Number], Field(description="By objective. A missing emphasis is 1.")]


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


MethodIn = Annotated[AsfIn | WeightedSumIn | BoundedIn, Field(discriminator="name")]
