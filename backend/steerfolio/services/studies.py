"""A job done in this process on a dataset that is not stored, for the command line."""

from uuid import UUID

from threadpoolctl import threadpool_limits

from steerfolio.checks import require, require_one_of
from steerfolio.engine.landscape import survey
from steerfolio.market.dataset import Dataset, Notice
from steerfolio.model.model import build_model
from steerfolio.plan import Checkpoint, carry_out
from steerfolio.services.schemas.jobs import KINDS
from steerfolio.services.schemas.options import ExactOptions, Options
from steerfolio.services.schemas.problems import ProblemIn
from steerfolio.services.work import result_json


class FileProblem(ProblemIn):
    """The files are the dataset."""

    dataset: UUID = UUID(int=0)


def options_for(kind: str) -> type[Options]:
    require_one_of(kind, KINDS, "The kind")
    return KINDS[kind].options


def study(
    dataset: Dataset, problem: FileProblem, options: Options, checkpoint: Checkpoint
) -> tuple[str, tuple[Notice, ...]]:
    """The JSON that a job's result would be, and what to know about the estimates."""
    require(
        not (isinstance(options, ExactOptions) and options.origin),
        "from names a candidate of a session, and files have none. Give a method.",
    )
    plan = options.plan(None)
    with threadpool_limits(1):
        model = build_model(problem.core(dataset))
        return result_json(model, carry_out(plan, survey(model), checkpoint), indent=2), model.notices
