"""The errors that Steerfolio raises on purpose. Each message names the cause and what to do next."""

from collections.abc import Mapping, Sequence


class SteerfolioError(Exception):
    """Base of the family. `code` is stable, and `details` lists each cause for programs."""

    code = "error"

    def __init__(self, message: str, details: Sequence[Mapping[str, object]] = ()) -> None:
        super().__init__(message)
        self.details = tuple(details)


class BadDataError(SteerfolioError):
    """A file cannot be read, or not without guessing."""

    code = "bad_data"


class BadRequestError(SteerfolioError):
    """A problem, method or wish makes no sense as stated."""

    code = "bad_request"


class InfeasibleError(SteerfolioError):
    """No portfolio meets the limits."""

    code = "infeasible"


class SolverError(SteerfolioError):
    """The solver is missing, refused the problem, or gave no answer that could be certified."""

    code = "solver_failure"


class OverLimitError(SteerfolioError):
    """The input is larger than this install accepts."""

    code = "over_limit"
