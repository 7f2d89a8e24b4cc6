"""Between the core's results, the stored documents and the answers.

Figures, sentences and binding limits are stored with the numbers, so that history reads the same for ever.
"""

from collections.abc import Mapping, Sequence

from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.methods.steering import Step, distinct
from steerfolio.model.display import tell
from steerfolio.model.model import Model
from steerfolio.services.datasets import summary_of
from steerfolio.services.schemas.accounts import Owner
from steerfolio.services.schemas.portfolios import Point, PortfolioOut, figures
from steerfolio.services.schemas.problems import ProblemIn
from steerfolio.services.schemas.sessions import (
    CandidateOut,
    Context,
    IterationIn,
    IterationOut,
    ObjectiveOut,
    Place,
    Scale,
    SessionOut,
    SessionSummary,
    ShortlistedOut,
    Window,
)
from steerfolio.store.tables import IterationRow, SessionRow


def scale_of(landscape: Landscape) -> Scale:
    model = landscape.model
    shown = [name for name in ObjectiveOut.model_fields if name != "id"]
    return Scale(
        objectives=[
            ObjectiveOut(id=objective, **{name: getattr(model.displays[objective], name) for name in shown})
            for objective in model.ids
        ],
        ideal=landscape.ideal,
        nadir=landscape.nadir,
        ideal_figures=figures(model, landscape.ideal),
        nadir_figures=figures(model, landscape.nadir),
    )


def context_of(model: Model) -> Context:
    window = model.window
    return Context(
        window=None if window is None else Window(start=window[0], end=window[1], returns=window[2]),
        notices=list(model.notices),
        equal_weight=_point(model, model.equal_weights()),
        holdings=_point(model, model.problem.holdings or {}),
    )


def _point(model: Model, weights: Mapping[str, float]) -> Point | None:
    """The invested part alone, because the portfolios that it is compared with hold no cash."""
    invested = sum(weights.values())
    if invested <= 0:
        return None
    values = model.values_of({asset: weight / invested for asset, weight in weights.items() if weight})
    return None if values is None else Point.at(model, values)


def iteration_row(
    landscape: Landscape, step: Step, request: IterationIn | None = None, current: Portfolio | None = None
) -> IterationRow:
    model = landscape.model
    firsts = distinct(landscape, step.candidates)
    candidates = [
        CandidateOut(
            q=candidate.q,
            portfolio=PortfolioOut.of(model, candidate.portfolio),
            sentence=tell(model.displays, current.values, candidate.portfolio.values) if current else None,
            same_as=None if firsts[index] == index else firsts[index],
        ).model_dump()
        for index, candidate in enumerate(step.candidates)
    ]
    return IterationRow(
        parent=request.origin.iteration if request else None,
        request=request.model_dump() if request else {},
        footprint={"marks": request and request.marks, "emphasis": step.emphasis, "steps": step.steps},
        result={
            "weights": step.weights,
            "reference": step.reference,
            "candidates": candidates,
            "message": step.message,
        },
    )


def iteration_out(row: IterationRow) -> IterationOut:
    return IterationOut(
        **row.request, **row.result, number=row.number, parent=row.parent, created_at=row.created_at
    )


def session_summary(row: SessionRow) -> SessionSummary:
    return SessionSummary(
        id=row.id,
        name=row.name,
        owner=Owner.model_validate(row.owner),
        created_at=row.created_at,
        updated_at=row.updated_at,
        forked_from=row.forked_from,
        dataset=summary_of(row.dataset),
        objectives=row.scale["objectives"],
        iteration_count=row.iteration_count,
        decision=decision_of(row),
    )


def session_out(row: SessionRow, iterations: Sequence[IterationRow]) -> SessionOut:
    return SessionOut(
        **dict(session_summary(row)) | row.scale | row.context,
        problem=ProblemIn.model_validate(row.problem),
        solver=row.solver,
        assets=row.dataset.detail["labels"],
        iterations=[iteration_out(iteration) for iteration in iterations],
        shortlist=shortlist_of(row),
    )


def decision_of(row: SessionRow) -> Place | None:
    return Place.model_validate(row.decisions[-1], from_attributes=True) if row.decisions else None


def shortlist_of(row: SessionRow) -> list[ShortlistedOut]:
    return [ShortlistedOut.model_validate(entry) for entry in row.shortlist]
