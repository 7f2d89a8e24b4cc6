"""Who is asking: signing in and out, and one's own password."""

import secrets
from datetime import timedelta
from typing import Literal
from uuid import UUID

from steerfolio.errors import BadRequestError
from steerfolio.services import audit, passwords, throttle
from steerfolio.services.errors import UnauthorizedError
from steerfolio.services.passwords import digest
from steerfolio.services.schemas.accounts import Account, PasswordChange, SignIn, User
from steerfolio.store import users
from steerfolio.store.database import Database, Transaction
from steerfolio.store.tables import CredentialRow, UserRow, now

Kind = Literal["link", "cookie"]

FIRST_ADMIN = UUID("8d1f6c1e-52b7-4a0c-9c55-0b6f3f1d7a01")
LIFETIMES: dict[Kind, timedelta] = {"link": timedelta(hours=24), "cookie": timedelta(days=30)}

_SIGNED_OUT = "You are not signed in. Sign in, or send the header 'Authorization: Bearer TOKEN'."
_WRONG = "The username or password is wrong. Check both, or ask an admin to reset your password."


class Accounts:
    def __init__(self, database: Database, admin_token: str | None) -> None:
        self._database = database
        # Never stored, so that changing the setting revokes the old token.
        self._admin_digest = digest(admin_token) if admin_token else ""

    def add_first_admin(self) -> None:
        with self._database.setting_up() as db:
            if db.get(UserRow, FIRST_ADMIN) is None:
                db.add(UserRow(id=FIRST_ADMIN, username="admin", role="admin"))

    def issue(self, user_id: UUID, kind: Kind) -> str:
        """A new secret, which cannot be had again."""
        with self._database.writing() as db:
            return _issue(db, user_id, kind)

    def link_code(self) -> str | None:
        """For the first admin, unless they are disabled."""
        with self._database.writing() as db:
            return _issue(db, FIRST_ADMIN, "link") if users.find(db, FIRST_ADMIN) else None

    def holder(self, secret: str, kind: Kind) -> User:
        with self._database.reading() as db:
            return _holder(db, secret, kind)

    def bearer(self, token: str) -> User:
        presented = digest(token)
        with self._database.reading() as db:
            first_admin = secrets.compare_digest(presented, self._admin_digest)
            row = users.find(db, FIRST_ADMIN) if first_admin else users.bearer(db, presented)
        if row is None:
            raise UnauthorizedError("The bearer token is wrong or revoked. Make one on your account's page.")
        return User.model_validate(row)

    def get(self, user: User) -> Account:
        with self._database.reading() as db:
            return account_of(db.get_one(UserRow, user.id))

    def sign_in(self, request: SignIn, address: str) -> tuple[Account, str]:
        """The account and its new cookie."""
        known = self._verified(request.username, request.password, address)
        if known is None:
            raise UnauthorizedError(_WRONG)
        with self._database.writing() as db:
            row = _unchanged(db, known)
            throttle.forgive(db, row.username, address)
            cookie = _welcome(db, row, address, "password")
            return account_of(row), cookie

    def follow_link(self, code: str, address: str) -> str:
        """A new cookie."""
        with self._database.writing() as db:
            return _welcome(db, locked_self(db, _holder(db, code, "link")), address, "link")

    def sign_out(self, user: User, cookie: str) -> None:
        with self._database.writing() as db:
            if users.revoke(db, digest(cookie)):
                audit.record(db, user, "sign_in.ended")

    def change_password(self, user: User, change: PasswordChange, cookie: str, address: str) -> None:
        """Signs out every other browser. Guesses at the current password count as failed sign-ins."""
        passwords.require_fit(change.password, user.username)
        with self._database.reading() as db:
            known = db.get_one(UserRow, user.id)
        if known.password_hash and not self._verified(user.username, change.current_password, address):
            raise BadRequestError("The current password is wrong. Check it, or ask an admin to reset it.")
        with passwords.turn():
            password_hash = passwords.hashed(change.password)
        with self._database.writing() as db:
            _unchanged(db, known).password_hash = password_hash
            users.revoke_credentials(db, user.id, but=digest(cookie))
            audit.record(db, user, "password.changed", user.id, user.username)

    def _verified(self, username: str, password: str, address: str) -> UserRow | None:
        """Every failure takes the same steps. It is counted within the turn, so a burst gains no guesses."""
        with passwords.turn():
            with self._database.reading() as db:
                throttle.admit(db, username, address)
                row = users.named(db, username)
            if passwords.matches(password, row.password_hash if row else None) and row and not row.disabled:
                return row
            with self._database.writing() as db:
                throttle.count_failure(db, username, address)
                # A name that nobody has is left out: it may be a password in the wrong field.
                user_id, name = (row.id, row.username) if row else (None, None)
                audit.record(db, None, "sign_in.failed", user_id, name, address=address)
        return None


def account_of(row: UserRow) -> Account:
    stored = {name: getattr(row, name) for name in Account.model_fields if name != "has_password"}
    return Account(**stored, has_password=row.password_hash is not None)


def locked_self(db: Transaction, user: User) -> UserRow:
    """So that nothing is issued to a user whom an admin is disabling at that moment."""
    row = users.locked(db, user.id)
    if row is None or row.disabled:
        raise UnauthorizedError(_SIGNED_OUT)
    return row


def _unchanged(db: Transaction, known: UserRow) -> UserRow:
    """No transaction is open while a password is checked, and an admin may have reset it meanwhile."""
    row = users.locked(db, known.id)
    if row is None or row.disabled or row.password_hash != known.password_hash:
        raise UnauthorizedError(_WRONG)
    return row


def _holder(db: Transaction, secret: str, kind: Kind) -> User:
    row = users.holder(db, kind, digest(secret))
    if row is None:
        raise UnauthorizedError(_SIGNED_OUT)
    return User.model_validate(row)


def _welcome(db: Transaction, row: UserRow, address: str, by: Literal["password", "link"]) -> str:
    row.signed_in_at = now()
    audit.record(db, User.model_validate(row), "sign_in.succeeded", address=address, by=by)
    return _issue(db, row.id, "cookie")


def _issue(db: Transaction, user_id: UUID, kind: Kind) -> str:
    secret, expiry = secrets.token_urlsafe(32), now() + LIFETIMES[kind]
    users.forget_expired(db)
    db.add(CredentialRow(user_id=user_id, kind=kind, digest=digest(secret), expires_at=expiry))
    return secret
