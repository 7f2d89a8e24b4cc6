"""Users, datasets, sessions and their history."""

from datetime import datetime
from uuid import UUID

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    _accounts()
    _datasets()
    _sessions()
    _history()


def _accounts() -> None:
    op.create_table(
        "users",
        sa.Column("id", sa.Uuid, nullable=False),
        sa.Column("username", sa.String, nullable=False),
        sa.Column("role", sa.String, nullable=False),
        _time("created_at"),
        sa.PrimaryKeyConstraint("id", name="pk_users"),
        sa.UniqueConstraint("username", name="uq_users_username"),
    )
    op.create_table(
        "credentials",
        sa.Column("id", sa.Uuid, nullable=False),
        _reference("credentials", "user_id", "users", "CASCADE"),
        sa.Column("kind", sa.String, nullable=False),
        sa.Column("digest", sa.String, nullable=False),
        _time("created_at"),
        _time("expires_at"),
        sa.PrimaryKeyConstraint("id", name="pk_credentials"),
        sa.UniqueConstraint("digest", name="uq_credentials_digest"),
    )
    op.create_index("ix_credentials_user_id", "credentials", ["user_id"])


def _datasets() -> None:
    op.create_table(
        "datasets",
        sa.Column("id", sa.Uuid, nullable=False),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("archived", sa.Boolean, nullable=False),
        sa.Column("summary", sa.JSON, nullable=False),
        sa.Column("detail", sa.JSON, nullable=False),
        _time("created_at"),
        sa.PrimaryKeyConstraint("id", name="pk_datasets"),
    )
    op.create_table(
        "dataset_parts",
        _reference("dataset_parts", "dataset_id", "datasets", "CASCADE"),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("dataset_id", "position", name="pk_dataset_parts"),
    )


def _sessions() -> None:
    op.create_table(
        "sessions",
        sa.Column("id", sa.Uuid, nullable=False),
        _reference("sessions", "owner_id", "users"),
        _reference("sessions", "dataset_id", "datasets"),
        _reference("sessions", "forked_from", "sessions", "SET NULL"),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("solver", sa.String, nullable=False),
        sa.Column("problem", sa.JSON, nullable=False),
        sa.Column("scale", sa.JSON, nullable=False),
        sa.Column("context", sa.JSON, nullable=False),
        sa.Column("iteration_count", sa.Integer, nullable=False),
        _time("created_at"),
        _time("updated_at"),
        sa.PrimaryKeyConstraint("id", name="pk_sessions"),
    )
    for column in ("owner_id", "dataset_id", "forked_from"):
        op.create_index(f"ix_sessions_{column}", "sessions", [column])


def _history() -> None:
    op.create_table(
        "iterations",
        _reference("iterations", "session_id", "sessions", "CASCADE"),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("parent", sa.Integer),
        sa.Column("idempotency_key", sa.String),
        sa.Column("request", sa.JSON, nullable=False),
        sa.Column("footprint", sa.JSON, nullable=False),
        sa.Column("result", sa.JSON, nullable=False),
        _time("created_at"),
        sa.PrimaryKeyConstraint("session_id", "number", name="pk_iterations"),
        sa.UniqueConstraint("session_id", "idempotency_key", name="uq_iterations_session_id_idempotency_key"),
    )
    op.create_table(
        "decisions",
        sa.Column("id", sa.Integer, nullable=False),
        _reference("decisions", "session_id", "sessions", "CASCADE"),
        sa.Column("iteration", sa.Integer, nullable=False),
        sa.Column("candidate", sa.Integer, nullable=False),
        _time("created_at"),
        sa.PrimaryKeyConstraint("id", name="pk_decisions"),
    )
    op.create_index("ix_decisions_session_id", "decisions", ["session_id"])
    op.create_table(
        "shortlist",
        sa.Column("id", sa.Integer, nullable=False),
        _reference("shortlist", "session_id", "sessions", "CASCADE"),
        sa.Column("iteration", sa.Integer, nullable=False),
        sa.Column("candidate", sa.Integer, nullable=False),
        sa.Column("name", sa.String, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_shortlist"),
        sa.UniqueConstraint(
            "session_id", "iteration", "candidate", name="uq_shortlist_session_id_iteration_candidate"
        ),
    )


def _time(name: str) -> sa.Column[datetime]:
    return sa.Column(name, sa.DateTime(timezone=True), nullable=False)


def _reference(table: str, name: str, target: str, on_delete: str | None = None) -> sa.Column[UUID]:
    key = sa.ForeignKey(f"{target}.id", name=f"fk_{table}_{name}", ondelete=on_delete)
    return sa.Column(name, sa.Uuid, key, nullable=on_delete == "SET NULL")
