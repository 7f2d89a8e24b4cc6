"""Queries on sessions and their history."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import Integer, Select, bindparam, literal_column, select
from sqlalchemy.orm import aliased, selectinload

from steerfolio.store.database import Transaction
from steerfolio.store.paging import page_of
from steerfolio.store.tables import Document, IterationRow, SessionRow, now


def page(db: Transaction, owner_id: UUID, limit: int, offset: int) -> tuple[Sequence[SessionRow], int]:
    query = (
        select(SessionRow)
        .where(SessionRow.owner_id == owner_id)
        .order_by(SessionRow.updated_at.desc(), SessionRow.id)
        .options(selectinload(SessionRow.dataset), selectinload(SessionRow.decisions))
    )
    return page_of(db, query, limit, offset)


def iterations(db: Transaction, session_id: UUID, limit: int, offset: int = 0) -> Sequence[IterationRow]:
    # Numbers run from 0 without gaps, so they are offsets.
    query = select(IterationRow).where(IterationRow.session_id == session_id, IterationRow.number >= offset)
    return db.scalars(query.order_by(IterationRow.number).limit(limit)).all()


def answered(db: Transaction, session_id: UUID, idempotency_key: str | None) -> IterationRow | None:
    if idempotency_key is None:
        return None
    return db.scalar(select(IterationRow).filter_by(session_id=session_id, idempotency_key=idempotency_key))


def append(db: Transaction, session: SessionRow, iteration: IterationRow) -> None:
    """Give an iteration the next number. The caller holds the lock on the session's row."""
    iteration.session_id, iteration.number = session.id, session.iteration_count
    session.iteration_count += 1
    session.updated_at = now()
    db.add(iteration)
    db.flush()


def trail(db: Transaction, session_id: UUID, number: int, length: int) -> Sequence[Document]:
    """The last `length` footprints on the branch that ends at an iteration, oldest first."""
    return db.scalars(_TRAIL, {"session_id": session_id, "number": number, "length": length}).all()


def _trail_query() -> Select[Document]:
    child, parent = aliased(IterationRow), aliased(IterationRow)
    branch = (
        select(child.parent, child.footprint, literal_column("1", Integer).label("depth"))
        .where(child.session_id == bindparam("session_id"), child.number == bindparam("number"))
        .cte(recursive=True)
    )
    branch = branch.union_all(
        select(parent.parent, parent.footprint, branch.c.depth + 1).where(
            parent.session_id == bindparam("session_id"),
            parent.number == branch.c.parent,
            branch.c.depth < bindparam("length"),
        )
    )
    return select(branch.c.footprint).order_by(branch.c.depth.desc())


# Building this query takes longer than running it.
_TRAIL = _trail_query()
