"""The tables of jobs, and queries on them. A server claims a job, and keeps it by reporting on it."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID, uuid4

from sqlalchemy import ColumnElement, ForeignKey, Select, Text, delete, func, or_, select, update
from sqlalchemy.orm import Mapped, aliased, mapped_column

from steerfolio.store.database import Transaction
from steerfolio.store.tables import Document, Table, UserRow, now

ACTIVE = ("queued", "running")
CLAIM = timedelta(seconds=10)  # after this long without a report, another server may take a job over


class JobRow(Table):
    """`inputs` are all that a worker needs beside the dataset, and `context` what a page needs to show it."""

    __tablename__ = "jobs"

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    owner_id: Mapped[UUID] = mapped_column(ForeignKey("users.id"), index=True)
    dataset_id: Mapped[UUID | None] = mapped_column(
        ForeignKey("datasets.id", ondelete="SET NULL"), index=True
    )
    session_id: Mapped[UUID | None] = mapped_column(
        ForeignKey("sessions.id", ondelete="SET NULL"), index=True
    )
    kind: Mapped[str]
    inputs: Mapped[Document]
    context: Mapped[Document]
    state: Mapped[str] = mapped_column(default="queued", index=True)
    progress: Mapped[float] = mapped_column(default=0.0)
    parts: Mapped[int]
    parts_done: Mapped[int] = mapped_column(default=0)
    parts_combined: Mapped[int] = mapped_column(default=0)
    seconds: Mapped[float] = mapped_column(default=0.0)
    time_limit: Mapped[float]
    runner: Mapped[UUID | None]
    reported_at: Mapped[datetime | None]
    created_at: Mapped[datetime] = mapped_column(default=now)
    finished_at: Mapped[datetime | None]
    error: Mapped[Document | None]


class JobResultRow(Table):
    """Apart from its job, because SQLite writes a whole row again at every report of progress."""

    __tablename__ = "job_results"

    job_id: Mapped[UUID] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    result: Mapped[Document]


class JobPartRow(Table):
    """A finished part's record as JSON, kept until the job ends."""

    __tablename__ = "job_parts"

    job_id: Mapped[UUID] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    record: Mapped[str] = mapped_column(Text)


def owned(owner_id: UUID, session_id: UUID | None, kind: str | None) -> Select[JobRow]:
    """The newest first."""
    query = select(JobRow).where(JobRow.owner_id == owner_id).order_by(JobRow.created_at.desc(), JobRow.id)
    query = query.where(JobRow.session_id == session_id) if session_id else query
    return query.where(JobRow.kind == kind) if kind else query


def with_result(db: Transaction, job_id: UUID) -> tuple[JobRow | None, Document | None]:
    """In one statement, so that the state and the result are of the same moment."""
    query = select(JobRow, JobResultRow.result).outerjoin(JobResultRow).where(JobRow.id == job_id)
    found = db.execute(query).first()
    return (None, None) if found is None else (found[0], found[1])


def active_count(db: Transaction, dataset_id: UUID) -> int:
    query = select(func.count()).where(JobRow.dataset_id == dataset_id, JobRow.state.in_(ACTIVE))
    return db.execute(query).scalar_one()


def active_by_state(db: Transaction) -> dict[str, int]:
    query = select(JobRow.state, func.count()).where(JobRow.state.in_(ACTIVE)).group_by(JobRow.state)
    return dict.fromkeys(ACTIVE, 0) | {row[0]: row[1] for row in db.execute(query)}


def active_of(db: Transaction, owner_id: UUID) -> int:
    """Locks the owner until the transaction ends, so that two requests cannot both take the last place."""
    db.execute(select(UserRow.id).where(UserRow.id == owner_id).with_for_update(key_share=True))
    query = select(func.count()).where(JobRow.owner_id == owner_id, JobRow.state.in_(ACTIVE))
    return db.execute(query).scalar_one()


def unattended(db: Transaction, runner: UUID, running: Sequence[UUID], most_each: int) -> UUID | None:
    """The oldest job that this runner may claim, unless its owner has `most_each` of those it is running."""
    ours = aliased(JobRow)
    served = select(ours.owner_id).where(ours.id.in_(running)).group_by(ours.owner_id)
    query = select(JobRow.id).where(
        _claimable(runner),
        JobRow.id.not_in(running),
        JobRow.owner_id.not_in(served.having(func.count() >= most_each)),
    )
    return db.scalar(query.order_by(JobRow.created_at).limit(1))


def claim(db: Transaction, job_id: UUID, runner: UUID) -> JobRow | None:
    """None if another runner was quicker."""
    query = update(JobRow).where(JobRow.id == job_id, _claimable(runner))
    return db.scalar(query.values(state="running", runner=runner, reported_at=now()).returning(JobRow))


def release(db: Transaction, runner: UUID) -> None:
    db.execute(update(JobRow).where(JobRow.runner == runner, JobRow.state == "running").values(runner=None))


def records(db: Transaction, job_id: UUID) -> dict[int, str]:
    rows = db.scalars(select(JobPartRow).where(JobPartRow.job_id == job_id))
    return {row.number: row.record for row in rows}


def advance(
    db: Transaction, job_id: UUID, runner: UUID, changes: Mapping[str, Any], record: tuple[int, str] | None
) -> bool:
    """Store a runner's news, or return False if the job is no longer running in its hands."""
    values = {**changes, "reported_at": now()}
    result = values.pop("result", None)
    ours = update(JobRow).where(JobRow.id == job_id, JobRow.runner == runner, JobRow.state == "running")
    if db.scalar(ours.values(values).returning(JobRow.id)) is None:
        return False
    if record is not None:
        db.add(JobPartRow(job_id=job_id, number=record[0], record=record[1]))
    if result is not None:
        db.execute(delete(JobResultRow).where(JobResultRow.job_id == job_id))
        db.add(JobResultRow(job_id=job_id, result=result))
    if "state" in changes:
        end(db, job_id, changes["state"])
    return True


def end(db: Transaction, job_id: UUID, state: str) -> None:
    db.execute(update(JobRow).where(JobRow.id == job_id).values(state=state, finished_at=now()))
    db.execute(delete(JobPartRow).where(JobPartRow.job_id == job_id))


def _claimable(runner: UUID) -> ColumnElement[bool]:
    free = or_(JobRow.runner.is_(None), JobRow.runner == runner, JobRow.reported_at < now() - CLAIM)
    return JobRow.state.in_(ACTIVE) & free
