"""What happens to a request before its body is read: who sent it, from which site, and how large it is."""

from collections.abc import Callable, Coroutine
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException
from starlette.types import Message

from steerfolio.api.problems import refusals
from steerfolio.services.accounts import require_admin
from steerfolio.services.errors import ForbiddenError
from steerfolio.services.install import Install
from steerfolio.services.schemas.accounts import User
from steerfolio.settings import MEGABYTE

COOKIE = "steerfolio"

_JSON_BYTES = 4 * MEGABYTE  # bounds and holdings for 20,000 assets take half of it


async def _install(request: Request) -> Install:
    install: Install = request.app.state.install
    return install


async def _user(request: Request) -> User:
    user: User = request.state.user
    return user


Services = Annotated[Install, Depends(_install)]
CurrentUser = Annotated[User, Depends(_user)]


class GuardedRoute(APIRoute):
    """A dependency would come too late: the framework reads the whole body before it runs any."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def guarded(request: Request) -> Response:
            install = await _install(request)
            request.state.user = await run_in_threadpool(_sender, request, install)
            return await handle(await self.admit(request, install))

        return guarded

    async def admit(self, request: Request, install: Install) -> Request:
        return _limited(request, _JSON_BYTES, f"The request is over {_JSON_BYTES // MEGABYTE} MB. Send less.")


class UploadRoute(GuardedRoute):
    async def admit(self, request: Request, install: Install) -> Request:
        require_admin(request.state.user)
        limits = install.datasets.limits
        refusal = f"The upload is over {limits.bytes // MEGABYTE} MB. Send fewer assets or dates."
        # The reader holds the files to the exact limit. The margin is for options and the form's own headers.
        request = _limited(request, limits.bytes + _JSON_BYTES, refusal)
        # The request keeps the form, so the framework's limit of 1,000 files does not come into play.
        try:
            await request.form(max_files=2 * limits.assets, max_part_size=_JSON_BYTES)
        except HTTPException as error:
            if error.detail.startswith("Too many files"):
                raise HTTPException(413, f"{error.detail} Send fewer files, or one table.") from error
            raise
        return request


def guarded_router(prefix: str, tag: str, route: type[GuardedRoute] = GuardedRoute) -> APIRouter:
    return APIRouter(
        prefix=prefix, tags=[tag], route_class=route, responses=refusals(401, 403, 404, 413, 422, 503)
    )


def _sender(request: Request, install: Install) -> User:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return install.accounts.bearer(token.strip())
    user = install.accounts.holder(request.cookies.get(COOKIE, ""), "cookie")
    if request.method not in ("GET", "HEAD") and _from_another_origin(request):
        raise ForbiddenError("Another site sent this request with your cookie. Use Steerfolio's own page.")
    return user


def _from_another_origin(request: Request) -> bool:
    """SameSite is not enough, as another port is the same site. Browsers send one of these headers."""
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("origin")
    return origin is not None and origin.partition("://")[2] != request.headers.get("host")


def _limited(request: Request, most: int, refusal: str) -> Request:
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
