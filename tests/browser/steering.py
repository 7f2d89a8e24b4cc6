"""Driving the workspace as an investor would, and reading back what it shows."""

import base64
import re

import numpy as np
from playwright.sync_api import expect

RISK_FOR_RETURN = {"Return": "Improve", "Risk": "Give"}

_PIXELS = """async (png) => {
  const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (c) => c.charCodeAt(0))]));
  const context = new OffscreenCanvas(160, 100).getContext("2d");
  context.drawImage(image, 0, 0, 160, 100);
  return [...context.getImageData(0, 0, 160, 100).data];
}"""


def answer(response):
    assert response.is_success, response.text
    return response.json()


def demo_session(server, size=None, **problem):
    demo = next(dataset for dataset in answer(server.api.get("/datasets"))["items"] if dataset["simulated"])
    assets = answer(server.api.get(f"/datasets/{demo['id']}"))["assets"][:size]
    problem = {"dataset": demo["id"], "assets": assets, **problem}
    return answer(server.api.post("/sessions", json={"problem": problem}))


def small_session(server, **problem):
    return demo_session(server, 30, **problem)


def stored_session(server, page):
    return answer(server.api.get(re.search(r"/sessions/[\w-]+", page.url)[0]))


def drawn(page):
    expect(page.locator(".chart-area")).to_have_attribute("aria-busy", "false")


def enter(page, session):
    page.goto(f"/#/sessions/{session['id']}")
    expect(page.get_by_role("heading", level=1)).to_have_text(session["name"])
    drawn(page)


def pick(page, group, choice):
    page.get_by_role("radiogroup", name=group, exact=True).get_by_role("radio", name=choice).check()


def view(page, name):
    pick(page, "View", name)
    drawn(page)


def step(page, marks, number):
    for objective, mark in marks.items():
        pick(page, f"Mark for {objective}", mark)
    page.get_by_role("button", name="Find portfolios").click()
    expect(page.locator(".headline")).to_contain_text(f"Step {number} ·")


def figures_shown(page):
    return page.locator(".gauge .figure").all_text_contents()


def chart_pixels(page):
    """Red, green and blue of a thumbnail of what is on the screen."""
    png = page.screenshot(clip=page.locator(".chart-area").bounding_box())
    return np.array(page.evaluate(_PIXELS, base64.b64encode(png).decode())).reshape(-1, 4)[:, :3].T


def frontier_share(page):
    """How much of the chart has the frontier's teal. Axes, labels and markers have other hues."""
    red, green, blue = chart_pixels(page)
    return np.mean((green - red > 20) & (abs(green - blue) < 20))


def overflow(page):
    """How many pixels the page scrolls by, across and down."""
    return page.evaluate("""() => {
      const { scrollWidth, clientWidth, scrollHeight, clientHeight } = document.documentElement;
      return [scrollWidth - clientWidth, scrollHeight - clientHeight];
    }""")


def without_webgl(page):
    """As in a browser that has none. It also spares a test the compiling of shaders."""
    page.evaluate("""() => {
      const original = HTMLCanvasElement.prototype.getContext;
      HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
        return kind.includes("webgl") ? null : original.call(this, kind, ...rest);
      };
    }""")
