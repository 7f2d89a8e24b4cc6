"""Moving within a session: its iterations, and the frontier that they move on."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy.exc import IntegrityError

from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.methods.frontier import adjustable_weights
from steerfolio.methods.given import as_portfolio
from steerfolio.methods.navigation import between, drag_path
from steerfolio.methods.steering import REMEMBERED, Footprint, Step, steer, step_by
from steerfolio.methods.tracing import frontier_to_draw
from steerfolio.methods.tradeoffs import trade_offs
from steerfolio.services import records
from steerfolio.services.cache import Cache
from steerfolio.services.errors import ConflictError
from steerfolio.services.schemas.accounts import User
from steerfolio.services.schemas.base import Page, Paging
from steerfolio.services.schemas.methods import BetweenIn, DragIn, MethodIn
from steerfolio.services.schemas.moves import PathOut, PathQuery, TradeOffOut
from steerfolio.services.schemas.places import Place
from steerfolio.services.schemas.portfolios import Point, SurfaceIn, SurfaceOut
from steerfolio.services.schemas.problems import ProblemIn
from steerfolio.services.schemas.sessions import IterationIn, IterationOut
from steerfolio.services.sessions import (
    find_portfolio,
    find_session,
    no_session,
    own_session,
    place_or_decision,
)
from steerfolio.services.solving import Solving
from steerfolio.store import sessions
from steerfolio.store.database import Database
from steerfolio.store.tables import IterationRow, SessionRow

MOST_ITERATIONS = 1000

_POINT_BYTES = 2000


class Steering:
    def __init__(self, database: Database, solving: Solving, cache: Cache) -> None:
        self._database = database
        self._solving = solving
        self._cache = cache

    def iterate(
        self, user: User, session_id: UUID, request: IterationIn, key: str | None = None
    ) -> IterationOut:
        """No transaction is open during the solve, so a slow one holds nobody up."""
        with self._database.reading() as db:
            session = own_session(db, user, session_id)
            if earlier := sessions.answered(db, session_id, key):
                return records.iteration_out(earlier)
            _require_room(session.iteration_count)
            current = find_portfolio(db, session, request.origin).core()
            to = request.method.to if isinstance(request.method, BetweenIn) else None
            other = find_portfolio(db, session, to).core() if to else None
            trail = sessions.trail(db, session_id, request.origin.iteration, REMEMBERED)
        landscape = self._landscape(session).with_solver(session.solver)
        if request.method:
            step = _step(landscape, request.method, current, other)
        else:
            step = steer(landscape, current, request.wish(), [Footprint(**footprint) for footprint in trail])
        iteration = records.iteration_row(landscape, step, request, current)
        iteration.idempotency_key = key
        return records.iteration_out(self._append(session_id, iteration))

    def iterations(self, user: User, session_id: UUID, paging: Paging) -> Page[IterationOut]:
        with self._database.reading() as db:
            total = find_session(db, user, session_id).iteration_count
            rows = sessions.iterations(db, session_id, paging.limit, paging.offset)
        return Page[IterationOut](
            items=[records.iteration_out(row) for row in rows if row.number < total], total=total
        )

    def surface(self, user: User, session_id: UUID, request: SurfaceIn) -> SurfaceOut:
        """Sessions on the same problem share it."""
        with self._database.reading() as db:
            session = find_session(db, user, session_id)
        return self._cache.get(
            ("surface", repr((session.problem, session.scale)), request.points, *request.among),
            lambda: _surface(self._landscape(session), request.points, request.among),
            lambda surface: _POINT_BYTES * len(surface.points),
        )

    def path(self, user: User, session_id: UUID, query: PathQuery) -> PathOut:
        landscape, start = self._standing_at(user, session_id, query.place())
        objective = landscape.model.ids[0] if query.objective is None else query.objective
        return PathOut.model_validate(drag_path(landscape, start, objective, query.locked))

    def trade_offs(self, user: User, session_id: UUID, place: Place | None) -> Page[TradeOffOut]:
        prices = trade_offs(*self._standing_at(user, session_id, place))
        return Page[TradeOffOut](items=[*map(TradeOffOut.model_validate, prices)], total=len(prices))

    def _standing_at(self, user: User, session_id: UUID, place: Place | None) -> tuple[Landscape, Portfolio]:
        with self._database.reading() as db:
            session = find_session(db, user, session_id)
            portfolio = find_portfolio(db, session, place_or_decision(session, place))
        return self._landscape(session), portfolio.core()

    def _append(self, session_id: UUID, iteration: IterationRow) -> IterationRow:
        try:
            with self._database.writing() as db:
                if not sessions.append(db, session_id, iteration):
                    raise no_session(session_id)
                _require_room(iteration.number)
        except IntegrityError:
            # A retry with the same key was stored while this request was solving.
            with self._database.reading() as db:
                if earlier := sessions.answered(db, session_id, iteration.idempotency_key):
                    return earlier
            raise
        return iteration

    def _landscape(self, session: SessionRow) -> Landscape:
        landscape = self._solving.landscape(ProblemIn.model_validate(session.problem))
        return landscape.with_scale(session.scale["ideal"], session.scale["nadir"])


def _step(landscape: Landscape, method: MethodIn, current: Portfolio, other: Portfolio | None) -> Step:
    if isinstance(method, BetweenIn):
        _, end = method.ends(current, other)
        return between(landscape, current, as_portfolio(landscape, end), method.count)
    return step_by(landscape, current, method.core(current) if isinstance(method, DragIn) else method.core())


def _require_room(number: int) -> None:
    if number >= MOST_ITERATIONS:
        raise ConflictError(f"A session holds at most {MOST_ITERATIONS:,} iterations. Start a new session.")


def _surface(landscape: Landscape, points: int | None, among: Sequence[str]) -> SurfaceOut:
    among, gaps = among or landscape.model.ids, landscape.model.region.discrete
    frontier = adjustable_weights(landscape, points, among) if points else frontier_to_draw(landscape, among)
    return SurfaceOut(
        objectives=list(among),
        points=[Point.at(landscape.model, portfolio.values) for portfolio in frontier.portfolios],
        triangles=[] if gaps else list(frontier.triangles),
        gaps=gaps,
    )
