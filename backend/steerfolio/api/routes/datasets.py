"""Datasets."""

from typing import Annotated
from uuid import UUID

from fastapi import File, Query, UploadFile
from pydantic import Field, Json

from steerfolio.api import examples
from steerfolio.api.guard import AdminRoute, CurrentUser, Services, UploadRoute, guarded_router
from steerfolio.api.problems import refusals
from steerfolio.market.options import ReadOptions, Upload
from steerfolio.services import sources
from steerfolio.services.schemas.base import In, Name, Page
from steerfolio.services.schemas.datasets import (
    Choices,
    DatasetChange,
    DatasetOut,
    DatasetPaging,
    DatasetSummary,
    TickersIn,
    TickersOut,
    UploadOut,
)

router = guarded_router("/datasets", "datasets")
managing = guarded_router("/datasets", "datasets", AdminRoute)
uploads = guarded_router("/datasets", "datasets", UploadRoute)


class UploadForm(In):
    name: Name
    files: list[UploadFile]
    options: Json[ReadOptions] | None = Field(
        None, description="Corrections to how the files are read, as JSON."
    )


class UploadQuery(In):
    dry_run: bool = Field(False, description="Give the same answer, and store nothing.")


@uploads.post("", status_code=201)
def upload_dataset(
    form: Annotated[UploadForm, File()],
    query: Annotated[UploadQuery, Query()],
    services: Services,
    user: CurrentUser,
) -> UploadOut:
    """Read files of prices, returns, volumes and attributes into one dataset. For admins."""
    files = (Upload(file.filename or "upload", file.file.read()) for file in form.files)
    return services.datasets.upload(user, form.name, files, form.options, dry_run=query.dry_run)


@managing.post("/tickers")
def fetch_tickers(request: Annotated[TickersIn, examples.TICKERS], user: CurrentUser) -> TickersOut:
    """Fetch prices from Yahoo Finance, as a file to upload. For admins; needs `steerfolio[yahoo]`."""
    return sources.fetch(user, request)


@router.get("")
def list_datasets(paging: Annotated[DatasetPaging, Query()], services: Services) -> Page[DatasetSummary]:
    """The datasets, oldest first."""
    return services.datasets.page(paging)


@router.get("/{dataset_id}")
def get_dataset(dataset_id: UUID, services: Services) -> DatasetOut:
    """A dataset's assets, and the warnings from its upload."""
    return services.datasets.get(dataset_id)


@router.get("/{dataset_id}/choices")
def get_choices(dataset_id: UUID, services: Services) -> Choices:
    """The objectives, presets, attributes and labels that a problem on this dataset can use."""
    return services.datasets.choices(dataset_id)


@managing.patch("/{dataset_id}")
def change_dataset(
    dataset_id: UUID,
    change: Annotated[DatasetChange, examples.DATASET_CHANGE],
    services: Services,
    user: CurrentUser,
) -> DatasetOut:
    """Rename a dataset, or archive it: it leaves the list, and its sessions go on. For admins."""
    return services.datasets.change(user, dataset_id, change)


@managing.delete("/{dataset_id}", status_code=204, responses=refusals(409))
def delete_dataset(dataset_id: UUID, services: Services, user: CurrentUser) -> None:
    """Delete a dataset that no session uses. For admins."""
    services.datasets.delete(user, dataset_id)
