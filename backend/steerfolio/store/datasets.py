"""Queries on datasets."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import func, insert, select

from steerfolio.store.database import Transaction
from steerfolio.store.paging import page_of
from steerfolio.store.tables import DatasetPartRow, DatasetRow, SessionRow

PART_BYTES = 8 * 2**20


def add(db: Transaction, row: DatasetRow, content: bytes) -> None:
    db.add(row)
    db.flush()
    for position, start in enumerate(range(0, len(content), PART_BYTES)):
        part = {"dataset_id": row.id, "position": position, "content": content[start : start + PART_BYTES]}
        db.execute(insert(DatasetPartRow), part)


def content(db: Transaction, dataset_id: UUID) -> bytes:
    """Empty when there is no such dataset."""
    parts = select(DatasetPartRow.content).where(DatasetPartRow.dataset_id == dataset_id)
    return b"".join(db.scalars(parts.order_by(DatasetPartRow.position)))


def page(db: Transaction, with_archived: bool, limit: int, offset: int) -> tuple[Sequence[DatasetRow], int]:
    query = select(DatasetRow).order_by(DatasetRow.created_at, DatasetRow.id)
    return page_of(db, query if with_archived else query.where(~DatasetRow.archived), limit, offset)


def session_count(db: Transaction, dataset_id: UUID) -> int:
    return db.execute(select(func.count()).where(SessionRow.dataset_id == dataset_id)).scalar_one()
