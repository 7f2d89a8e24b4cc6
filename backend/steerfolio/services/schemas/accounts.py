"""Users, their tokens, and whom they share with."""

from datetime import datetime
from typing import Annotated, Literal
from uuid import UUID

from pydantic import AfterValidator, Field, StrictBool, StringConstraints

from steerfolio.services.schemas.base import In, Name, Out

SHORTEST_PASSWORD = 10

Role = Literal["investor", "analyst", "admin"]


def _visible(name: str) -> str:
    """An unseen character would let one user pass for another in a list."""
    if not name.isprintable() or "  " in name:
        raise ValueError("A username has only visible characters and single spaces")
    return name


Username = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100), AfterValidator(_visible)
]
Password = Annotated[str, Field(json_schema_extra={"format": "password"})]
NewPassword = Annotated[Password, StringConstraints(min_length=SHORTEST_PASSWORD)]


class Owner(Out):
    id: UUID
    username: str


class User(Owner):
    role: Role


class Account(User):
    disabled: bool
    has_password: bool = Field(description="The first admin has none until one is set.")
    created_at: datetime
    signed_in_at: datetime | None = Field(description="The last time, by password or link.")


class SignIn(In):
    username: Annotated[str, StringConstraints(strip_whitespace=True)]
    password: Password


class UserIn(In):
    username: Username
    password: NewPassword
    role: Role


class UserChange(In):
    role: Role | None = None
    disabled: StrictBool | None = Field(None, description="True also revokes their cookies and tokens.")
    password: NewPassword | None = Field(None, description="Also revokes their cookies and tokens.")


class PasswordChange(In):
    current_password: Password = Field("", description="Needed unless you have none yet.")
    password: NewPassword


class TokenIn(In):
    name: Name


class TokenOut(Out):
    id: UUID
    name: str
    created_at: datetime


class NewToken(TokenOut):
    token: str = Field(description="Shown only this once.")


class ShareIn(In):
    username: Username


class Share(Out):
    user: Owner
    created_at: datetime
