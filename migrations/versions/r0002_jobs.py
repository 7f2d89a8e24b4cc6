"""Jobs, their finished parts and their results."""

from uuid import UUID

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "jobs",
        sa.Column("id", sa.Uuid, nullable=False),
        _reference("jobs", "owner_id", "users"),
        _reference("jobs", "dataset_id", "datasets", "SET NULL"),
        _reference("jobs", "session_id", "sessions", "SET NULL"),
        sa.Column("kind", sa.String, nullable=False),
        sa.Column("inputs", sa.JSON, nullable=False),
        sa.Column("context", sa.JSON, nullable=False),
        sa.Column("state", sa.String, nullable=False),
        sa.Column("progress", sa.Double, nullable=False),
        sa.Column("parts", sa.Integer, nullable=False),
        sa.Column("parts_done", sa.Integer, nullable=False),
        sa.Column("parts_combined", sa.Integer, nullable=False),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.Column("time_limit", sa.Double, nullable=False),
        sa.Column("runner", sa.Uuid),
        sa.Column("reported_at", sa.DateTime(timezone=True)),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("finished_at", sa.DateTime(timezone=True)),
        sa.Column("error", sa.JSON),
        sa.PrimaryKeyConstraint("id", name="pk_jobs"),
    )
    for column in ("owner_id", "dataset_id", "session_id", "state"):
        op.create_index(f"ix_jobs_{column}", "jobs", [column])
    op.create_table(
        "job_results",
        _reference("job_results", "job_id", "jobs", "CASCADE"),
        sa.Column("result", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("job_id", name="pk_job_results"),
    )
    op.create_table(
        "job_parts",
        _reference("job_parts", "job_id", "jobs", "CASCADE"),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("record", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("job_id", "number", name="pk_job_parts"),
    )


def _reference(table: str, name: str, target: str, on_delete: str | None = None) -> sa.Column[UUID]:
    key = sa.ForeignKey(f"{target}.id", name=f"fk_{table}_{name}", ondelete=on_delete)
    return sa.Column(name, sa.Uuid, key, nullable=on_delete == "SET NULL")
