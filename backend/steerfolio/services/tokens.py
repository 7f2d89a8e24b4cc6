"""Bearer tokens. Each acts as the user who made it, until it is revoked."""

import secrets
from uuid import UUID

from steerfolio.services import audit
from steerfolio.services.accounts import locked_self
from steerfolio.services.errors import ConflictError, NotFoundError
from steerfolio.services.passwords import digest
from steerfolio.services.schemas.accounts import NewToken, TokenIn, TokenOut, User
from steerfolio.services.schemas.base import Page, Paging
from steerfolio.store import users
from steerfolio.store.database import Database
from steerfolio.store.tables import TokenRow

MOST_TOKENS = 100

_PREFIX = "steerfolio_"  # so that one found in a file can be recognised


class Tokens:
    def __init__(self, database: Database) -> None:
        self._database = database

    def create(self, user: User, request: TokenIn) -> NewToken:
        token = _PREFIX + secrets.token_urlsafe(32)
        row = TokenRow(user_id=user.id, name=request.name, digest=digest(token))
        with self._database.writing() as db:
            locked_self(db, user)
            if users.tokens(db, user.id, 0, 0)[1] >= MOST_TOKENS:
                raise ConflictError(f"You may have at most {MOST_TOKENS} tokens. Revoke one.")
            db.add(row)
            db.flush()
            audit.record(db, user, "token.created", row.id, row.name)
        return NewToken(id=row.id, name=row.name, created_at=row.created_at, token=token)

    def page(self, user: User, paging: Paging) -> Page[TokenOut]:
        with self._database.reading() as db:
            rows, total = users.tokens(db, user.id, paging.limit, paging.offset)
        return Page[TokenOut](items=[TokenOut.model_validate(row) for row in rows], total=total)

    def revoke(self, user: User, token_id: UUID) -> None:
        with self._database.writing() as db:
            row = db.get(TokenRow, token_id, with_for_update=True)
            if row is None or row.user_id != user.id:
                raise NotFoundError(f"You have no token {token_id}. It may be revoked: check your list.")
            db.delete(row)
            audit.record(db, user, "token.revoked", row.id, row.name)
