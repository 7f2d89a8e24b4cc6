"""The browser app, the chart library that it loads, and the API's own page."""

import gzip
import mimetypes
import re
from functools import cache
from importlib.metadata import version

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import FileResponse, HTMLResponse
from fastapi.staticfiles import StaticFiles

from steerfolio import resources
from steerfolio.api.headers import POLICY_HEADER, content_policy

SWAGGER_FILES = "/static-offline-docs"
_SWAGGER_OPTIONS = {
    "validatorUrl": None,  # It would send the document to another site.
    "deepLinking": False,  # It puts links inside buttons, where screen readers lose them.
    "syntaxHighlight": False,  # Its colours are too faint.
}
_LABELS = b'<script type="module" src="/static/reference/labels.js"></script>'

_router = APIRouter(include_in_schema=False)


def serve_pages(app: FastAPI) -> None:
    # Windows may map .js to text/plain, and browsers refuse such a module.
    mimetypes.add_type("text/javascript", ".js")
    app.include_router(_router)
    app.mount("/static", StaticFiles(directory=resources.frontend()))


@_router.api_route("/", methods=["GET", "HEAD"])
async def _index() -> Response:
    return FileResponse(resources.frontend() / "index.html")


@_router.get("/docs")
async def _docs() -> Response:
    page = get_swagger_ui_html(
        openapi_url="/openapi.json",
        title="Steerfolio API",
        swagger_js_url=f"{SWAGGER_FILES}/swagger-ui-bundle.js",
        swagger_css_url="/static/reference/reference.css",
        swagger_favicon_url="/static/logo.svg",
        swagger_ui_parameters=_SWAGGER_OPTIONS,
    )
    html = bytes(page.body).replace(b"<html>", b'<html lang="en">').replace(b"</head>", _LABELS + b"</head>")
    policy = content_policy(*re.findall(rb"<script>(.*?)</script>", html, re.DOTALL))
    return HTMLResponse(html, headers={POLICY_HEADER: policy})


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
