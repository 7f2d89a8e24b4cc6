"""How a request points at a candidate in a session."""

from steerfolio.services.schemas.base import Count, In


class Place(In):
    """One candidate of one iteration. Both count from 0."""

    iteration: Count
    candidate: Count
