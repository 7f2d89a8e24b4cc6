"""Signing in and out, and one's own password and tokens."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse

from steerfolio.api.guard import COOKIE, CurrentUser, Services, SignInRoute, guarded_router
from steerfolio.api.problems import refusals
from steerfolio.api.routes import shares, users
from steerfolio.services.accounts import LIFETIMES
from steerfolio.services.errors import UnauthorizedError
from steerfolio.services.schemas.accounts import Account, NewToken, PasswordChange, SignIn, TokenIn, TokenOut
from steerfolio.services.schemas.base import Page, Paging

SIGN_IN = "/signin"

door = guarded_router("", "accounts", SignInRoute)
router = guarded_router("", "accounts")
links = APIRouter(include_in_schema=False)
ROUTERS = (shares.router, door, router, users.router)


@door.post("/login", openapi_extra={"security": []})
def log_in(credentials: SignIn, request: Request, response: Response, services: Services) -> Account:
    """Trade a username and password for a cookie."""
    account, cookie = services.accounts.sign_in(credentials, _address(request))
    _set_cookie(request, response, cookie)
    return account


@router.post("/logout", status_code=204)
def log_out(request: Request, response: Response, services: Services, user: CurrentUser) -> None:
    """Revoke the browser's cookie."""
    services.accounts.sign_out(user, request.cookies.get(COOKIE, ""))
    response.delete_cookie(COOKIE, httponly=True)


@router.get("/me")
def me(services: Services, user: CurrentUser) -> Account:
    """Who is signed in."""
    return services.accounts.get(user)


@router.put("/me/password", status_code=204)
def change_password(change: PasswordChange, request: Request, services: Services, user: CurrentUser) -> None:
    """Change your password, and sign out your other browsers. Your tokens keep working."""
    services.accounts.change_password(user, change, request.cookies.get(COOKIE, ""), _address(request))


@router.post("/tokens", status_code=201, responses=refusals(409))
def create_token(request: TokenIn, services: Services, user: CurrentUser) -> NewToken:
    """Make a bearer token that acts as you. It is shown only in this answer."""
    return services.tokens.create(user, request)


@router.get("/tokens")
def list_tokens(paging: Annotated[Paging, Query()], services: Services, user: CurrentUser) -> Page[TokenOut]:
    """Your tokens, the newest first."""
    return services.tokens.page(user, paging)


@router.delete("/tokens/{token_id}", status_code=204)
def revoke_token(token_id: UUID, services: Services, user: CurrentUser) -> None:
    """Revoke a token."""
    services.tokens.revoke(user, token_id)


@links.get(SIGN_IN)
def sign_in(request: Request, services: Services, code: str = "") -> Response:
    """Trade the printed link for a cookie, and take the code out of the address bar."""
    try:
        cookie = services.accounts.follow_link(code, _address(request))
    except UnauthorizedError:
        return RedirectResponse("/#/signin-failed", 303)
    response = RedirectResponse("/", 303)
    _set_cookie(request, response, cookie)
    return response


def _address(request: Request) -> str:
    return request.client.host if request.client else ""


def _set_cookie(request: Request, response: Response, cookie: str) -> None:
    response.set_cookie(
        COOKIE,
        cookie,
        max_age=int(LIFETIMES["cookie"].total_seconds()),
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https",
    )
