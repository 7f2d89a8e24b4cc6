"""Signing in and out."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from steerfolio.api.guard import COOKIE, CurrentUser, Services, guarded_router
from steerfolio.services.accounts import LIFETIMES
from steerfolio.services.errors import UnauthorizedError
from steerfolio.services.schemas.accounts import User

SIGN_IN = "/signin"

router = guarded_router("", "accounts")
links = APIRouter(include_in_schema=False)
ROUTERS = (router,)


@router.get("/me")
async def me(user: CurrentUser) -> User:
    """Who is signed in."""
    return user


@router.post("/logout", status_code=204)
def log_out(request: Request, response: Response, services: Services) -> None:
    """Revoke the browser's cookie."""
    services.accounts.revoke(request.cookies.get(COOKIE, ""))
    response.delete_cookie(COOKIE, httponly=True)


@links.get(SIGN_IN)
def sign_in(request: Request, services: Services, code: str = "") -> Response:
    """Trade the printed link for a cookie, and take the code out of the address bar."""
    try:
        user = services.accounts.holder(code, "link")
    except UnauthorizedError:
        return RedirectResponse("/#/signin-failed", 303)
    response = RedirectResponse("/", 303)
    response.set_cookie(
        COOKIE,
        services.accounts.issue(user.id, "cookie"),
        max_age=int(LIFETIMES["cookie"].total_seconds()),
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https",
    )
    return response
