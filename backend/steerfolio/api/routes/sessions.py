"""Sessions. Each belongs to the user who started it, who may let others read it."""

from typing import Annotated
from uuid import UUID

from fastapi import Header, Query, Response

from steerfolio.api import examples
from steerfolio.api.downloads import documented, download
from steerfolio.api.guard import CurrentUser, Services, guarded_router
from steerfolio.api.problems import refusals
from steerfolio.services.schemas.base import Page, Paging
from steerfolio.services.schemas.moves import PathOut, PathQuery, TradeOffOut
from steerfolio.services.schemas.portfolios import SurfaceIn, SurfaceOut
from steerfolio.services.schemas.sessions import (
    IterationIn,
    IterationOut,
    Place,
    PlaceQuery,
    SessionChange,
    SessionIn,
    SessionOut,
    SessionPaging,
    SessionSummary,
    ShortlistedIn,
    ShortlistedOut,
)

router = guarded_router("/sessions", "sessions")

IdempotencyKey = Annotated[
    str | None,
    Header(max_length=255, description="A key that this session has seen returns the first answer."),
]


@router.post("", status_code=201)
def start_session(
    request: Annotated[SessionIn, examples.SESSION], services: Services, user: CurrentUser
) -> SessionOut:
    """Start a session. Iteration 0 holds the neutral portfolios."""
    return services.sessions.start(user, request)


@router.get("")
def list_sessions(
    paging: Annotated[SessionPaging, Query()], services: Services, user: CurrentUser
) -> Page[SessionSummary]:
    """Your sessions or those shared with you, the last used first."""
    return services.sessions.page(user, paging)


@router.get("/{session_id}")
def get_session(session_id: UUID, services: Services, user: CurrentUser) -> SessionOut:
    """A session with all its iterations."""
    return services.sessions.get(user, session_id)


@router.patch("/{session_id}")
def change_session(
    session_id: UUID,
    change: Annotated[SessionChange, examples.SESSION_CHANGE],
    services: Services,
    user: CurrentUser,
) -> SessionOut:
    """Rename a session. To change its problem, start another with `forked_from`."""
    return services.sessions.change(user, session_id, change)


@router.delete("/{session_id}", status_code=204)
def delete_session(session_id: UUID, services: Services, user: CurrentUser) -> None:
    """Delete a session with its history."""
    services.sessions.delete(user, session_id)


@router.post("/{session_id}/iterations", status_code=201, responses=refusals(409))
def iterate(
    session_id: UUID,
    request: Annotated[IterationIn, examples.ITERATION],
    services: Services,
    user: CurrentUser,
    idempotency_key: IdempotencyKey = None,
) -> IterationOut:
    """Move from any earlier candidate, by marks or by a method."""
    return services.steering.iterate(user, session_id, request, idempotency_key or None)


@router.get("/{session_id}/iterations")
def list_iterations(
    session_id: UUID, paging: Annotated[Paging, Query()], services: Services, user: CurrentUser
) -> Page[IterationOut]:
    """A session's iterations, in order."""
    return services.steering.iterations(user, session_id, paging)


@router.put("/{session_id}/decision")
def decide(
    session_id: UUID, place: Annotated[Place, examples.DECISION], services: Services, user: CurrentUser
) -> SessionOut:
    """Choose a portfolio. A later decision takes the place of this one."""
    return services.sessions.decide(user, session_id, place)


@router.put("/{session_id}/shortlist", responses=refusals(409))
def shortlist(
    session_id: UUID,
    request: Annotated[ShortlistedIn, examples.SHORTLIST],
    services: Services,
    user: CurrentUser,
) -> Page[ShortlistedOut]:
    """Put a candidate on the shortlist, or rename it there. The answer is the whole shortlist."""
    return services.sessions.shortlist(user, session_id, request)


@router.delete("/{session_id}/shortlist", status_code=204)
def unlist(
    session_id: UUID, query: Annotated[PlaceQuery, Query()], services: Services, user: CurrentUser
) -> None:
    """Take a candidate off the shortlist. It stays in the history."""
    services.sessions.unlist(user, session_id, query.place())


@router.get("/{session_id}/drag-path", responses=refusals(409))
def get_drag_path(
    session_id: UUID, query: Annotated[PathQuery, Query()], services: Services, user: CurrentUser
) -> PathOut:
    """All that is needed to preview a drag from any candidate, or from the decision."""
    return services.steering.path(user, session_id, query)


@router.get("/{session_id}/trade-offs", responses=refusals(409))
def list_trade_offs(
    session_id: UUID, query: Annotated[PlaceQuery, Query()], services: Services, user: CurrentUser
) -> Page[TradeOffOut]:
    """The price of each objective at any candidate, or at the decision."""
    return services.steering.trade_offs(user, session_id, query.place())


@router.get("/{session_id}/frontier")
def get_frontier(
    session_id: UUID, request: Annotated[SurfaceIn, Query()], services: Services, user: CurrentUser
) -> SurfaceOut:
    """The frontier of the session's problem, for drawing."""
    return services.steering.surface(user, session_id, request)


@router.get(
    "/{session_id}/weights.csv", response_class=Response, responses=documented("text/csv") | refusals(409)
)
def get_weights(
    session_id: UUID, query: Annotated[PlaceQuery, Query()], services: Services, user: CurrentUser
) -> Response:
    """The weights of the decision, or of any candidate, for a spreadsheet."""
    name, content = services.sessions.weights_csv(user, session_id, query.place())
    return download(f"{name} weights.csv", content, "text/csv")
