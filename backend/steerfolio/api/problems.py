"""Every refusal as a problem document (RFC 9457)."""

import json
import logging
import math
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any
from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from pydantic import Field
from sqlalchemy.exc import DataError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from steerfolio.errors import SteerfolioError
from steerfolio.services.errors import LaterError
from steerfolio.services.schemas.base import Out
from steerfolio.store.database import OUTAGES

MEDIA_TYPE = "application/problem+json"

_STATUSES = {
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "conflict": 409,
    "over_limit": 413,
    "too_many_requests": 429,
    "busy": 503,
}
_CODES = {status: code for code, status in _STATUSES.items()} | {
    405: "method_not_allowed",
    422: "bad_request",
}
_NO_ADDRESS = "There is nothing at this address. Check it against /docs."
_MOST_TOLD, _MOST_LISTED = 5, 100

_log = logging.getLogger("steerfolio")


class ProblemDocument(Out):
    type: str = "about:blank"
    title: str
    status: int
    code: str = Field(description="Stable, for programs.")
    detail: str = Field(description="The cause, and what to do next.")
    errors: list[dict[str, Any]] = Field(description="Each cause, with its place in the request or file.")


def refusals(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ProblemDocument"}}}
    return {status: {"description": HTTPStatus(status).phrase, "content": content} for status in statuses}


def answer_errors_with_problems(app: FastAPI) -> None:
    app.exception_handler(SteerfolioError)(_refused)
    app.exception_handler(RequestValidationError)(_malformed)
    app.exception_handler(HTTPException)(_unroutable)
    app.exception_handler(ClientDisconnect)(_abandoned)
    app.exception_handler(DataError)(_unstorable)
    for outage in OUTAGES:
        app.exception_handler(outage)(_unavailable)


def problem(
    status: int,
    code: str,
    detail: str,
    errors: Sequence[Mapping[str, object]] = (),
    headers: Mapping[str, str] | None = None,
) -> Response:
    document = ProblemDocument(
        title=HTTPStatus(status).phrase,
        status=status,
        code=code,
        detail=detail,
        errors=[dict(e) for e in errors],
    )
    # The standard encoder escapes half a surrogate pair, which a message may quote from the request.
    return Response(json.dumps(dict(document), default=str), status, headers, MEDIA_TYPE)


def refusal(error: SteerfolioError) -> Response:
    status = _STATUSES.get(error.code, 422)
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    if isinstance(error, LaterError):
        headers["Retry-After"] = str(max(1, math.ceil(error.retry_after)))
    return problem(status, error.code, str(error), error.details, headers)


def unavailable(
    detail: str = "The database is busy or out of reach. Try again in a few seconds.",
) -> Response:
    return problem(503, "unavailable", detail, headers={"Retry-After": "5"})


async def _refused(_request: Request, error: SteerfolioError) -> Response:
    return refusal(error)


async def _malformed(_request: Request, error: RequestValidationError) -> Response:
    faults = error.errors()
    if any(fault["loc"][0] == "path" for fault in faults):
        return problem(404, "not_found", _NO_ADDRESS)
    errors = [_cause(fault) for fault in faults[:_MOST_LISTED]]
    told = [f"{e['field']}: {e['message']}" if e["field"] else e["message"] for e in errors[:_MOST_TOLD]]
    if len(faults) > _MOST_TOLD:
        told.append(f"There are {len(faults) - _MOST_TOLD} more faults.")
    return problem(422, "bad_request", " ".join(told), errors)


def _cause(fault: Mapping[str, Any]) -> dict[str, str]:
    field = ".".join(str(part) for part in fault["loc"][1:])
    if fault["type"] == "json_invalid" and isinstance(fault["loc"][-1], int):
        return {
            "field": "",
            "message": f"The body is not JSON ({fault['ctx']['error']}). Check character {field}.",
        }
    if not field and (fault["type"] == "missing" or isinstance(fault.get("input"), bytes)):
        return {"field": "", "message": "Send a JSON body, with the header 'Content-Type: application/json'."}
    if fault["type"] in ("extra_forbidden", "unexpected_keyword_argument"):
        return {"field": field, "message": "There is no such field. Correct its name or remove it."}
    if fault["type"] == "missing":
        return {"field": field, "message": "This field is required. Add it."}
    return {"field": field, "message": fault["msg"].removeprefix("Value error, ") + "."}


async def _unroutable(request: Request, error: HTTPException) -> Response:
    if error.status_code == 404 and _asks_for_page(request):
        return RedirectResponse(f"/#{quote(request.scope['path'])}")
    # The framework answers 400 to a body that it cannot parse. Here all bad input is 422.
    status = 422 if error.status_code == 400 else error.status_code
    detail = {
        404: _NO_ADDRESS,
        405: f"This address does not take {request.method}. /docs lists what it takes.",
        422: f"{error.detail.rstrip('.')}. Check the body's encoding and its Content-Type.",
    }.get(status, error.detail)
    return problem(status, _CODES.get(status, "error"), detail, headers=error.headers)


def _asks_for_page(request: Request) -> bool:
    """Someone typed an address. The app has a page for it, or one that says that there is none."""
    wanted = request.method == "GET" and "text/html" in request.headers.get("accept", "")
    return wanted and not request.scope["path"].startswith(("/api/", "/static"))


async def _unavailable(_request: Request, error: Exception) -> Response:
    _log.error("The database did not answer: %s", error)
    return unavailable()


async def _unstorable(_request: Request, error: Exception) -> Response:
    """PostgreSQL refuses some values that SQLite takes."""
    _log.warning("The database refused a value: %s", error)
    detail = "The database cannot take a value in this request. Remove NUL characters and very large numbers."
    return problem(422, "bad_request", detail)


async def _abandoned(_request: Request, _error: Exception) -> Response:
    return problem(422, "bad_request", "The connection closed before the body ended. Send it again.")
