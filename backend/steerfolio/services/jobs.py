"""Jobs: start one, look at it, stop it. Each belongs to the user who started it."""

from collections.abc import Mapping
from uuid import UUID

from steerfolio.checks import require
from steerfolio.jobs.runner import Runner
from steerfolio.services import audit, records
from steerfolio.services.datasets import find_dataset, summary_of
from steerfolio.services.errors import ForbiddenError, NotFoundError, TooManyRequestsError
from steerfolio.services.schemas.accounts import User
from steerfolio.services.schemas.base import Page
from steerfolio.services.schemas.jobs import KINDS, JobContext, JobIn, JobOut, JobPaging, JobSummary, Parts
from steerfolio.services.schemas.options import ExactOptions, Options, StoredStep
from steerfolio.services.schemas.problems import ProblemIn
from steerfolio.services.schemas.sessions import IterationIn, Place
from steerfolio.services.sessions import find_portfolio, find_session
from steerfolio.services.solving import Solving
from steerfolio.services.work import Assignment
from steerfolio.store import jobs, sessions
from steerfolio.store.database import Database, Transaction
from steerfolio.store.jobs import JobRow
from steerfolio.store.paging import page_of
from steerfolio.store.tables import Document, SessionRow

_PREFERENCE = {"emphasis", "q", "weights"}


class Jobs:
    def __init__(self, database: Database, solving: Solving, runner: Runner, most_each: int) -> None:
        self.runner = runner
        self._most_each = most_each
        self._database = database
        self._solving = solving

    def start(self, user: User, request: JobIn) -> JobOut:
        """Whatever can be refused is refused here, before anything is stored."""
        if KINDS[request.kind].study and user.role == "investor":
            raise ForbiddenError("Only analysts and admins may run studies. Ask an admin for that role.")
        assignment = self._assignment(user, request)
        plan = assignment.plan()
        landscape = assignment.measured(self._solving.checked_landscape(assignment.problem))
        plan.check(landscape)
        known = dict(records.scale_of(landscape)) | dict(records.context_of(landscape.model))
        with self._database.writing() as db:
            self._require_room(db, user)
            if request.session:
                find_session(db, user, request.session, lock=True)
            dataset = find_dataset(db, assignment.problem.dataset, lock=True)
            row = JobRow(
                owner_id=user.id,
                dataset_id=dataset.id,
                session_id=request.session,
                kind=request.kind,
                inputs=assignment.model_dump(mode="json", by_alias=True),
                context=JobContext(**known, dataset=summary_of(dataset)).model_dump(mode="json"),
                parts=len(plan.parts()),
                time_limit=request.time_limit,
            )
            db.add(row)
        self.runner.wake()
        return _whole(row, None)

    def page(self, user: User, paging: JobPaging) -> Page[JobSummary]:
        with self._database.reading() as db:
            rows, total = page_of(
                db, jobs.owned(user.id, paging.session, paging.kind), paging.limit, paging.offset
            )
        return Page[JobSummary](items=[_summary(row) for row in rows], total=total)

    def get(self, user: User, job_id: UUID, *, result: bool = True) -> JobOut:
        with self._database.reading() as db:
            row, stored = jobs.with_result(db, job_id) if result else (db.get(JobRow, job_id), None)
            return _whole(_own(user, job_id, row), stored)

    def latest(
        self, user: User, session_id: UUID, kind: str, options: Mapping[str, object] | None = None
    ) -> JobOut | None:
        """The newest finished job of a kind in a session, among those with these options."""
        with self._database.reading() as db:
            rows = db.scalars(jobs.owned(user.id, session_id, kind).where(JobRow.state == "done")).all()
        for row in rows:
            if all(row.inputs["options"].get(name) == value for name, value in (options or {}).items()):
                return self.get(user, row.id)
        return None

    def cancel(self, user: User, job_id: UUID, *, forget: bool = False) -> JobOut:
        """A job that has ended stays as it is."""
        with self._database.writing() as db:
            if _own(user, job_id, db.get(JobRow, job_id, with_for_update=True)).state in jobs.ACTIVE:
                jobs.end(db, job_id, "cancelled")
            row, stored = jobs.with_result(db, job_id)
            answer = _whole(_own(user, job_id, row), stored)
            if forget:
                audit.record(db, user, "job.deleted", answer.id, answer.kind)
                db.delete(row)
        self.runner.wake()
        return answer

    def _require_room(self, db: Transaction, user: User) -> None:
        if jobs.active_of(db, user.id) >= self._most_each:
            raise TooManyRequestsError(
                f"You may have {self._most_each} jobs queued or running. Wait for one to end, or cancel one.",
                retry_after=10,
            )

    def _assignment(self, user: User, request: JobIn) -> Assignment:
        options = request.options.model_dump(mode="json", by_alias=True)
        place = request.options.origin if isinstance(request.options, ExactOptions) else None
        if request.session is None:
            require(place is None, "from names a candidate of a session. Give session in place of problem.")
            assert request.problem is not None
            return Assignment(kind=request.kind, problem=request.problem, options=options)
        with self._database.reading() as db:
            session = find_session(db, user, request.session)
            options |= _decided(db, session, request.options)
            return Assignment(
                kind=request.kind,
                problem=ProblemIn.model_validate(session.problem),
                options=options,
                solver=session.solver,
                scale=(session.scale["ideal"], session.scale["nadir"]),
                step=_step(db, session, place) if place else None,
            )


def _decided(db: Transaction, session: SessionRow, options: Options) -> Document:
    """A kind that puts a preference to the test takes the session's decision, unless it is given another."""
    place = records.decision_of(session)
    takes_one = _PREFERENCE.issubset(type(options).model_fields)
    if place is None or not takes_one or _PREFERENCE & options.model_fields_set:
        return {}
    step = _step(db, session, place)
    return {"emphasis": step.emphasis, "q": step.q or 1, "weights": step.candidate.weights}


def _step(db: Transaction, session: SessionRow, place: Place) -> StoredStep:
    candidate = find_portfolio(db, session, place).core()
    (row,) = sessions.iterations(db, session.id, 1, place.iteration)
    asked = IterationIn.model_validate(row.request, by_name=True) if row.request else None
    return StoredStep(
        candidate=candidate,
        q=row.result["candidates"][place.candidate]["q"],
        emphasis=row.footprint["emphasis"],
        parent=find_portfolio(db, session, asked.origin).core() if asked else None,
        wish=asked.wish() if asked and asked.marks else None,
        method=asked.method if asked else None,
    )


def _own(user: User, job_id: UUID, row: JobRow | None) -> JobRow:
    """Someone else's job looks the same as one that does not exist."""
    if row is None or row.owner_id != user.id:
        raise NotFoundError(f"You have no job {job_id}. It may have been removed: check your list.")
    return row


def _summary(row: JobRow) -> JobSummary:
    stored = {name: getattr(row, name) for name in JobSummary.model_fields if hasattr(row, name)}
    parts = Parts(total=row.parts, done=row.parts_done, combined=row.parts_combined)
    return JobSummary(**stored | {"parts": parts}, session=row.session_id, dataset=row.context["dataset"])


def _whole(row: JobRow, result: Document | None) -> JobOut:
    return JobOut(
        **row.context | dict(_summary(row)),
        problem=row.inputs["problem"],
        options=row.inputs["options"],
        partial=0 < row.parts_combined < row.parts,
        result=result,
    )
