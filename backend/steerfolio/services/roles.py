"""What a role allows."""

from steerfolio.services.errors import ForbiddenError
from steerfolio.services.schemas.accounts import User


def require_admin(user: User) -> None:
    if user.role != "admin":
        raise ForbiddenError("Only admins manage datasets and users, and read the audit log. Ask an admin.")
