"""Sample files."""

from typing import Annotated

from fastapi import Query, Response

from steerfolio.api.downloads import documented, download
from steerfolio.api.guard import guarded_router
from steerfolio.services import sources
from steerfolio.services.schemas.base import Page, Paging
from steerfolio.services.schemas.datasets import Sample

router = guarded_router("/samples", "datasets")


@router.get("")
def list_samples(paging: Annotated[Paging, Query()]) -> Page[Sample]:
    """Small files with invented numbers, in layouts that an upload may have."""
    return sources.samples(paging)


@router.get("/{name}", response_class=Response, responses=documented("application/octet-stream"))
def get_sample(name: str) -> Response:
    """Download a sample."""
    sample = sources.sample(name)
    return download(sample.name, sample.data, "application/octet-stream")
