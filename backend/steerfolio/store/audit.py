"""Queries on the audit log."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import or_, select
from sqlalchemy.orm import selectinload

from steerfolio.store.database import Transaction
from steerfolio.store.paging import page_of
from steerfolio.store.tables import AuditRow


def page(
    db: Transaction, user_id: UUID | None, action: str | None, limit: int, offset: int
) -> tuple[Sequence[AuditRow], int]:
    """The newest first. A user's entries are what they did, and what was done to their account."""
    query = select(AuditRow).order_by(AuditRow.id.desc()).options(selectinload(AuditRow.user))
    if user_id:
        query = query.where(or_(AuditRow.user_id == user_id, AuditRow.subject_id == user_id))
    return page_of(db, query.where(AuditRow.action == action) if action else query, limit, offset)
