"""Letting another user read a session."""

from uuid import UUID

from steerfolio.checks import require
from steerfolio.errors import BadRequestError
from steerfolio.services import audit
from steerfolio.services.schemas.accounts import Share, ShareIn, User
from steerfolio.services.schemas.base import Page, Paging
from steerfolio.services.sessions import find_session, own_session
from steerfolio.store import sessions, users
from steerfolio.store.database import Database
from steerfolio.store.tables import ShareRow


class Shares:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, user: User, session_id: UUID, request: ShareIn) -> Share:
        """Sharing again changes nothing."""
        with self._database.writing() as db:
            session = own_session(db, user, session_id, lock=True)
            viewer = users.named(db, request.username)
            if viewer is None or viewer.disabled:
                raise BadRequestError(f"There is no user named {request.username}. Ask for their username.")
            require(viewer.id != user.id, "This session is yours already. Give someone else's username.")
            row = sessions.share(db, session_id, viewer.id)
            if row is None:
                db.add(row := ShareRow(session_id=session_id, user=viewer))
                db.flush()
                audit.record(db, user, "session.shared", session_id, session.name, viewer=viewer.username)
            return Share.model_validate(row)

    def page(self, user: User, session_id: UUID, paging: Paging) -> Page[Share]:
        with self._database.reading() as db:
            own_session(db, user, session_id)
            rows, total = sessions.shares(db, session_id, paging.limit, paging.offset)
            return Page[Share](items=[Share.model_validate(row) for row in rows], total=total)

    def remove(self, user: User, session_id: UUID, viewer_id: UUID) -> None:
        """The owner may remove any viewer, and a viewer themselves."""
        with self._database.writing() as db:
            session = (find_session if viewer_id == user.id else own_session)(db, user, session_id, lock=True)
            if row := sessions.share(db, session_id, viewer_id):
                audit.record(db, user, "session.unshared", session_id, session.name, viewer=row.user.username)
                db.delete(row)
