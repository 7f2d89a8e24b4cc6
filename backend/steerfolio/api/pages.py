"""The browser app and the chart library that it loads."""

import gzip
import mimetypes
from functools import cache
from importlib.metadata import version

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from steerfolio import resources

_router = APIRouter(include_in_schema=False)


def serve_pages(app: FastAPI) -> None:
    # Windows may map .js to text/plain, and browsers refuse such a module.
    mimetypes.add_type("text/javascript", ".js")
    app.include_router(_router)
    app.mount("/static", StaticFiles(directory=resources.frontend()))


@_router.api_route("/", methods=["GET", "HEAD"])
async def _index() -> Response:
    return FileResponse(resources.frontend() / "index.html")


@_router.get("/vendor/plotly.min.js")
def _plotly(request: Request) -> Response:
    headers = {"ETag": _plotly_tag(), "Cache-Control": "public, max-age=86400", "Vary": "Accept-Encoding"}
    if _plotly_tag() in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(_packed_plotly(), 200, headers | {"Content-Encoding": "gzip"}, "text/javascript")
    return FileResponse(resources.plotly_bundle(), headers=headers)


@cache
def _plotly_tag() -> str:
    return f'W/"plotly-{version("plotly")}"'


@cache
def _packed_plotly() -> bytes:
    return gzip.compress(resources.plotly_bundle().read_bytes(), compresslevel=4)
