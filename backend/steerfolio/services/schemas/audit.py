"""The audit log."""

from datetime import datetime
from typing import Any, Literal
from uuid import UUID

from pydantic import Field

from steerfolio.services.schemas.accounts import Owner
from steerfolio.services.schemas.base import Out, Paging

Action = Literal[
    "sign_in.succeeded",
    "sign_in.failed",
    "sign_in.ended",
    "user.created",
    "user.role_changed",
    "user.disabled",
    "user.enabled",
    "password.changed",
    "password.reset",
    "token.created",
    "token.revoked",
    "dataset.uploaded",
    "dataset.changed",
    "dataset.deleted",
    "session.decided",
    "session.imported",
    "session.shared",
    "session.unshared",
    "session.deleted",
    "job.deleted",
]


class AuditPaging(Paging):
    user: UUID | None = Field(None, description="Only what this user did, or what was done to their account.")
    action: Action | None = None


class AuditEntry(Out):
    id: int
    created_at: datetime
    action: Action
    user: Owner | None = Field(description="Who acted. Null for a failed sign-in and for the command line.")
    subject_id: UUID | None
    subject: str | None = Field(description="The name, at the time, of what was acted on.")
    detail: dict[str, Any] = Field(description="Its fields depend on the action.")
