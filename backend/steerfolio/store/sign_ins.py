"""Queries on failed sign-ins."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import delete, or_, select

from steerfolio.store.database import Transaction
from steerfolio.store.tables import FailedSignInRow


def failures(db: Transaction, name_digest: str, address: str, since: datetime) -> Sequence[FailedSignInRow]:
    """Those for this name or from this address, the newest first."""
    related = or_(FailedSignInRow.name_digest == name_digest, FailedSignInRow.address == address)
    query = select(FailedSignInRow).where(related, FailedSignInRow.created_at > since)
    return db.scalars(query.order_by(FailedSignInRow.created_at.desc())).all()


def forget_before(db: Transaction, moment: datetime) -> None:
    db.execute(delete(FailedSignInRow).where(FailedSignInRow.created_at <= moment))


def forget(db: Transaction, name_digest: str, address: str | None) -> None:
    query = delete(FailedSignInRow).where(FailedSignInRow.name_digest == name_digest)
    db.execute(query if address is None else query.where(FailedSignInRow.address == address))
