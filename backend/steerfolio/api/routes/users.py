"""Users and the audit log, for admins."""

from typing import Annotated
from uuid import UUID

from fastapi import Query

from steerfolio.api.guard import AdminRoute, CurrentUser, Services, guarded_router
from steerfolio.api.problems import refusals
from steerfolio.services.schemas.accounts import Account, UserChange, UserIn
from steerfolio.services.schemas.audit import AuditEntry, AuditPaging
from steerfolio.services.schemas.base import Page, Paging

router = guarded_router("", "users", AdminRoute)


@router.post("/users", status_code=201, responses=refusals(409))
def create_user(request: UserIn, services: Services, user: CurrentUser) -> Account:
    """Add a user. For admins."""
    return services.users.create(user, request)


@router.get("/users")
def list_users(paging: Annotated[Paging, Query()], services: Services, user: CurrentUser) -> Page[Account]:
    """All users, by name. For admins."""
    return services.users.page(user, paging)


@router.patch("/users/{user_id}", responses=refusals(409))
def change_user(user_id: UUID, change: UserChange, services: Services, user: CurrentUser) -> Account:
    """Change a role, reset a password, or disable or enable a user. One admin must remain. For admins."""
    return services.users.change(user, user_id, change)


@router.get("/audit")
def read_audit(
    paging: Annotated[AuditPaging, Query()], services: Services, user: CurrentUser
) -> Page[AuditEntry]:
    """Sign-ins, uploads, deletions, decisions and changes to accounts, the newest first. For admins."""
    return services.audit.page(user, paging)
