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


class LaterError(SteerfolioError):
    """The same request may succeed after `retry_after` seconds."""

    def __init__(self, message: str, retry_after: float) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class TooManyRequestsError(LaterError):
    """The sender has had their share for now."""

    code = "too_many_requests"


class BusyError(LaterError):
    """The server has all the work that it can take."""

    code = "busy"
