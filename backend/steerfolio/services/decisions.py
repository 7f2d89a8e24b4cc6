"""What follows a decision: its files, and carrying it on to newer data."""

from dataclasses import dataclass, replace
from uuid import UUID

import numpy as np

from steerfolio.checks import require
from steerfolio.engine.landscape import Landscape
from steerfolio.methods.breaches import turnover
from steerfolio.methods.tracing import frontier_to_draw
from steerfolio.model.display import tell
from steerfolio.model.problem import Problem
from steerfolio.outcome.past import drifted, restated
from steerfolio.outcome.preference import Preference
from steerfolio.services import records
from steerfolio.services.errors import ConflictError
from steerfolio.services.exports import Format, frontier_table, plain_labels, weights_table, written
from steerfolio.services.install import Install
from steerfolio.services.schemas.accounts import User
from steerfolio.services.schemas.outcomes import CarryIn, ChangesOut
from steerfolio.services.schemas.places import Place
from steerfolio.services.schemas.portfolios import Point, PortfolioOut
from steerfolio.services.schemas.problems import ProblemIn
from steerfolio.services.schemas.sessions import IterationIn, SessionIn, SessionOut
from steerfolio.services.sessions import find_portfolio, find_session, place_or_decision
from steerfolio.services.trading import stored_dataset
from steerfolio.store import sessions


@dataclass(frozen=True)
class Decided:
    """A session, with one of its candidates."""

    session: SessionOut
    place: Place
    portfolio: PortfolioOut
    preference: Preference


def decided(install: Install, user: User, session_id: UUID, place: Place | None = None) -> Decided:
    with install.database.reading() as db:
        row = find_session(db, user, session_id)
        place = place_or_decision(row, place)
        portfolio, rows = (
            find_portfolio(db, row, place),
            sessions.iterations(db, session_id, row.iteration_count),
        )
        session, emphasis = records.session_out(row, rows), rows[place.iteration].footprint["emphasis"]
    q = session.iterations[place.iteration].candidates[place.candidate].q or 1
    return Decided(session, place, portfolio, Preference(emphasis, q, portfolio.weights))


def landscape_of(install: Install, session: SessionOut) -> Landscape:
    return install.solving.landscape(session.problem).with_scale(session.ideal, session.nadir)


def file_name(session: SessionOut, what: str) -> str:
    unmarked = session.dataset.simulated and "simulated" not in session.name
    return f"{session.name}{' (simulated)' * unmarked} {what}"


def weights_xlsx(install: Install, user: User, session_id: UUID, place: Place | None) -> tuple[str, bytes]:
    found = decided(install, user, session_id, place)
    table = weights_table(found.portfolio.weights, plain_labels(found.session.assets))
    return file_name(found.session, "weights"), written(table, "xlsx")


def frontier_file(install: Install, user: User, session_id: UUID, format: Format) -> tuple[str, bytes]:
    session = install.sessions.get(user, session_id)
    landscape = landscape_of(install, session)
    table = frontier_table(landscape.model, frontier_to_draw(landscape).portfolios)
    return file_name(session, "frontier"), written(table, format)


def carry_on(install: Install, user: User, session_id: UUID, request: CarryIn) -> SessionOut:
    """A new session, whose step 1 and decision are the old decision's emphasis and q."""
    old = decided(install, user, session_id)
    landscape, dataset_id = landscape_of(install, old.session), request.dataset or old.session.dataset.id
    method = old.preference.method(landscape)
    problem = ProblemIn.of(_carried(install, old, landscape.model.problem, request), dataset_id)
    # Whatever cannot be solved is refused before anything is stored.
    method.solve(install.solving.landscape(problem).with_solver(old.session.solver))
    start = {"problem": problem, "name": request.name or old.session.name, "solver": old.session.solver}
    new = install.sessions.start(user, SessionIn.model_validate(start | {"forked_from": session_id}))
    step = {"name": "asf", "q": method.q, "emphasis": method.emphasis}
    origin = Place(iteration=0, candidate=0)
    install.steering.iterate(user, new.id, IterationIn.model_validate({"from": origin, "method": step}))
    return install.sessions.decide(user, new.id, Place(iteration=1, candidate=0))


def _carried(install: Install, old: Decided, problem: Problem, request: CarryIn) -> Problem:
    if request.dataset is None:
        require(request.holdings is not None, "Give a newer dataset, or current holdings, or both.")
        return replace(problem, holdings=request.holdings)
    dataset, window = stored_dataset(install, request.dataset), old.session.window
    require(
        dataset.frequency == problem.dataset.frequency,
        f"That dataset is {dataset.frequency} and the session's is {problem.dataset.frequency}, so the "
        "problem would mean something else. Choose another dataset, or set up a new session.",
    )
    since = np.datetime64(window.end) if window else None
    if since is not None and len(dataset.dates):
        require(
            dataset.dates[-1] >= since,
            f"That dataset ends on {dataset.dates[-1]}, before {since}. Choose a newer one.",
        )
    holdings = (
        drifted(old.portfolio.weights, dataset, since) if request.holdings is None else request.holdings
    )
    return replace(restated(problem, dataset, dataset.assets, holdings), start=problem.start)


def changes(install: Install, user: User, session_id: UUID) -> ChangesOut:
    new = decided(install, user, session_id)
    source = new.session.forked_from
    if source is None or install.sessions.get(user, source).decision is None:
        raise ConflictError("This session did not come from one with a decision. Carry a decided session on.")
    old, model = decided(install, user, source), landscape_of(install, new.session).model
    before, after = old.portfolio.weights, new.portfolio.weights
    values = model.values_of(before)
    return ChangesOut(
        session=source,
        name=old.session.name,
        dataset=old.session.dataset,
        window=old.session.window,
        decision=old.place,
        weights=before,
        then=Point(values=old.portfolio.values, figures=old.portfolio.figures),
        now=Point.at(model, values) if values else None,
        sentence=tell(model.displays, values, new.portfolio.values) if values else None,
        turnover=turnover(before, after),
        dropped=sorted({*before, *_named(old.session.problem)} - set(model.problem.dataset.assets)),
    )


def _named(problem: ProblemIn) -> list[str]:
    limits, views = problem.constraints, problem.estimator.views
    grouped = [asset for group in limits.groups for asset in group.assets or ()]
    viewed = [asset for view in views for asset in (view.asset, view.versus) if asset]
    return [*(problem.assets or ()), *limits.bounds, *grouped, *viewed]
