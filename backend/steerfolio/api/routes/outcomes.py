"""From a decision to orders, files and the next quarter."""

from typing import Annotated
from uuid import UUID

from fastapi import Body, File, Query, Request, Response, UploadFile
from fastapi.openapi.models import Example
from pydantic import Field, Json

from steerfolio.api.bodies import limited
from steerfolio.api.downloads import documented, download
from steerfolio.api.guard import CurrentUser, GuardedRoute, Services, guarded_router
from steerfolio.api.problems import refusals
from steerfolio.market.options import Upload
from steerfolio.services import decisions, trading, transfers
from steerfolio.services.datasets import DEMO
from steerfolio.services.exports import MEDIA_TYPES, Format
from steerfolio.services.install import Install
from steerfolio.services.report import report
from steerfolio.services.schemas.base import In
from steerfolio.services.schemas.outcomes import (
    AccountIn,
    CarryIn,
    ChangesOut,
    HoldingsOptionsIn,
    HoldingsOut,
    TradesIn,
    TradesOut,
    TradesQuery,
)
from steerfolio.services.schemas.sessions import PlaceQuery, SessionOut
from steerfolio.services.schemas.transfers import ImportOut, ImportQuery, SessionFile
from steerfolio.settings import MEGABYTE

_SESSION_MEGABYTES = 32  # 1,000 iterations of eight candidates with 100 holdings each
_TRADES = Example(
    summary="From cash, with costs",
    value={"dataset": str(DEMO), "weights": {"BALME": 0.6, "BAPLI": 0.4}, "cash": 10_000, "cost_rate": 0.001},
)


class _ImportRoute(GuardedRoute):
    async def admit(self, request: Request, install: Install) -> Request:
        refusal = f"The file is over {_SESSION_MEGABYTES} MB, which no exported session is. Check the file."
        return limited(request, _SESSION_MEGABYTES * MEGABYTE, refusal)


accounts = guarded_router("", "deciding")
sessions = guarded_router("/sessions/{session_id}", "deciding")
imports = guarded_router("/sessions", "deciding", _ImportRoute)
ROUTERS = (accounts, sessions, imports)

_XLSX, _HTML = documented(MEDIA_TYPES["xlsx"]), documented("text/html") | refusals(409)


class HoldingsForm(In):
    dataset: UUID
    file: UploadFile
    options: Json[HoldingsOptionsIn] | None = Field(None, description="How to read the file, as JSON.")


def _spreadsheet(format: Format, name: str, content: bytes) -> Response:
    return download(f"{name}.{format}", content, MEDIA_TYPES[format])


def _page(name: str, content: bytes) -> Response:
    return download(f"{name}.html", content, "text/html")


@accounts.post("/holdings")
def read_holdings(form: Annotated[HoldingsForm, File()], services: Services) -> HoldingsOut:
    """Read a broker's file, or lines such as `AAPL 10`, against a dataset. Nothing is stored."""
    file = Upload(form.file.filename or "holdings", form.file.file.read())
    return trading.holdings(services, form.dataset, file, form.options)


@accounts.post("/trades", response_model=TradesOut, responses=documented(*MEDIA_TYPES.values()))
def plan_trades(
    request: Annotated[TradesIn, Body(openapi_examples={"From cash": _TRADES})],
    query: Annotated[TradesQuery, Query()],
    services: Services,
) -> TradesOut | Response:
    """The orders that bring an account closest to some weights. Nothing is stored, or sent to a broker."""
    if query.format == "json":
        return trading.trades(services, request)
    return _spreadsheet(query.format, *trading.orders_file(services, request, query.format))


@sessions.get("/weights.xlsx", response_class=Response, responses=_XLSX | refusals(409))
def get_weights_xlsx(
    session_id: UUID, query: Annotated[PlaceQuery, Query()], services: Services, user: CurrentUser
) -> Response:
    """The weights of the decision, or of any candidate, for Excel."""
    return _spreadsheet("xlsx", *decisions.weights_xlsx(services, user, session_id, query.place()))


@sessions.get("/frontier.csv", response_class=Response, responses=documented("text/csv"))
def get_frontier_csv(session_id: UUID, services: Services, user: CurrentUser) -> Response:
    """The frontier, with each portfolio's values and weights."""
    return _spreadsheet("csv", *decisions.frontier_file(services, user, session_id, "csv"))


@sessions.get("/frontier.xlsx", response_class=Response, responses=_XLSX)
def get_frontier_xlsx(session_id: UUID, services: Services, user: CurrentUser) -> Response:
    """The same for Excel."""
    return _spreadsheet("xlsx", *decisions.frontier_file(services, user, session_id, "xlsx"))


@sessions.get("/report.html", response_class=Response, responses=_HTML)
def get_report(session_id: UUID, services: Services, user: CurrentUser) -> Response:
    """The decision as a page to keep and print, with its latest backtest and resampling."""
    return _page(*report(services, user, session_id, None))


@sessions.post("/report.html", response_class=Response, responses=_HTML)
def report_with_orders(
    session_id: UUID, account: AccountIn, services: Services, user: CurrentUser
) -> Response:
    """The same, with the orders for an account."""
    return _page(*report(services, user, session_id, account))


@sessions.post("/carry", status_code=201, responses=refusals(409))
def carry_on(session_id: UUID, request: CarryIn, services: Services, user: CurrentUser) -> SessionOut:
    """Apply the problem and the decision's preferences to a newer dataset or holdings, as a new session."""
    return decisions.carry_on(services, user, session_id, request)


@sessions.get("/changes", responses=refusals(409))
def get_changes(session_id: UUID, services: Services, user: CurrentUser) -> ChangesOut:
    """How the decision differs from that of the session which this one came from."""
    return decisions.changes(services, user, session_id)


@sessions.get("/export")
def export_session(session_id: UUID, services: Services, user: CurrentUser) -> SessionFile:
    """The whole session, with its dataset's fingerprint, for another install to import."""
    return transfers.exported(services, user, session_id)


@imports.post("/import", status_code=201, responses=refusals(409))
def import_session(
    file: SessionFile, query: Annotated[ImportQuery, Query()], services: Services, user: CurrentUser
) -> ImportOut:
    """Find the dataset with the file's fingerprint, check every portfolio on it, and store the session."""
    return transfers.imported(services, user, file, dry_run=query.dry_run)
