"""Queries on sessions and their history.

Those that every step runs are built once and go straight to the connection: building a query and mapping
its rows take several times as long as running it.
"""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import Integer, Select, bindparam, insert, literal_column, select, update
from sqlalchemy.orm import aliased, selectinload

from steerfolio.store.database import Transaction
from steerfolio.store.paging import page_of
from steerfolio.store.tables import Document, IterationRow, SessionRow, ShareRow, now


def _trail_query() -> Select[Document]:
    child, parent = aliased(IterationRow), aliased(IterationRow)
    branch = (
        select(child.parent, child.footprint, literal_column("1", Integer).label("depth"))
        .where(child.session_id == bindparam("session"), child.number == bindparam("number"))
        .cte(recursive=True)
    )
    branch = branch.union_all(
        select(parent.parent, parent.footprint, branch.c.depth + 1).where(
            parent.session_id == bindparam("session"),
            parent.number == branch.c.parent,
            branch.c.depth < bindparam("length"),
        )
    )
    return select(branch.c.footprint).order_by(branch.c.depth.desc())


_IS_SESSION = SessionRow.id == bindparam("session")
_IN_SESSION = IterationRow.session_id == bindparam("session")
_FIND = select(SessionRow).where(_IS_SESSION)
_RESULT = select(IterationRow.result).where(_IN_SESSION, IterationRow.number == bindparam("number"))
_ANSWERED = select(IterationRow).where(_IN_SESSION, IterationRow.idempotency_key == bindparam("key"))
_TRAIL = _trail_query()
_COUNT_ONE_MORE = (
    update(SessionRow)
    .where(_IS_SESSION)
    .values(iteration_count=SessionRow.iteration_count + 1, updated_at=bindparam("now"))
    .returning(SessionRow.iteration_count)
)
_INSERT = insert(IterationRow)


def find(db: Transaction, session_id: UUID, *, lock: bool = False) -> SessionRow | None:
    return db.scalar(_FIND.with_for_update() if lock else _FIND, {"session": session_id})


def share(db: Transaction, session_id: UUID, user_id: UUID) -> ShareRow | None:
    return db.get(ShareRow, (session_id, user_id))


def shares(db: Transaction, session_id: UUID, limit: int, offset: int) -> tuple[Sequence[ShareRow], int]:
    query = select(ShareRow).where(ShareRow.session_id == session_id).options(selectinload(ShareRow.user))
    return page_of(db, query.order_by(ShareRow.created_at, ShareRow.user_id), limit, offset)


def page(
    db: Transaction, user_id: UUID, limit: int, offset: int, *, shared: bool = False
) -> tuple[Sequence[SessionRow], int]:
    """A user's own sessions, or else those shared with them."""
    viewed = SessionRow.id.in_(select(ShareRow.session_id).where(ShareRow.user_id == user_id))
    query = (
        select(SessionRow)
        .where(viewed if shared else SessionRow.owner_id == user_id)
        .order_by(SessionRow.updated_at.desc(), SessionRow.id)
        .options(selectinload(SessionRow.dataset), selectinload(SessionRow.decisions))
    )
    return page_of(db, query, limit, offset)


def iterations(db: Transaction, session_id: UUID, limit: int, offset: int = 0) -> Sequence[IterationRow]:
    # Numbers run from 0 without gaps, so they are offsets.
    query = select(IterationRow).where(IterationRow.session_id == session_id, IterationRow.number >= offset)
    return db.scalars(query.order_by(IterationRow.number).limit(limit)).all()


def result(db: Transaction, session_id: UUID, number: int) -> Document | None:
    return db.connection().scalar(_RESULT, {"session": session_id, "number": number})


def answered(db: Transaction, session_id: UUID, key: str | None) -> IterationRow | None:
    return None if key is None else db.scalar(_ANSWERED, {"session": session_id, "key": key})


def trail(db: Transaction, session_id: UUID, number: int, length: int) -> Sequence[Document]:
    """The last `length` footprints on the branch that ends at an iteration, oldest first."""
    return db.connection().scalars(_TRAIL, {"session": session_id, "number": number, "length": length}).all()


def append(db: Transaction, session_id: UUID, iteration: IterationRow) -> bool:
    """Store an iteration under the next number, or return False if the session is gone.

    Counting locks the session's row until the transaction ends, so no two get the same number.
    """
    connection, moment = db.connection(), now()
    count = connection.scalar(_COUNT_ONE_MORE, {"session": session_id, "now": moment})
    if count is None:
        return False
    iteration.session_id, iteration.number, iteration.created_at = session_id, count - 1, moment
    connection.execute(_INSERT, {column.key: getattr(iteration, column.key) for column in _INSERT.table.c})
    return True
