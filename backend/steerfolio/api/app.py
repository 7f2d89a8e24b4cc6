"""The web application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from steerfolio.api.admission import Admission
from steerfolio.api.guard import COOKIE
from steerfolio.api.headers import SafeHeaders
from steerfolio.api.hosts import KnownHosts
from steerfolio.api.metrics import Metrics
from steerfolio.api.observing import Observing
from steerfolio.api.pages import SWAGGER_FILES, serve_pages
from steerfolio.api.problems import ProblemDocument, answer_errors_with_problems
from steerfolio.api.routes import accounts, datasets, jobs, operations, outcomes, samples, sessions, solving
from steerfolio.api.turns import Turns
from steerfolio.services.install import Install
from steerfolio.services.readiness import Readiness
from steerfolio.settings import Settings

_ROUTERS = (
    datasets.uploads,
    datasets.managing,
    datasets.router,
    samples.router,
    solving.router,
    sessions.router,
    jobs.router,
    *outcomes.ROUTERS,
    *accounts.ROUTERS,
)
_DESCRIPTION = """
Steer a portfolio along its frontier of risk, return, liquidity and more.

Send `Authorization: Bearer TOKEN`, or open this page in a browser that is signed in. Objective values are per
return period, in their natural sign: a return of 1% is 0.01. The examples run on the simulated demo market.
"""


def create_app(install: Install, settings: Settings) -> FastAPI:
    app = FastAPIOffline(
        title="Steerfolio",
        version=version("steerfolio"),
        description=_DESCRIPTION,
        # Only Swagger UI's files are wanted. `pages` serves its page, with a policy for its inline script.
        docs_url=None,
        redoc_url=None,
        static_url=SWAGGER_FILES,
        generate_unique_id_function=lambda route: route.name,
        lifespan=_running_jobs,
    )
    app.state.install, app.state.settings = install, settings
    app.state.readiness = Readiness(install.database)
    _add_middleware(app, settings)
    answer_errors_with_problems(app)
    for router in _ROUTERS:
        app.include_router(router, prefix="/api/v1")
    for router in (accounts.links, *operations.ROUTERS):
        app.include_router(router)
    serve_pages(app)
    _complete_openapi(app)
    return app


def _add_middleware(app: FastAPI, settings: Settings) -> None:
    """From the inside out."""
    turns = Turns()
    app.state.metrics = Metrics(turns)
    app.add_middleware(Admission, settings, turns)
    app.add_middleware(KnownHosts, settings.allowed_hosts)
    app.add_middleware(Observing, app.state.metrics)
    app.add_middleware(SafeHeaders)


@asynccontextmanager
async def _running_jobs(app: FastAPI) -> AsyncIterator[None]:
    with app.state.install.jobs.runner.running():
        yield


def _complete_openapi(app: FastAPI) -> None:
    """Add what the framework cannot see: the guard's two ways in, and the shape of a refusal."""
    generate = app.openapi

    def document() -> dict[str, Any]:
        whole = generate()
        whole["security"] = [{"bearer": []}, {"cookie": []}]
        whole["components"]["securitySchemes"] = {
            "bearer": {"type": "http", "scheme": "bearer"},
            "cookie": {"type": "apiKey", "in": "cookie", "name": COOKIE},
        }
        whole["components"]["schemas"]["ProblemDocument"] = ProblemDocument.model_json_schema(
            mode="serialization"
        )
        return whole

    app.openapi = document  # type: ignore[method-assign]
