"""What happens to a request before its body is read: who sent it, from which site, and how large it is."""

from collections.abc import Callable, Coroutine
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response, params
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException

from steerfolio.api.bodies import limited, require_plain_form, require_plain_json
from steerfolio.api.problems import refusals
from steerfolio.services.errors import ForbiddenError
from steerfolio.services.install import Install
from steerfolio.services.roles import require_admin
from steerfolio.services.schemas.accounts import User
from steerfolio.settings import MEGABYTE

COOKIE = "steerfolio"

_JSON_BYTES = 4 * MEGABYTE  # bounds and holdings for 20,000 assets take half of it
_SIGN_IN_BYTES = 32_000  # two fields of 1,000 characters, all escaped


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
            await self.identify(request, install)
            request = await self.admit(request, install)
            if self.body_field:
                takes_form = isinstance(self.body_field.field_info, params.Form)
                await (require_plain_form if takes_form else require_plain_json)(request)
            return await handle(request)

        return guarded

    async def identify(self, request: Request, install: Install) -> None:
        request.state.user = await run_in_threadpool(_sender, request, install)

    async def admit(self, request: Request, install: Install) -> Request:
        return limited(request, _JSON_BYTES, f"The request is over {_JSON_BYTES // MEGABYTE} MB. Send less.")


class SignInRoute(GuardedRoute):
    async def identify(self, request: Request, install: Install) -> None:
        """Another site could sign a browser in to its own account, and read what is then typed there."""
        if _from_another_origin(request):
            raise ForbiddenError("Another site sent this sign-in. Use Steerfolio's own page.")

    async def admit(self, request: Request, install: Install) -> Request:
        return limited(request, _SIGN_IN_BYTES, "The request is too large. Send a username and a password.")


class AdminRoute(GuardedRoute):
    async def identify(self, request: Request, install: Install) -> None:
        await super().identify(request, install)
        require_admin(request.state.user)


class UploadRoute(AdminRoute):
    async def admit(self, request: Request, install: Install) -> Request:
        limits = install.datasets.limits
        refusal = f"The upload is over {limits.bytes // MEGABYTE} MB. Send fewer assets or dates."
        # The reader holds the files to the exact limit. The margin is for options and the form's own headers.
        request = limited(request, limits.bytes + _JSON_BYTES, refusal)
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
        prefix=prefix, tags=[tag], route_class=route, responses=refusals(401, 403, 404, 413, 422, 429, 503)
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
