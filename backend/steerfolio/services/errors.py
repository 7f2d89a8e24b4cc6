"""Refusals that only a server has."""

from steerfolio.errors import SteerfolioError


class UnauthorizedError(SteerfolioError):
    """Nobody is signed in."""

    code = "unauthorized"


class ForbiddenError(SteerfolioError):
    """The user's role does not allow it."""

    code = "forbidden"


class NotFoundError(SteerfolioError):
    """There is no such object, or it is someone else's."""

    code = "not_found"


class ConflictError(SteerfolioError):
    """The object's present state does not allow it."""

    code = "conflict"
