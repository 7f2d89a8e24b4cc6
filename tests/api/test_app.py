import re

import jsonschema
import pytest

from steerfolio import resources
from steerfolio.services.datasets import DEMO
from tests.api.helpers import answer, start


@pytest.fixture(scope="module")
def openapi(api, site):
    return answer(api.get(f"{site}/openapi.json"))


def test_the_page_and_its_modules_are_public_and_revalidated(visitor, site):
    page = visitor.get(f"{site}/")
    assert page.text == (resources.frontend() / "index.html").read_text()
    assert (page.headers["x-frame-options"], page.headers["x-content-type-options"]) == ("DENY", "nosniff")
    module = visitor.get(f"{site}/static/main.js")
    assert module.headers["content-type"].startswith("text/javascript")
    assert module.headers["cache-control"] == "no-cache"
    assert visitor.get(module.url, headers={"If-None-Match": module.headers["etag"]}).status_code == 304


def test_private_answers_are_never_cached(api):
    assert api.get("/sessions").headers["cache-control"] == "no-store"


def test_plotly_is_compressed_and_cacheable(visitor, site):
    address, whole = f"{site}/vendor/plotly.min.js", resources.plotly_bundle().read_bytes()
    packed = visitor.get(address)
    assert packed.content == whole
    assert packed.num_bytes_downloaded < len(whole) / 2
    assert "max-age" in packed.headers["cache-control"]
    assert visitor.get(address, headers={"If-None-Match": packed.headers["etag"]}).status_code == 304
    assert visitor.get(address, headers={"Accept-Encoding": "identity"}).content == whole


def test_the_docs_load_nothing_from_elsewhere(visitor, site):
    page = visitor.get(f"{site}/docs").text
    assert "://" not in page
    assert '"validatorUrl": null' in page
    statuses = [visitor.get(site + path).status_code for path in re.findall(r'(?:src|href)="([^"]+)"', page)]
    assert statuses == [200] * 4


def test_every_example_runs_and_is_answered_as_documented(api, site, openapi):
    session, ran = start(api, {"dataset": str(DEMO)}), 0
    for path, methods in openapi["paths"].items():
        if path.startswith("/api/v1/datasets"):
            continue  # those examples change the demo dataset, or go to the network
        for method, operation in methods.items():
            body = operation.get("requestBody", {}).get("content", {}).get("application/json")
            for example in (body or {}).get("examples", {}).values():
                response = api.request(
                    method, site + path.format(session_id=session["id"]), json=example["value"]
                )
                assert response.is_success, response.text
                conforms(openapi, operation, response)
                if response.status_code == 202:
                    answer(api.delete(f"/jobs/{response.json()['id']}", params={"forget": True}))
                ran += 1
    assert ran >= 10


def test_refusals_are_answered_as_documented(api, visitor, openapi):
    for response in (api.post("/solve", json={}), visitor.post("/solve")):
        conforms(openapi, openapi["paths"]["/api/v1/solve"]["post"], response)
    assert "HTTPValidationError" not in openapi["components"]["schemas"]


def conforms(openapi, operation, response):
    documented = operation["responses"][str(response.status_code)]["content"][
        response.headers["content-type"]
    ]
    jsonschema.Draft202012Validator(documented["schema"] | {"components": openapi["components"]}).validate(
        response.json()
    )
