"""Sessions: start one, look at it, decide, delete it."""

from string import ascii_uppercase
from typing import TypeVar
from uuid import UUID

from steerfolio.checks import require
from steerfolio.errors import BadRequestError
from steerfolio.methods.steering import first_step
from steerfolio.services import audit, records
from steerfolio.services.datasets import find_dataset
from steerfolio.services.errors import ConflictError, ForbiddenError, NotFoundError
from steerfolio.services.exports import weights_csv
from steerfolio.services.schemas.accounts import User
from steerfolio.services.schemas.base import Page
from steerfolio.services.schemas.portfolios import PortfolioOut
from steerfolio.services.schemas.sessions import (
    Place,
    SessionChange,
    SessionIn,
    SessionOut,
    SessionPaging,
    SessionSummary,
    ShortlistedIn,
    ShortlistedOut,
)
from steerfolio.services.solving import Solving
from steerfolio.store import sessions
from steerfolio.store.database import Database, Transaction
from steerfolio.store.tables import DecisionRow, SessionRow, ShortlistRow, now

MOST_SHORTLISTED = 20

Summary = TypeVar("Summary", bound=SessionSummary)


class Sessions:
    def __init__(self, database: Database, solving: Solving) -> None:
        self._database = database
        self._solving = solving

    def start(self, user: User, request: SessionIn) -> SessionOut:
        landscape = self._solving.checked_landscape(request.problem).with_solver(request.solver)
        first = records.iteration_row(landscape, first_step(landscape))
        row = SessionRow(
            owner_id=user.id,
            forked_from=request.forked_from,
            solver=request.solver,
            problem=request.problem.model_dump(mode="json"),
            scale=records.scale_of(landscape).model_dump(mode="json"),
            context=records.context_of(landscape.model).model_dump(mode="json"),
            iteration_count=0,
        )
        with self._database.writing() as db:
            if request.forked_from:
                find_session(db, user, request.forked_from, lock=True)
            row.dataset = find_dataset(db, request.problem.dataset, lock=True)
            row.name = request.name or row.dataset.name
            db.add(row)
            db.flush()
            sessions.append(db, row.id, first)
            db.refresh(row)
            return records.session_out(row, [first])

    def page(self, user: User, paging: SessionPaging) -> Page[SessionSummary]:
        with self._database.reading() as db:
            rows, total = sessions.page(db, user.id, paging.limit, paging.offset, shared=paging.shared)
            items = [_seen_by(db, user, records.session_summary(row)) for row in rows]
            return Page[SessionSummary](items=items, total=total)

    def get(self, user: User, session_id: UUID) -> SessionOut:
        with self._database.reading() as db:
            row = find_session(db, user, session_id)
            iterations = sessions.iterations(db, session_id, row.iteration_count)
            return _seen_by(db, user, records.session_out(row, iterations))

    def change(self, user: User, session_id: UUID, change: SessionChange) -> SessionOut:
        with self._database.writing() as db:
            own_session(db, user, session_id, lock=True).name = change.name
        return self.get(user, session_id)

    def decide(self, user: User, session_id: UUID, place: Place) -> SessionOut:
        with self._database.writing() as db:
            row = own_session(db, user, session_id, lock=True)
            find_portfolio(db, row, place)
            if place != records.decision_of(row):
                db.add(DecisionRow(session_id=session_id, **dict(place)))
                row.updated_at = now()
                audit.record(db, user, "session.decided", row.id, row.name, **dict(place))
        return self.get(user, session_id)

    def shortlist(self, user: User, session_id: UUID, request: ShortlistedIn) -> Page[ShortlistedOut]:
        """Add a candidate to the shortlist, or rename it there."""
        with self._database.writing() as db:
            row = own_session(db, user, session_id, lock=True)
            find_portfolio(db, row, request)
            if entry := _shortlisted(row, request):
                entry.name = request.name or entry.name
            elif len(row.shortlist) < MOST_SHORTLISTED:
                row.shortlist.append(ShortlistRow(**request.stated(name=request.name or _name_of(request))))
            else:
                raise ConflictError(f"A shortlist holds at most {MOST_SHORTLISTED} portfolios. Remove one.")
            return Page[ShortlistedOut](items=records.shortlist_of(row), total=len(row.shortlist))

    def unlist(self, user: User, session_id: UUID, place: Place | None) -> None:
        with self._database.writing() as db:
            row = own_session(db, user, session_id, lock=True)
            if place is None:
                raise BadRequestError("Give the iteration and candidate to take off the shortlist.")
            if entry := _shortlisted(row, place):
                row.shortlist.remove(entry)

    def delete(self, user: User, session_id: UUID) -> None:
        with self._database.writing() as db:
            row = own_session(db, user, session_id, lock=True)
            db.delete(row)
            audit.record(db, user, "session.deleted", row.id, row.name)

    def weights_csv(self, user: User, session_id: UUID, place: Place | None) -> tuple[str, bytes]:
        """The session's name, and the weights of a candidate or else of the decision."""
        with self._database.reading() as db:
            row = find_session(db, user, session_id)
            weights = find_portfolio(db, row, place_or_decision(row, place)).weights
            simulated = row.dataset.summary["simulated"] and "simulated" not in row.name
            name = f"{row.name} (simulated)" if simulated else row.name
            return name, weights_csv(weights, row.dataset.detail["labels"])


