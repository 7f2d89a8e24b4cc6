"""Queries on users and their credentials."""

from uuid import UUID

from sqlalchemy import Row, bindparam, delete, select

from steerfolio.store.database import Transaction
from steerfolio.store.tables import CredentialRow, UserRow, now

# Every request runs one of these, so they are built once.
_USERS = select(UserRow.id, UserRow.username, UserRow.role)
_FIND = _USERS.where(UserRow.id == bindparam("user"))
_HOLDER = _USERS.join(CredentialRow).where(
    CredentialRow.digest == bindparam("digest"),
    CredentialRow.kind == bindparam("kind"),
    CredentialRow.expires_at > bindparam("now"),
)


def find(db: Transaction, user_id: UUID) -> Row[UUID, str, str] | None:
    return db.connection().execute(_FIND, {"user": user_id}).first()


def holder(db: Transaction, kind: str, digest: str) -> Row[UUID, str, str] | None:
    """The user whose unexpired credential this is."""
    return db.connection().execute(_HOLDER, {"digest": digest, "kind": kind, "now": now()}).first()


def revoke(db: Transaction, digest: str) -> None:
    db.execute(delete(CredentialRow).where(CredentialRow.digest == digest))


def forget_expired(db: Transaction) -> None:
    db.execute(delete(CredentialRow).where(CredentialRow.expires_at <= now()))
