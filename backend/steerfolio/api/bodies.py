"""What no request may hold, whatever its route: Python's JSON reader accepts more than can be stored."""

import json
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.types import Message

DEEPEST = 32

# PostgreSQL takes no NUL in text, and half a surrogate pair has no UTF-8.
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_TOO_DEEP = f"The JSON is nested more than {DEEPEST} deep. Check it against /docs"

Place = tuple[str | int, ...]


def limited(request: Request, most: int, refusal: str) -> Request:
    """Refuse by the declared length at once, and by count when none is declared."""
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > most:
        raise HTTPException(413, refusal)
    received = 0

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        if received > most:
            raise HTTPException(413, refusal)
        return message

    return Request(request.scope, receive)


async def require_plain_json(request: Request) -> None:
    """The request keeps what it parsed, so the framework does not parse it again."""
    if request.headers.get("content-type", "").partition(";")[0].strip().lower().endswith("json"):
        with _parsing():
            _check(await request.json(), ())


async def require_plain_form(request: Request) -> None:
    for name, value in (await request.form()).multi_items():
        _check(value if isinstance(value, str) else value.filename, (name,))
        if name == "options" and isinstance(value, str):
            with _parsing():
                _check(json.loads(value), (name,))


@contextmanager
def _parsing() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        _refuse((), _TOO_DEEP)
    except ValueError:
        pass  # What is no JSON is left to the framework, which says why.


def _check(value: object, place: Place) -> None:
    if isinstance(value, float) and not math.isfinite(value):
        _refuse(place, "Give a finite number")
    if isinstance(value, str) and _UNSTORABLE.search(value):
        _refuse(place, "Text may hold neither a NUL character nor half a surrogate pair. Remove it")
    if isinstance(value, dict | list) and len(place) >= DEEPEST:
        _refuse((), _TOO_DEEP)
    if isinstance(value, dict):
        _check("".join(value), place)
        for key, item in value.items():
            _check(item, (*place, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            _check(item, (*place, index))


def _refuse(place: Place, message: str) -> NoReturn:
    raise RequestValidationError([{"type": "value_error", "loc": ("body", *place), "msg": message}])
