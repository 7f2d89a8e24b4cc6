"""Datasets: everyone may read them, and admins manage them."""

from collections.abc import Iterable, Sequence
from threading import Lock
from uuid import UUID, uuid4

from steerfolio.market.archive import from_bytes, to_bytes
from steerfolio.market.dataset import Dataset, Notice
from steerfolio.market.demo import demo_market
from steerfolio.market.options import Limits, ReadOptions, Upload
from steerfolio.services import audit
from steerfolio.services.cache import Cache
from steerfolio.services.choices import asset_labels, choices
from steerfolio.services.errors import ConflictError, NotFoundError
from steerfolio.services.roles import require_admin
from steerfolio.services.schemas.accounts import User
from steerfolio.services.schemas.base import Page
from steerfolio.services.schemas.datasets import (
    Choices,
    DatasetChange,
    DatasetFacts,
    DatasetOut,
    DatasetPaging,
    DatasetSummary,
    UploadOut,
)
from steerfolio.store import datasets, jobs
from steerfolio.store.database import Database, Transaction
from steerfolio.store.tables import DatasetRow

DEMO = UUID("de300000-0000-4000-8000-000000000300")
DEMO_NAME = "Demo market (simulated)"

_NO_DATASET = "There is no dataset {}. GET /api/v1/datasets lists those that exist."


class Datasets:
    def __init__(self, database: Database, cache: Cache, limits: Limits) -> None:
        self.limits = limits
        self._database = database
        self._cache = cache
        # Reading takes several times an upload's size in memory, so uploads take turns.
        self._reader = Lock()

    def add_demo(self) -> None:
        with self._database.setting_up() as db:
            if db.get(DatasetRow, DEMO) is None:
                market = demo_market()
                datasets.add(db, _row(DEMO, DEMO_NAME, market, ()), to_bytes(market))

    def upload(
        self, user: User, name: str, files: Iterable[Upload], options: ReadOptions | None, *, dry_run: bool
    ) -> UploadOut:
        from steerfolio.market.reader import read_files

        require_admin(user)
        with self._reader:
            reading = read_files(list(files), options, self.limits)
        row = _row(uuid4(), name, reading.dataset, reading.warnings)
        if not dry_run:
            content = to_bytes(reading.dataset)
            with self._database.writing() as db:
                datasets.add(db, row, content)
                audit.record(db, user, "dataset.uploaded", row.id, name, assets=len(reading.dataset.assets))
        return UploadOut(
            **row.summary,
            id=None if dry_run else row.id,
            name=name,
            archived=False,
            created_at=row.created_at,
            assets=list(reading.dataset.assets),
            warnings=list(reading.warnings),
            preview=reading.preview,
        )

    def page(self, paging: DatasetPaging) -> Page[DatasetSummary]:
        with self._database.reading() as db:
            rows, total = datasets.page(db, paging.archived, paging.limit, paging.offset)
        return Page[DatasetSummary](items=[summary_of(row) for row in rows], total=total)

    def get(self, dataset_id: UUID) -> DatasetOut:
        with self._database.reading() as db:
            return _whole(find_dataset(db, dataset_id))

    def choices(self, dataset_id: UUID) -> Choices:
        self.require(dataset_id)
        return choices(self.load(dataset_id), dataset_id)

    def change(self, user: User, dataset_id: UUID, change: DatasetChange) -> DatasetOut:
        require_admin(user)
        with self._database.writing() as db:
            row = find_dataset(db, dataset_id, lock=True)
            stated = change.model_dump(exclude_none=True)
            if changes := {field: value for field, value in stated.items() if value != getattr(row, field)}:
                audit.record(db, user, "dataset.changed", row.id, row.name, **changes)
            row.name, row.archived = stated.get("name", row.name), stated.get("archived", row.archived)
            return _whole(row)

    def delete(self, user: User, dataset_id: UUID) -> None:
        require_admin(user)
        with self._database.writing() as db:
            row = find_dataset(db, dataset_id, lock=True)
            if count := datasets.session_count(db, dataset_id):
                users = "1 session uses" if count == 1 else f"{count} sessions use"
                raise ConflictError(f"{row.name} cannot be deleted, because {users} it. Archive it instead.")
            if jobs.active_count(db, dataset_id):
                raise ConflictError(f"{row.name} cannot be deleted while a job runs on it. Try again later.")
            db.delete(row)
            audit.record(db, user, "dataset.deleted", row.id, row.name)

    def require(self, dataset_id: UUID) -> None:
        """Ask the database and not the cache, which does not hear of deletions by other servers."""
        with self._database.reading() as db:
            find_dataset(db, dataset_id)

    def load(self, dataset_id: UUID) -> Dataset:
        return self._cache.get(("dataset", dataset_id), lambda: self._stored(dataset_id), size_of)

    def _stored(self, dataset_id: UUID) -> Dataset:
        with self._database.reading() as db:
            content = datasets.content(db, dataset_id)
        if not content:
            raise NotFoundError(_NO_DATASET.format(dataset_id))
        return from_bytes(content)


def find_dataset(db: Transaction, dataset_id: UUID, *, lock: bool = False) -> DatasetRow:
    row = db.get(DatasetRow, dataset_id, with_for_update=lock or None)
    if row is None:
        raise NotFoundError(_NO_DATASET.format(dataset_id))
    return row


def summary_of(row: DatasetRow) -> DatasetSummary:
    return DatasetSummary(
        **row.summary, id=row.id, name=row.name, archived=row.archived, created_at=row.created_at
    )


def size_of(dataset: Dataset) -> int:
    """The bytes of its tables."""
    covariance = dataset.moments.covariance if dataset.moments else None
    tables = (dataset.prices, dataset.returns, dataset.closes, dataset.volumes, covariance)
    return sum(table.nbytes for table in tables if table is not None)


def _whole(row: DatasetRow) -> DatasetOut:
    return DatasetOut(**dict(summary_of(row)), assets=row.detail["assets"], warnings=row.detail["warnings"])


def _row(dataset_id: UUID, name: str, dataset: Dataset, warnings: Sequence[Notice]) -> DatasetRow:
    dates = dataset.dates.astype("datetime64[D]").tolist()
    facts = DatasetFacts(
        simulated=dataset.simulated,
        frequency=dataset.frequency,
        periods_per_year=dataset.periods_per_year,
        asset_count=len(dataset.assets),
        date_count=len(dates),
        start=dates[0] if dates else None,
        end=dates[-1] if dates else None,
        has_volumes=dataset.volumes is not None,
        warning_count=len(warnings),
    )
    detail = {
        "assets": dataset.assets,
        "labels": {
            asset: dict(known) for asset, known in asset_labels(dataset).items() if known.name or known.sector
        },
        "warnings": [
            {"code": w.code, "message": w.message, "asset": w.asset, "date": w.date} for w in warnings
        ],
    }
    return DatasetRow(id=dataset_id, name=name, summary=facts.model_dump(mode="json"), detail=detail)
