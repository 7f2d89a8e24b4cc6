"""Gives each request an id, a line in the log and a place in the metrics."""

import asyncio
import logging
import random
import re
import time

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from steerfolio.api.logs import REQUEST_ID
from steerfolio.api.metrics import Metrics
from steerfolio.api.problems import problem, unavailable
from steerfolio.api.routes.operations import METRICS, PROBES

_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)
# A mangled link may carry its code in the path, after an escaped question mark.
_AFTER_PATH = re.compile(r"[^\w/.-].*", re.ASCII | re.DOTALL)
_LONGEST_PATH = 200
_ROUTINE = (*PROBES, METRICS)

_log = logging.getLogger("steerfolio")


class Observing:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        began, status, request_id = time.perf_counter(), 0, _request_id(scope)
        context = REQUEST_ID.set(request_id)

        async def with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message["headers"], (b"x-request-id", request_id.encode())]
            await send(message)

        try:
            await self._app(scope, receive, with_id)
        except asyncio.CancelledError:
            if status:
                raise
            await unavailable("The server stopped before it could answer. Try again.")(
                scope, receive, with_id
            )
        except Exception:
            _log.exception("A request failed")
            if not status:
                detail = f"Steerfolio failed. Report this, with request {request_id} from the server's log."
                await problem(500, "internal", detail)(scope, receive, with_id)
        finally:
            self._record(scope, status or 500, time.perf_counter() - began)
            REQUEST_ID.reset(context)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        route = scope.get("route")
        operation = route.name if getattr(route, "include_in_schema", False) and route else "other"
        self._metrics.count(operation, status, seconds)
        if status == 200 and scope["path"] in _ROUTINE:
            return
        user = scope.get("state", {}).get("user")
        fields = {
            "method": scope["method"],
            "path": _AFTER_PATH.sub("", scope["path"])[:_LONGEST_PATH],
            "status": status,
            "ms": round(1000 * seconds, 1),
            "user": user and str(user.id),
            "client": scope["client"] and scope["client"][0],
        }
        _log.info("request", extra={"fields": fields})


def _request_id(scope: Scope) -> str:
    """A proxy's own id is kept, so that its log and ours can be joined."""
    given = Headers(scope=scope).get("x-request-id", "")
    return given if _ID.fullmatch(given) else f"{random.getrandbits(64):016x}"
