"""Queries on users and their credentials."""

from sqlalchemy import delete, select

from steerfolio.store.database import Transaction
from steerfolio.store.tables import CredentialRow, UserRow, now


def holder(db: Transaction, kind: str, digest: str) -> UserRow | None:
    """The user whose unexpired credential this is."""
    valid = (CredentialRow.digest == digest, CredentialRow.kind == kind, CredentialRow.expires_at > now())
    return db.scalar(select(UserRow).join(CredentialRow).where(*valid))


def revoke(db: Transaction, digest: str) -> None:
    db.execute(delete(CredentialRow).where(CredentialRow.digest == digest))


def forget_expired(db: Transaction) -> None:
    db.execute(delete(CredentialRow).where(CredentialRow.expires_at <= now()))