def _seen_by(db: Transaction, user: User, session: Summary) -> Summary:
    """Without the way back to a session that this user may not read."""
    if session.forked_from and _readable(db, user, session.forked_from) is None:
        session.forked_from = None
    return session


def _shortlisted(row: SessionRow, place: Place) -> ShortlistRow | None:
    wanted = (place.iteration, place.candidate)
    return next((entry for entry in row.shortlist if (entry.iteration, entry.candidate) == wanted), None)


def _name_of(place: Place) -> str:
    return f"{f'Step {place.iteration}' if place.iteration else 'Start'} {ascii_uppercase[place.candidate]}"


def place_or_decision(session: SessionRow, place: Place | None) -> Place:
    place = place or records.decision_of(session)
    if place is None:
        raise ConflictError("This session has no decision yet. Make one, or give iteration and candidate.")
    return place


def find_session(db: Transaction, user: User, session_id: UUID, *, lock: bool = False) -> SessionRow:
    """A session to read: one's own, or a shared one. Any other looks the same as one that does not exist."""
    row = _readable(db, user, session_id, lock=lock)
    if row is None:
        raise no_session(session_id)
    return row


def _readable(db: Transaction, user: User, session_id: UUID, *, lock: bool = False) -> SessionRow | None:
    row = sessions.find(db, session_id, lock=lock)
    return row if row and (row.owner_id == user.id or sessions.share(db, session_id, user.id)) else None


def own_session(db: Transaction, user: User, session_id: UUID, *, lock: bool = False) -> SessionRow:
    """The only way to a session that is to be changed."""
    row = find_session(db, user, session_id, lock=lock)
    if row.owner_id != user.id:
        raise ForbiddenError(
            "This session is shared with you read-only. Ask its owner, or start your own from its problem."
        )
    return row


def no_session(session_id: UUID) -> NotFoundError:
    return NotFoundError(f"You have no session {session_id}. It may have been deleted: check your list.")


def find_portfolio(db: Transaction, session: SessionRow, place: Place) -> PortfolioOut:
    last = session.iteration_count - 1
    require(place.iteration <= last, f"There is no iteration {place.iteration}. Give one from 0 to {last}.")
    result = sessions.result(db, session.id, place.iteration)
    if result is None:
        raise no_session(session.id)
    candidates = result["candidates"]
    last = len(candidates) - 1
    require(place.candidate <= last, f"There is no candidate {place.candidate}. Give one from 0 to {last}.")
    return PortfolioOut.model_validate(candidates[place.candidate]["portfolio"])
