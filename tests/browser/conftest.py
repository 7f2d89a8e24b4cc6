"""A real server and a real Chromium. Any error in the browser's console fails the test."""

import shutil
from contextlib import ExitStack, contextmanager

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.server import serving

# Only WebGL goes through the emulated GPU: painting whole pages there is far slower than without one.
SOFTWARE_WEBGL = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",
    "--disable-gpu-rasterization",
]
DESKTOP = {"width": 1440, "height": 900}
PATIENCE_MS = 90_000  # On a busy machine, compiling shaders in software can take half a minute.

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as running:
        yield running


# Playwright holds an event loop while it runs, which must be gone before other modules start their own.
@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not path:
        pytest.skip("put chromium on PATH to run the browser tests")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=SOFTWARE_WEBGL)


@contextmanager
def watched_page(browser, refusals, options):
    errors = []
    with browser.new_context(**options) as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error.stack or error.message))
        page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
        yield page
    assert [error for error in errors if not any(f"status of {code}" in error for code in refusals)] == []


@pytest.fixture
def open_page(browser, server):
    """Opens a page in a fresh profile. Chromium logs every 4xx, so name those the test provokes."""
    with ExitStack() as pages:

        def opened(*, signed_in=True, refusals=(), **options):
            options = {"base_url": server.url, "viewport": DESKTOP, **options}
            page = pages.enter_context(watched_page(browser, refusals, options))
            page.goto(server.link if signed_in else "/")
            return page

        yield opened


@pytest.fixture
def page(open_page):
    """The start page, signed in as the admin."""
    return open_page()


@pytest.fixture(scope="session")
def violations():
    """Lists the serious and critical accessibility faults that axe finds on a page."""

    def found(page):
        return [
            (violation["id"], node["html"], node["failureSummary"])
            for violation in Axe().run(page).response["violations"]
            if violation["impact"] in ("serious", "critical")
            for node in violation["nodes"]
        ]

    return found
