"""The options of each kind of job. Most are the fields of a plan, so their defaults and limits live once."""

import operator
from dataclasses import MISSING, fields
from functools import reduce
from types import UnionType
from typing import Any, ClassVar, Literal, Self, Union, get_args, get_origin, get_type_hints

from pydantic import Field, StrictBool, StrictInt, create_model, model_validator

from steerfolio.engine.exact import Exact
from steerfolio.engine.portfolio import Portfolio
from steerfolio.methods.proof import ProofPlan, Restated
from steerfolio.methods.scalar import Asf
from steerfolio.methods.wishes import Wish
from steerfolio.plan import Plan
from steerfolio.services.schemas.base import In, Number, Out
from steerfolio.services.schemas.methods import MethodIn
from steerfolio.services.schemas.sessions import Place

_STRICT: dict[object, object] = {int: StrictInt, float: Number, bool: StrictBool}
# The emphasis stored with such a step passes through its portfolio, so it asks for one better all round.
_WITHOUT_GOAL = ("portfolio", "drag", "between")


class StoredStep(Out):
    """A session's candidate and what led to it, copied so that a job outlives the session."""

    candidate: Portfolio
    q: int | None
    emphasis: dict[str, float]
    parent: Portfolio | None
    wish: Wish | None
    method: MethodIn | None


class Options(In):
    plan_class: ClassVar[Any]

    def plan(self, step: StoredStep | None) -> Plan[object]:
        plan: Plan[object] = self.plan_class(**self.stated())
        return plan


class ExactOptions(Options):
    """A method, by default the balanced compromise, or a candidate of the job's session."""

    method: MethodIn | None = None
    origin: Place | None = Field(None, alias="from", description="Solve this candidate's step again.")
    seconds: Number = Field(Exact.seconds, description="After this long the solver hands in its best.")
    solver: Literal["highs", "scip", "gurobi"] | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.method and self.origin:
            raise ValueError("Give either a method or from")
        return self

    def plan(self, step: StoredStep | None) -> Plan[object]:
        exact = Exact(self.seconds, self.solver)
        if step is None:
            return ProofPlan(self.method.core() if self.method else Asf(), exact)
        if step.method and step.method.name not in _WITHOUT_GOAL:
            return ProofPlan(step.method.core(), exact, step.candidate)
        restated = Restated(step.candidate, step.emphasis, step.q or 1, step.parent, step.wish)
        return ProofPlan(restated, exact, step.candidate)


def options_of(plan: Any) -> type[Options]:  # noqa: ANN401
    """A request model with the fields of a plan's dataclass."""
    hints = get_type_hints(plan)
    declared: dict[str, Any] = {
        field.name: (
            _strict(hints[field.name]),
            field.default_factory() if callable(field.default_factory) else field.default,
        )
        for field in fields(plan)
    }
    declared = {name: (hint, ... if value is MISSING else value) for name, (hint, value) in declared.items()}
    name = plan.__name__.replace("Plan", "Options")
    model = create_model(name, __base__=Options, __doc__=plan.__doc__, **declared)
    model.plan_class = plan
    return model


def _strict(hint: Any) -> Any:  # noqa: ANN401
    """As in every request, `true` and "5" are not numbers."""
    origin = get_origin(hint)
    if origin is None or origin is Literal:
        return _STRICT.get(hint, hint)
    inner = tuple(map(_strict, get_args(hint)))
    return reduce(operator.or_, inner) if origin in (Union, UnionType) else origin[inner]
