"""Who else may read a session."""

from typing import Annotated
from uuid import UUID

from fastapi import Query

from steerfolio.api.guard import CurrentUser, Services, guarded_router
from steerfolio.services.schemas.accounts import Share, ShareIn
from steerfolio.services.schemas.base import Page, Paging

router = guarded_router("/sessions/{session_id}/shares", "sessions")


@router.post("", status_code=201)
def share_session(session_id: UUID, request: ShareIn, services: Services, user: CurrentUser) -> Share:
    """Let a user read your session, with its holdings and decision. They can change nothing in it."""
    return services.shares.add(user, session_id, request)


@router.get("")
def list_shares(
    session_id: UUID, paging: Annotated[Paging, Query()], services: Services, user: CurrentUser
) -> Page[Share]:
    """Those who may read your session."""
    return services.shares.page(user, session_id, paging)


@router.delete("/{user_id}", status_code=204)
def unshare_session(session_id: UUID, user_id: UUID, services: Services, user: CurrentUser) -> None:
    """Stop sharing with a user. A viewer may remove themselves."""
    services.shares.remove(user, session_id, user_id)
