"""A session out to a file, and in from one. An import trusts no figure that it can compute again."""

from collections.abc import Sequence
from uuid import UUID

import numpy as np
from sqlalchemy import select

from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.errors import BadDataError
from steerfolio.market.archive import fingerprint
from steerfolio.methods.breaches import breaches
from steerfolio.methods.wishes import Candidate, Step
from steerfolio.services import audit, records
from steerfolio.services.datasets import find_dataset
from steerfolio.services.errors import ConflictError
from steerfolio.services.install import Install
from steerfolio.services.schemas.accounts import User
from steerfolio.services.schemas.methods import BetweenIn
from steerfolio.services.schemas.places import Place
from steerfolio.services.schemas.transfers import FiledCandidate, FiledDataset, ImportOut, SessionFile
from steerfolio.services.sessions import find_session
from steerfolio.store import sessions
from steerfolio.store.tables import DatasetRow, DecisionRow, Document, IterationRow, SessionRow, ShortlistRow

_SAME_VALUE = 1e-6  # of an objective's range
_SAME_IDEAL = 1e-3


def exported(install: Install, user: User, session_id: UUID) -> SessionFile:
    with install.database.reading() as db:
        row = find_session(db, user, session_id)
        iterations = [
            _filed(iteration) for iteration in sessions.iterations(db, session_id, row.iteration_count)
        ]
        session = records.session_out(row, [])
    dataset = session.dataset.model_dump(include={"name", "asset_count", "date_count"})
    return SessionFile.model_validate(
        session.model_dump(include={"name", "problem", "solver", "ideal", "nadir", "shortlist", "decision"})
        | {"format": "steerfolio-session", "version": 1, "iterations": iterations}
        | {"dataset": dataset | {"fingerprint": fingerprint(install.datasets.load(session.dataset.id))}}
    )


def _filed(row: IterationRow) -> Document:
    kept = FiledCandidate.model_fields.keys() - {"q"}
    request = {"from" if name == "origin" else name: value for name, value in row.request.items()}
    return {
        "request": request or None,
        "emphasis": row.footprint["emphasis"],
        "steps": row.footprint["steps"],
        "lambda": row.result["weights"],
        "reference": row.result.get("reference"),
        "candidates": [
            {"q": candidate["q"], **{name: candidate["portfolio"][name] for name in kept}}
            for candidate in row.result["candidates"]
        ],
        "message": row.result["message"],
        "created_at": row.created_at,
    }


def imported(install: Install, user: User, file: SessionFile, *, dry_run: bool) -> ImportOut:
    problem = file.problem.model_copy(update={"dataset": _twin(install, file.dataset)})
    landscape = _on_filed_scale(install.solving.landscape(problem), file)
    _check_places(file)
    differences = [
        _difference(landscape, candidate, f"candidate {index} of iteration {number}")
        for number, iteration in enumerate(file.iterations)
        for index, candidate in enumerate(iteration.candidates)
    ]
    iterations = [_row(landscape, file, number) for number in range(len(file.iterations))]
    row = SessionRow(
        owner_id=user.id,
        dataset_id=problem.dataset,
        name=file.name,
        solver=file.solver,
        problem=problem.model_dump(mode="json"),
        scale=records.scale_of(landscape).model_dump(mode="json"),
        context=records.context_of(landscape.model).model_dump(mode="json"),
        iteration_count=len(iterations),
    )
    return ImportOut(
        dataset=problem.dataset,
        portfolios=len(differences),
        largest_difference=max(differences),
        session=None
        if dry_run
        else install.sessions.get(user, _stored(install, user, row, iterations, file)),
    )


def _stored(
    install: Install, user: User, row: SessionRow, iterations: Sequence[IterationRow], file: SessionFile
) -> UUID:
    with install.database.writing() as db:
        find_dataset(db, row.dataset_id, lock=True)
        db.add(row)
        db.flush()
        for iteration in iterations:
            iteration.session_id = row.id
        db.add_all(iterations)
        names = {(entry.iteration, entry.candidate): entry.name or "Shortlisted" for entry in file.shortlist}
        for (number, index), name in names.items():
            db.add(ShortlistRow(session_id=row.id, iteration=number, candidate=index, name=name))
        if file.decision:
            db.add(DecisionRow(session_id=row.id, **dict(file.decision)))
        audit.record(
            db, user, "session.imported", row.id, row.name, decision=file.decision and dict(file.decision)
        )
        return row.id


