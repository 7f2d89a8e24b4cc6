"""Who did what, and when. An entry holds no secret and no holding."""

from uuid import UUID

from steerfolio.services.roles import require_admin
from steerfolio.services.schemas.accounts import Owner, User
from steerfolio.services.schemas.audit import Action, AuditEntry, AuditPaging
from steerfolio.services.schemas.base import Page
from steerfolio.store import audit
from steerfolio.store.database import Database, Transaction
from steerfolio.store.tables import AuditRow


def record(
    db: Transaction,
    user: Owner | None,
    action: Action,
    subject_id: UUID | None = None,
    subject: str | None = None,
    /,
    **detail: object,
) -> None:
    """Call it in the transaction of the act, so that both are stored or neither."""
    user_id = user.id if user else None
    db.add(AuditRow(action=action, user_id=user_id, subject_id=subject_id, subject=subject, detail=detail))


class Audit:
    def __init__(self, database: Database) -> None:
        self._database = database

    def page(self, user: User, paging: AuditPaging) -> Page[AuditEntry]:
        require_admin(user)
        with self._database.reading() as db:
            rows, total = audit.page(db, paging.user, paging.action, paging.limit, paging.offset)
            return Page[AuditEntry](items=[AuditEntry.model_validate(row) for row in rows], total=total)
