"""Passwords, tokens, failed sign-ins, shared sessions and the audit log.

The users table only gains columns: SQLite would alter one by dropping the table, and its cookies with it.
"""

import unicodedata
from datetime import datetime
from uuid import UUID

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    _users()
    _secrets()
    _shares()
    _audit()


def _users() -> None:
    op.add_column("users", sa.Column("folded_name", sa.String, nullable=False, server_default=""))
    op.add_column("users", sa.Column("password_hash", sa.String))
    op.add_column("users", sa.Column("disabled", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("users", sa.Column("signed_in_at", sa.DateTime(timezone=True)))
    users = sa.table("users", sa.column("username", sa.String), sa.column("folded_name", sa.String))
    for name in op.get_bind().scalars(sa.select(users.c.username)).all():
        folded = unicodedata.normalize("NFKC", name).casefold()
        op.execute(users.update().where(users.c.username == name).values(folded_name=folded))
    op.create_index("ix_users_folded_name", "users", ["folded_name"], unique=True)


def _secrets() -> None:
    op.create_table(
        "tokens",
        sa.Column("id", sa.Uuid, nullable=False),
        _reference("tokens", "user_id", "users"),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("digest", sa.String, nullable=False),
        _created_at(),
        sa.PrimaryKeyConstraint("id", name="pk_tokens"),
        sa.UniqueConstraint("digest", name="uq_tokens_digest"),
    )
    op.create_index("ix_tokens_user_id", "tokens", ["user_id"])
    op.create_table(
        "failed_sign_ins",
        sa.Column("id", sa.Uuid, nullable=False),
        sa.Column("name_digest", sa.String, nullable=False),
        sa.Column("address", sa.String, nullable=False),
        _created_at(),
        sa.PrimaryKeyConstraint("id", name="pk_failed_sign_ins"),
    )
    for column in ("name_digest", "address"):
        op.create_index(f"ix_failed_sign_ins_{column}", "failed_sign_ins", [column])


def _shares() -> None:
    op.create_table(
        "shares",
        _reference("shares", "session_id", "sessions"),
        _reference("shares", "user_id", "users"),
        _created_at(),
        sa.PrimaryKeyConstraint("session_id", "user_id", name="pk_shares"),
    )
    op.create_index("ix_shares_user_id", "shares", ["user_id"])


def _audit() -> None:
    op.create_table(
        "audit",
        sa.Column("id", sa.Integer, nullable=False),
        _created_at(),
        sa.Column("action", sa.String, nullable=False),
        sa.Column("user_id", sa.Uuid, sa.ForeignKey("users.id", name="fk_audit_user_id")),
        sa.Column("subject_id", sa.Uuid),
        sa.Column("subject", sa.String),
        sa.Column("detail", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_audit"),
    )
    for column in ("action", "user_id", "subject_id"):
        op.create_index(f"ix_audit_{column}", "audit", [column])


def _reference(table: str, name: str, target: str) -> sa.Column[UUID]:
    key = sa.ForeignKey(f"{target}.id", name=f"fk_{table}_{name}", ondelete="CASCADE")
    return sa.Column(name, sa.Uuid, key, nullable=False)


def _created_at() -> sa.Column[datetime]:
    return sa.Column("created_at", sa.DateTime(timezone=True), nullable=False)
