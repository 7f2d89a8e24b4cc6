"""Who is asking."""

import hashlib
import secrets
from datetime import timedelta
from typing import Literal
from uuid import UUID

from steerfolio.services.errors import ForbiddenError, UnauthorizedError
from steerfolio.services.schemas.accounts import User
from steerfolio.store import users
from steerfolio.store.database import Database
from steerfolio.store.tables import CredentialRow, UserRow, now

Kind = Literal["link", "cookie"]

FIRST_ADMIN = UUID("8d1f6c1e-52b7-4a0c-9c55-0b6f3f1d7a01")
LIFETIMES: dict[Kind, timedelta] = {"link": timedelta(hours=24), "cookie": timedelta(days=30)}


class Accounts:
    def __init__(self, database: Database, admin_token: str | None) -> None:
        self._database = database
        # Never stored, so that changing the setting revokes the old token.
        self._admin_digest = None if admin_token is None else _digest(admin_token)

    def add_first_admin(self) -> None:
        with self._database.setting_up() as db:
            if users.find(db, FIRST_ADMIN) is None:
                db.add(UserRow(id=FIRST_ADMIN, username="admin", role="admin"))

    def issue(self, user_id: UUID, kind: Kind) -> str:
        """A new secret, which cannot be had again."""
        secret, expiry = secrets.token_urlsafe(32), now() + LIFETIMES[kind]
        with self._database.writing() as db:
            users.forget_expired(db)
            db.add(CredentialRow(user_id=user_id, kind=kind, digest=_digest(secret), expires_at=expiry))
        return secret

    def holder(self, secret: str, kind: Kind) -> User:
        with self._database.reading() as db:
            row = users.holder(db, kind, _digest(secret))
        if row is None:
            raise UnauthorizedError(
                "You are not signed in. Open the link that `steerfolio serve` printed when it started, "
                "or send the header 'Authorization: Bearer TOKEN'."
            )
        return User.model_validate(row)

    def bearer(self, token: str) -> User:
        if self._admin_digest is None or not secrets.compare_digest(_digest(token), self._admin_digest):
            raise UnauthorizedError(
                "The bearer token is not valid. Send the server's STEERFOLIO_ADMIN_TOKEN."
            )
        with self._database.reading() as db:
            return User.model_validate(users.find(db, FIRST_ADMIN))

    def revoke(self, secret: str) -> None:
        with self._database.writing() as db:
            users.revoke(db, _digest(secret))


def require_admin(user: User) -> None:
    if user.role != "admin":
        raise ForbiddenError("Only an admin may manage datasets. Ask an admin to do it.")


def _digest(secret: str) -> str:
    """Secrets are long and random, so a fast hash is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
