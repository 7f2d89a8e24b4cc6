"""Queries on users and their credentials."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import Row, bindparam, delete, select

from steerfolio.store.database import Transaction
from steerfolio.store.paging import page_of
from steerfolio.store.tables import CredentialRow, TokenRow, UserRow, folded, now

# Every request runs one of these, so they are built once.
_USERS = select(UserRow.id, UserRow.username, UserRow.role).where(~UserRow.disabled)
_FIND = _USERS.where(UserRow.id == bindparam("user"))
_BEARER = _USERS.join(TokenRow).where(TokenRow.digest == bindparam("digest"))
_HOLDER = _USERS.join(CredentialRow).where(
    CredentialRow.digest == bindparam("digest"),
    CredentialRow.kind == bindparam("kind"),
    CredentialRow.expires_at > bindparam("now"),
)


def find(db: Transaction, user_id: UUID) -> Row[UUID, str, str] | None:
    """Like `holder` and `bearer`, it does not find a disabled user."""
    return db.connection().execute(_FIND, {"user": user_id}).first()


def holder(db: Transaction, kind: str, digest: str) -> Row[UUID, str, str] | None:
    """The user whose unexpired credential this is."""
    return db.connection().execute(_HOLDER, {"digest": digest, "kind": kind, "now": now()}).first()


def bearer(db: Transaction, digest: str) -> Row[UUID, str, str] | None:
    return db.connection().execute(_BEARER, {"digest": digest}).first()


def named(db: Transaction, username: str) -> UserRow | None:
    return db.scalar(select(UserRow).where(UserRow.folded_name == folded(username)))


def locked(db: Transaction, user_id: UUID) -> UserRow | None:
    """Rows that refer to the user can still be added meanwhile."""
    return db.get(UserRow, user_id, with_for_update={"key_share": True}, populate_existing=True)


def locked_admins(db: Transaction) -> Sequence[UUID]:
    """Those not disabled. Locked in one order, so that two admins cannot remove each other at once."""
    query = select(UserRow.id).where(UserRow.role == "admin", ~UserRow.disabled).order_by(UserRow.id)
    return db.scalars(query.with_for_update(key_share=True)).all()


def page(db: Transaction, limit: int, offset: int) -> tuple[Sequence[UserRow], int]:
    return page_of(db, select(UserRow).order_by(UserRow.folded_name), limit, offset)


def tokens(db: Transaction, user_id: UUID, limit: int, offset: int) -> tuple[Sequence[TokenRow], int]:
    query = select(TokenRow).where(TokenRow.user_id == user_id)
    return page_of(db, query.order_by(TokenRow.created_at.desc(), TokenRow.id), limit, offset)


def revoke(db: Transaction, digest: str) -> bool:
    """False if there is no such credential."""
    query = delete(CredentialRow).where(CredentialRow.digest == digest)
    return db.scalar(query.returning(CredentialRow.id)) is not None


def revoke_credentials(db: Transaction, user_id: UUID, *, but: str = "") -> None:
    db.execute(delete(CredentialRow).where(CredentialRow.user_id == user_id, CredentialRow.digest != but))


def revoke_tokens(db: Transaction, user_id: UUID) -> None:
    db.execute(delete(TokenRow).where(TokenRow.user_id == user_id))


def forget_expired(db: Transaction) -> None:
    db.execute(delete(CredentialRow).where(CredentialRow.expires_at <= now()))
