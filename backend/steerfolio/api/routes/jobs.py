"""Jobs. Each belongs to the user who started it."""

from typing import Annotated
from uuid import UUID

from fastapi import Body, Query
from fastapi.openapi.models import Example

from steerfolio.api.guard import CurrentUser, Services, guarded_router
from steerfolio.services.datasets import DEMO
from steerfolio.services.schemas.base import Page
from steerfolio.services.schemas.jobs import AnyJobIn, JobOut, JobPaging, JobSummary

router = guarded_router("/jobs", "jobs")

_PROBLEM = {"dataset": str(DEMO), "objectives": ["variance", "return"]}
_EXAMPLES = {
    "frontier": {"method": "grid", "points": 20},
    "comparison": {"evaluations": 5000, "runs": 2},
    "posterior": {"sampler": "smc", "seed": 1},
}
_BODY = Body(
    discriminator="kind",
    openapi_examples={
        kind: Example(summary=kind, value={"kind": kind, "problem": _PROBLEM, "options": options})
        for kind, options in _EXAMPLES.items()
    },
)


@router.post("", status_code=202)
def start_job(request: Annotated[AnyJobIn, _BODY], services: Services, user: CurrentUser) -> JobOut:
    """Queue long work. The studies `frontier`, `comparison` and `posterior` are for analysts and admins."""
    return services.jobs.start(user, request)


@router.get("")
def list_jobs(
    paging: Annotated[JobPaging, Query()], services: Services, user: CurrentUser
) -> Page[JobSummary]:
    """Your jobs, the newest first."""
    return services.jobs.page(user, paging)


@router.get("/{job_id}")
def get_job(
    job_id: UUID,
    services: Services,
    user: CurrentUser,
    result: Annotated[bool, Query(description="False leaves the result out, for frequent looks.")] = True,
) -> JobOut:
    """A job's state and progress, with the result of the parts that have finished."""
    return services.jobs.get(user, job_id, result=result)


@router.delete("/{job_id}")
def cancel_job(
    job_id: UUID,
    services: Services,
    user: CurrentUser,
    forget: Annotated[bool, Query(description="Also remove the job and its result.")] = False,
) -> JobOut:
    """Cancel a job, and keep its partial result. One that has ended stays as it is."""
    return services.jobs.cancel(user, job_id, forget=forget)
