"""A job as a worker does it: from a stored assignment and a dataset's bytes to JSON."""

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from pydantic_core import to_json

from steerfolio.engine.landscape import Landscape, survey
from steerfolio.engine.portfolio import Portfolio
from steerfolio.market.archive import from_bytes
from steerfolio.methods.bayes.results import MeanPortfolio
from steerfolio.model.model import Model, build_model
from steerfolio.plan import Checkpoint, Plan
from steerfolio.services.schemas.base import Out, Values
from steerfolio.services.schemas.jobs import KINDS
from steerfolio.services.schemas.options import StoredStep
from steerfolio.services.schemas.portfolios import PortfolioOut, figures
from steerfolio.services.schemas.problems import ProblemIn


class Assignment(Out):
    """`scale` is a session's ideal and nadir."""

    kind: str
    problem: ProblemIn
    options: dict[str, Any]
    solver: str = "auto"
    scale: tuple[Values, Values] | None = None
    step: StoredStep | None = None

    def plan(self) -> Plan[object]:
        return KINDS[self.kind].options.model_validate(self.options).plan(self.step)

    def measured(self, landscape: Landscape) -> Landscape:
        landscape = landscape.with_solver(self.solver)
        return landscape.with_scale(*self.scale) if self.scale else landscape


class AssignedWork:
    def __init__(self, stored: Mapping[str, Any], dataset: bytes) -> None:
        assignment = Assignment.model_validate(stored)
        self._plan = assignment.plan()
        self._landscape = assignment.measured(
            survey(build_model(assignment.problem.core(from_bytes(dataset))))
        )

    def run(self, number: int, checkpoint: Checkpoint) -> str:
        return json.dumps(self._plan.run(self._landscape, self._plan.parts()[number], checkpoint))

    def combine(self, records: Mapping[int, str]) -> str:
        read = {number: json.loads(records[number]) for number in sorted(records)}
        return result_json(self._landscape.model, self._plan.combine(self._landscape, read))


def result_json(model: Model, result: object, indent: int | None = None) -> str:
    """Portfolios are told as in every other answer, and a number with no finite value is null."""
    return to_json(_told(model, result), indent=indent, inf_nan_mode="null").decode()


def _told(model: Model, value: object) -> object:
    if isinstance(value, Portfolio):
        return PortfolioOut.of(model, value).model_dump()
    if isinstance(value, MeanPortfolio):
        return vars(value) | {"figures": figures(model, value.values)}
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, Mapping):
        return {key: _told(model, inner) for key, inner in value.items()}
    return [_told(model, inner) for inner in value] if isinstance(value, list | tuple) else value
