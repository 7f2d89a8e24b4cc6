"""What admins do to users."""

from uuid import UUID

from sqlalchemy.exc import IntegrityError

from steerfolio.services import audit, passwords, throttle
from steerfolio.services.accounts import account_of
from steerfolio.services.errors import ConflictError, NotFoundError
from steerfolio.services.roles import require_admin
from steerfolio.services.schemas.accounts import Account, User, UserChange, UserIn
from steerfolio.services.schemas.base import Page, Paging
from steerfolio.store import users
from steerfolio.store.database import Database, Transaction
from steerfolio.store.tables import UserRow


class Users:
    def __init__(self, database: Database) -> None:
        self._database = database

    def create(self, admin: User, request: UserIn) -> Account:
        require_admin(admin)
        return self._create(admin, request)

    def page(self, admin: User, paging: Paging) -> Page[Account]:
        require_admin(admin)
        with self._database.reading() as db:
            rows, total = users.page(db, paging.limit, paging.offset)
        return Page[Account](items=[account_of(row) for row in rows], total=total)

    def change(self, admin: User, user_id: UUID, change: UserChange) -> Account:
        require_admin(admin)
        return self._change(admin, user_id, change)

    def make_admin(self, request: UserIn) -> bool:
        """For the command line, where nobody is signed in. True if the user is new."""
        with self._database.reading() as db:
            row = users.named(db, request.username)
        if row is None:
            self._create(None, request)
        else:
            self._change(
                None, row.id, UserChange(role=request.role, disabled=False, password=request.password)
            )
        return row is None

    def _create(self, admin: User | None, request: UserIn) -> Account:
        password_hash = _hashed(request.password, request.username)
        row = UserRow(username=request.username, role=request.role, password_hash=password_hash)
        try:
            with self._database.writing() as db:
                db.add(row)
                db.flush()
                throttle.forgive(db, row.username)
                audit.record(db, admin, "user.created", row.id, row.username, role=row.role)
                return account_of(row)
        except IntegrityError:
            raise ConflictError(f"The username {request.username} is taken. Choose another.") from None

    def _change(self, admin: User | None, user_id: UUID, change: UserChange) -> Account:
        with self._database.reading() as db:
            username = _found(db.get(UserRow, user_id), user_id).username
        password_hash = _hashed(change.password, username) if change.password else None
        with self._database.writing() as db:
            admins = users.locked_admins(db)
            row = _found(users.locked(db, user_id), user_id)
            if list(admins) == [user_id] and (change.disabled or change.role not in (None, "admin")):
                raise ConflictError(f"{username} is the only admin. Make someone else an admin first.")
            _apply(db, admin, row, change, password_hash)
            return account_of(row)


def _apply(
    db: Transaction, admin: User | None, row: UserRow, change: UserChange, password_hash: str | None
) -> None:
    if change.role not in (None, row.role):
        audit.record(db, admin, "user.role_changed", row.id, row.username, role=change.role, was=row.role)
        row.role = change.role or row.role
    if change.disabled not in (None, row.disabled):
        row.disabled = not row.disabled
        audit.record(db, admin, "user.disabled" if row.disabled else "user.enabled", row.id, row.username)
    if password_hash:
        row.password_hash = password_hash
        throttle.forgive(db, row.username)
        audit.record(db, admin, "password.reset", row.id, row.username)
    if password_hash or change.disabled:
        users.revoke_credentials(db, row.id)
        users.revoke_tokens(db, row.id)


def _hashed(password: str, username: str) -> str:
    passwords.require_fit(password, username)
    with passwords.turn():
        return passwords.hashed(password)


def _found(row: UserRow | None, user_id: UUID) -> UserRow:
    if row is None:
        raise NotFoundError(f"There is no user {user_id}. GET /api/v1/users lists those that exist.")
    return row
