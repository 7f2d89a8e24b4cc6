"""The web application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from steerfolio.api.guard import COOKIE
from steerfolio.api.headers import SafeHeaders
from steerfolio.api.pages import serve_pages
from steerfolio.api.problems import ProblemDocument, answer_errors_with_problems
from steerfolio.api.routes import accounts, datasets, jobs, outcomes, samples, sessions, solving
from steerfolio.services.install import Install

_ROUTERS = (
    datasets.uploads,
    datasets.router,
    samples.router,
    solving.router,
    sessions.router,
    jobs.router,
    *outcomes.ROUTERS,
    accounts.router,
)
_DESCRIPTION = """
Steer a portfolio along its frontier of risk, return, liquidity and more.

Send `Authorization: Bearer TOKEN`, or open this page in a browser that is signed in. Objective values are per
return period, in their natural sign: a return of 1% is 0.01. The examples run on the simulated demo market.
"""


def create_app(install: Install) -> FastAPI:
    app = FastAPIOffline(
        title="Steerfolio",
        version=version("steerfolio"),
        description=_DESCRIPTION,
        # ReDoc loads a logo from its maker's site, and Swagger UI would send the document to a validator.
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
        lifespan=_running_jobs,
    )
    app.state.install = install
    app.add_middleware(SafeHeaders)
    answer_errors_with_problems(app)
    for router in _ROUTERS:
        app.include_router(router, prefix="/api/v1")
    app.include_router(accounts.links)
    app.get("/healthz", tags=["operations"], openapi_extra={"security": []})(health)
    serve_pages(app)
    _complete_openapi(app)
    return app


@asynccontextmanager
async def _running_jobs(app: FastAPI) -> AsyncIterator[None]:
    with app.state.install.jobs.runner.running():
        yield


async def health() -> dict[str, str]:
    """Whether the server is up. Needs no sign-in."""
    return {"status": "ok"}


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
