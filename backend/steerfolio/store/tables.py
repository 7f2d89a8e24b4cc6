"""The tables. A change here needs a revision in `migrations/versions`."""

import unicodedata
from datetime import UTC, datetime
from typing import Any, ClassVar
from uuid import UUID, uuid4

from sqlalchemy import JSON, DateTime, Dialect, ForeignKey, MetaData, TypeDecorator, UniqueConstraint
from sqlalchemy.engine.default import DefaultExecutionContext
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship

Document = dict[str, Any]


def now() -> datetime:
    return datetime.now(UTC)


def folded(username: str) -> str:
    """Names that differ only in case, or in how a letter is encoded, are one name."""
    return unicodedata.normalize("NFKC", username).casefold()


def _folded_name(context: DefaultExecutionContext) -> str:
    return folded(context.get_current_parameters()["username"])  # type: ignore[no-untyped-call]


class _Instant(TypeDecorator[datetime]):
    """A time in UTC. SQLite forgets the zone, and PostgreSQL answers in the connection's."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


class Table(DeclarativeBase):
    # SQLite can alter only those constraints that have a name.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    # JSON and not JSONB, which would reorder keys: weights are kept largest first.
    type_annotation_map: ClassVar = {Document: JSON(none_as_null=True), datetime: _Instant}


class UserRow(Table):
    """Disabled and never deleted, so that sessions and the audit log keep their user."""

    __tablename__ = "users"

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    username: Mapped[str] = mapped_column(unique=True)
    folded_name: Mapped[str] = mapped_column(unique=True, index=True, default=_folded_name)
    role: Mapped[str]
    password_hash: Mapped[str | None]
    disabled: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[datetime] = mapped_column(default=now)
    signed_in_at: Mapped[datetime | None]


class CredentialRow(Table):
    """A sign-in link or a cookie. Only the digest of its secret is kept."""

    __tablename__ = "credentials"

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    user_id: Mapped[UUID] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    kind: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[datetime] = mapped_column(default=now)
    expires_at: Mapped[datetime]


class TokenRow(Table):
    """A bearer token. Only its digest is kept."""

    __tablename__ = "tokens"

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    user_id: Mapped[UUID] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    name: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[datetime] = mapped_column(default=now)


class FailedSignInRow(Table):
    """Kept while it counts against further attempts. What was typed as a name may be a password."""

    __tablename__ = "failed_sign_ins"

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    name_digest: Mapped[str] = mapped_column(index=True)
    address: Mapped[str] = mapped_column(index=True)
    created_at: Mapped[datetime] = mapped_column(default=now)


class AuditRow(Table):
    """Never changed. The subject is named and not referenced, as the entry outlives it."""

    __tablename__ = "audit"

    id: Mapped[int] = mapped_column(primary_key=True)
    created_at: Mapped[datetime] = mapped_column(default=now)
    action: Mapped[str] = mapped_column(index=True)
    user_id: Mapped[UUID | None] = mapped_column(ForeignKey("users.id"), index=True)
    subject_id: Mapped[UUID | None] = mapped_column(index=True)
    subject: Mapped[str | None]
    detail: Mapped[Document]

    user: Mapped[UserRow | None] = relationship()


class DatasetRow(Table):
    """`summary` is what a list shows. `detail` grows with the market, so it is loaded only on request."""

    __tablename__ = "datasets"

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    name: Mapped[str]
    archived: Mapped[bool] = mapped_column(default=False)
    summary: Mapped[Document]
    detail: Mapped[Document] = mapped_column(deferred=True)
    created_at: Mapped[datetime] = mapped_column(default=now)


class DatasetPartRow(Table):
    """A slice of a dataset's bytes: neither database takes more than 1 GB in one value."""

    __tablename__ = "dataset_parts"

    dataset_id: Mapped[UUID] = mapped_column(ForeignKey("datasets.id", ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    content: Mapped[bytes]


class SessionRow(Table):
    """`scale` holds the objectives with their ideal and nadir; `context`, what was known at the start."""

    __tablename__ = "sessions"

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    owner_id: Mapped[UUID] = mapped_column(ForeignKey("users.id"), index=True)
    dataset_id: Mapped[UUID] = mapped_column(ForeignKey("datasets.id"), index=True)
    forked_from: Mapped[UUID | None] = mapped_column(
        ForeignKey("sessions.id", ondelete="SET NULL"), index=True
    )
    name: Mapped[str]
    solver: Mapped[str]
    problem: Mapped[Document]
    scale: Mapped[Document]
    context: Mapped[Document] = mapped_column(deferred=True)
    iteration_count: Mapped[int]
    created_at: Mapped[datetime] = mapped_column(default=now)
    updated_at: Mapped[datetime] = mapped_column(default=now)

    owner: Mapped[UserRow] = relationship()
    dataset: Mapped[DatasetRow] = relationship()
    decisions: Mapped[list["DecisionRow"]] = relationship(order_by="DecisionRow.id", viewonly=True)
    shortlist: Mapped[list["ShortlistRow"]] = relationship(
        order_by="ShortlistRow.id", cascade="all, delete-orphan", passive_deletes=True
    )


class ShareRow(Table):
    """A user who may read a session."""

    __tablename__ = "shares"

    session_id: Mapped[UUID] = mapped_column(ForeignKey("sessions.id", ondelete="CASCADE"), primary_key=True)
    user_id: Mapped[UUID] = mapped_column(
        ForeignKey("users.id", ondelete="CASCADE"), primary_key=True, index=True
    )
    created_at: Mapped[datetime] = mapped_column(default=now)

    user: Mapped[UserRow] = relationship()


class IterationRow(Table):
    """Never changed. `request` is what was asked, and `footprint` what the next step needs of this one."""

    __tablename__ = "iterations"
    __table_args__ = (UniqueConstraint("session_id", "idempotency_key"),)

    session_id: Mapped[UUID] = mapped_column(ForeignKey("sessions.id", ondelete="CASCADE"), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    parent: Mapped[int | None]
    idempotency_key: Mapped[str | None]
    request: Mapped[Document]
    footprint: Mapped[Document]
    result: Mapped[Document]
    created_at: Mapped[datetime] = mapped_column(default=now)


class ShortlistRow(Table):
    """A candidate that the investor has named."""

    __tablename__ = "shortlist"
    __table_args__ = (UniqueConstraint("session_id", "iteration", "candidate"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    session_id: Mapped[UUID] = mapped_column(ForeignKey("sessions.id", ondelete="CASCADE"))
    iteration: Mapped[int]
    candidate: Mapped[int]
    name: Mapped[str]


class DecisionRow(Table):
    """Never changed. A session's latest decision stands."""

    __tablename__ = "decisions"

    id: Mapped[int] = mapped_column(primary_key=True)
    session_id: Mapped[UUID] = mapped_column(ForeignKey("sessions.id", ondelete="CASCADE"), index=True)
    iteration: Mapped[int]
    candidate: Mapped[int]
    created_at: Mapped[datetime] = mapped_column(default=now)