def _twin(install: Install, wanted: FiledDataset) -> UUID:
    with install.database.reading() as db:
        stored = db.execute(select(DatasetRow.id, DatasetRow.summary).order_by(DatasetRow.created_at)).all()
    for dataset_id, summary in stored:
        alike = (summary["asset_count"], summary["date_count"]) == (wanted.asset_count, wanted.date_count)
        if alike and fingerprint(install.datasets.load(dataset_id)) == wanted.fingerprint:
            return UUID(str(dataset_id))
    raise ConflictError(
        f"No dataset here has the content of {wanted.name} (fingerprint {wanted.fingerprint[:12]}). "
        "Ask an admin to upload the same files with the same options, then import again."
    )


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise BadDataError(
            f"The file does not check out: {fault}. Export the session again, and leave it unedited."
        )


def _on_filed_scale(landscape: Landscape, file: SessionFile) -> Landscape:
    """Under limits on holdings the ideal comes from a search, which may end elsewhere on another machine."""
    ids = set(landscape.model.ids)
    _require(file.ideal.keys() == ids == file.nadir.keys(), "its ideal or nadir has other objectives")
    ideal, nadir = landscape.point(file.ideal), landscape.point(file.nadir)
    slack = 1.0 if landscape.model.region.discrete else _SAME_IDEAL
    _require(np.abs(ideal).max() <= slack, "its ideal is not this problem's")
    _require((ideal <= nadir).all() and nadir.max() < 10, "its nadir is not this problem's")
    return landscape.with_scale(file.ideal, file.nadir)


def _check_places(file: SessionFile) -> None:
    def check(place: Place | None, before: int, what: str) -> None:
        if place is not None:
            there = place.iteration < before and place.candidate < len(
                file.iterations[place.iteration].candidates
            )
            _require(there, f"{what} points at a candidate that is not there")

    for number, iteration in enumerate(file.iterations):
        request = iteration.request
        _require((request is None) == (number == 0), "only iteration 0 may, and must, have no request")
        check(request.origin if request else None, number, f"iteration {number}")
        if request and isinstance(request.method, BetweenIn):
            check(request.method.to, number, f"iteration {number}")
    for place in (file.decision, *file.shortlist):
        check(place, len(file.iterations), "the decision or the shortlist")


def _difference(landscape: Landscape, candidate: FiledCandidate, where: str) -> float:
    model, weights = landscape.model, candidate.weights
    _require(
        abs(sum(weights.values()) - 1) < 1e-6 and min(weights.values()) > 0,
        f"the weights of {where} are not shares of 1",
    )
    values = model.values_of(weights) or {}
    _require(
        values and (model.region.upper > 0)[model.vector(weights) > 0].all(),
        f"{where} holds an asset that is not allowed",
    )
    broken = breaches(model, weights)
    _require(not broken, f"in {where}, {broken[0].message[:-1] if broken else ''}")
    _require(candidate.values.keys() == values.keys(), f"{where} has other objectives")
    _require(candidate.multipliers.keys() in (values.keys(), set()), f"{where} prices other objectives")
    _require(candidate.q is None or 1 <= candidate.q <= len(values), f"{where} has no such q")
    difference = float(np.abs(landscape.point(values) - landscape.point(candidate.values)).max())
    _require(difference <= _SAME_VALUE, f"the values of {where} do not follow from its weights")
    return difference


def _portfolio(candidate: FiledCandidate) -> Portfolio:
    return Portfolio(**candidate.model_dump(exclude={"q"}))


def _row(landscape: Landscape, file: SessionFile, number: int) -> IterationRow:
    filed, ids = file.iterations[number], set(landscape.model.ids)
    request = filed.request
    _require(filed.emphasis.keys() == ids == filed.steps.keys(), f"iteration {number} has other objectives")
    candidates = [Candidate(candidate.q, _portfolio(candidate)) for candidate in filed.candidates]
    step = Step(filed.emphasis, filed.weights, filed.steps, candidates, filed.message, filed.reference)
    current = None
    if request:
        _require(
            {*(request.marks or ()), *(request.levels or ())} <= ids,
            f"iteration {number} has other objectives",
        )
        current = _portfolio(file.iterations[request.origin.iteration].candidates[request.origin.candidate])
    row = records.iteration_row(landscape, step, request, current)
    row.number, row.created_at = number, filed.created_at
    return row
