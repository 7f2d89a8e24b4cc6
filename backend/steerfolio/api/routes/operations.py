"""For load balancers and monitoring. None of these waits in the queue."""

import asyncio
import secrets
from typing import Any

from fastapi import APIRouter, Request, Response

from steerfolio.api.downloads import documented
from steerfolio.api.guard import AdminRoute
from steerfolio.api.problems import refusals, unavailable
from steerfolio.services.install import Install
from steerfolio.services.readiness import Condition, Readiness

PROBES = HEALTH, READY = "/healthz", "/readyz"
METRICS = "/metrics"

_PATIENCE = 3  # seconds
_PUBLIC: dict[str, Any] = {"security": []}


class _MetricsRoute(AdminRoute):
    async def identify(self, request: Request, install: Install) -> None:
        """The metrics token needs no database, and opens nothing else."""
        if not _has_metrics_token(request):
            await super().identify(request, install)


probes = APIRouter(tags=["operations"])
monitoring = APIRouter(tags=["operations"], route_class=_MetricsRoute, responses=refusals(401, 403, 429, 503))
ROUTERS = (probes, monitoring)


@probes.get(HEALTH, openapi_extra=_PUBLIC)
async def health() -> dict[str, str]:
    """Whether the server is up. Needs no sign-in."""
    return {"status": "ok"}


@probes.get(READY, response_model=dict[str, str], responses=refusals(503), openapi_extra=_PUBLIC)
async def readiness(request: Request) -> dict[str, str] | Response:
    """Whether the server can use its database. Needs no sign-in."""
    condition = await _condition(request)
    if condition.other_release:
        return unavailable("The database belongs to another release. Restart this server on that release.")
    return unavailable() if condition.jobs is None else {"status": "ok"}


@monitoring.get(METRICS, response_class=Response, responses=documented("text/plain"))
async def metrics(request: Request) -> Response:
    """For Prometheus. Needs an admin, or `STEERFOLIO_METRICS_TOKEN` as the bearer token."""
    text = request.app.state.metrics.text((await _condition(request)).jobs)
    return Response(text, media_type="text/plain; version=0.0.4")


def _has_metrics_token(request: Request) -> bool:
    token = request.app.state.settings.metrics_token
    sent = request.headers.get("authorization", "").encode("latin-1")
    return bool(token) and secrets.compare_digest(sent, f"Bearer {token.get_secret_value()}".encode())


async def _condition(request: Request) -> Condition:
    readiness: Readiness = request.app.state.readiness
    try:
        return await asyncio.wait_for(asyncio.wrap_future(readiness.look()), _PATIENCE)
    except TimeoutError:
        return Condition()
