"""Users."""

from typing import Literal
from uuid import UUID

from steerfolio.services.schemas.base import Out


class Owner(Out):
    id: UUID
    username: str


class User(Owner):
    role: Literal["investor", "analyst", "admin"]
