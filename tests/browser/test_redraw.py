"""A step redraws only what it changes, however long the session."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.steering import (
    RISK_FOR_RETURN,
    answer,
    chart_pixels,
    enter,
    frontier_share,
    pick,
    small_session,
    step,
    view,
    without_webgl,
)

COUNT_WORK = """(plot) => {
  window.work = { figures: 0, uploads: 0, paints: 0 };
  plot.on("plotly_afterplot", () => work.figures++);
  const calls = { bufferData: "uploads", bufferSubData: "uploads", drawArrays: "paints" };
  for (const [name, kind] of Object.entries(calls)) {
    const original = WebGLRenderingContext.prototype[name];
    WebGLRenderingContext.prototype[name] = function (...rest) {
      work[kind]++;
      return original.apply(this, rest);
    };
  }
}"""
COUNT_NEW_ELEMENTS = """() => {
  window.made = 0;
  for (const name of ["createElement", "createElementNS"])
    document[name] = (...rest) => (made++, Document.prototype[name].apply(document, rest));
}"""
UNTIL_STILL = """async () => {
  const state = () => JSON.stringify([window.work, window.made]);
  for (let [last, frames] = [state(), 0]; frames < 5; last = state()) {
    await new Promise(requestAnimationFrame);
    frames = state() === last ? frames + 1 : 0;
  }
}"""


def work_done(page):
    """Since it was last asked."""
    page.evaluate(UNTIL_STILL)
    return page.evaluate("() => [work, (work = { figures: 0, uploads: 0, paints: 0 })][0]")


def centre(locator):
    x, y, width, height = locator.evaluate("""(element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return [x, y, width, height];
    }""")
    return x + width / 2, y + height / 2


def current_dot(page):
    return centre(page.locator(".overlay .letter.current circle").first)


def arrived(page, number):
    expect(page.locator(".headline")).to_contain_text(f"Step {number} ·")
    page.evaluate(UNTIL_STILL)


def test_a_step_leaves_the_surface_and_the_camera_alone(page, server):
    assert "unsafe-eval" not in page.reload().headers["content-security-policy"]
    enter(page, small_session(server))
    assert frontier_share(page) > 0.04
    page.locator(".plot:visible").evaluate(COUNT_WORK)
    home, start_at_home = chart_pixels(page), current_dot(page)
    box = page.locator(".chart-area").bounding_box()
    page.mouse.move(box["x"] + 40, box["y"] + 40)
    page.mouse.down()
    page.mouse.move(box["x"] + 100, box["y"] + 60, steps=2)
    page.mouse.up()
    page.get_by_role("heading", level=1).hover()
    assert work_done(page)["paints"] > 0
    turned, start = chart_pixels(page), current_dot(page)
    requests = []
    page.on("request", lambda request: requests.append(request.url))

    step(page, RISK_FOR_RETURN, 1)
    assert work_done(page) == {"figures": 0, "uploads": 0, "paints": 0}
    assert current_dot(page) != pytest.approx(start, abs=5)
    after = chart_pixels(page)
    assert np.abs(after - turned).mean() < np.abs(after - home).mean() / 3
    assert [re.split("[/?]", url)[7] for url in requests if "/api/" in url] == ["iterations", "trade-offs"]

    # A letter leads to its candidate, and a dot of the path to its step.
    other = page.locator(".overlay .letter:not(.current) text").first
    letter = other.text_content()
    page.mouse.click(*centre(other))
    expect(page.locator(".headline .chip")).to_have_text(letter)
    page.mouse.move(*start)
    expect(page.locator(".overlay .tooltip")).to_contain_text("Start A")
    page.mouse.click(*start)
    expect(page.locator(".headline")).to_contain_text("Start ·")

    # This step brings shading, and a line of text that takes some of the chart's height.
    pick(page, "Way to steer", "Beat")
    page.get_by_role("button", name="Beat my portfolio").click()
    arrived(page, 2)
    assert page.locator(".chart-area").bounding_box()["height"] < box["height"]
    pick(page, "Way to steer", "Marks")
    pick(page, "Steps", re.compile("^Start "))

    # Plotly's label points at a vertex. After a step to that vertex, our dot must be in the same place.
    page.set_viewport_size({"width": 1440, "height": 850})
    page.evaluate(UNTIL_STILL)
    x, y = current_dot(page)
    page.mouse.move(x - 10, y + 22)
    expect(page.locator(".hovertext")).to_contain_text("On the frontier")
    vertex = page.locator(".hovertext").evaluate(
        "(label) => [label.getScreenCTM().e, label.getScreenCTM().f]"
    )
    page.mouse.click(x - 10, y + 22)
    arrived(page, 3)
    assert current_dot(page) == pytest.approx(vertex, abs=1.5)
    assert work_done(page)["figures"] == 0

    pick(page, "Steps", re.compile("^Start "))
    expect(page.locator(".hovertext")).to_be_hidden()
    page.set_viewport_size({"width": 1440, "height": 900})
    page.get_by_role("button", name="Reset view").click()
    assert min(work_done(page).values()) > 0
    assert current_dot(page) == pytest.approx(start_at_home, abs=1)
    pick(page, "Steps", re.compile("^Step 2 "))
    arrived(page, 2)
    red, _, blue = chart_pixels(page)
    assert (red - blue > 40).mean() > 0.005


def test_the_overlay_lies_on_plotlys_flat_axes(page, server):
    """Holdings that are the starting portfolio are drawn by Plotly, and the portfolio by the overlay."""
    weights = small_session(server)["iterations"][0]["candidates"][0]["portfolio"]["weights"]
    without_webgl(page)
    enter(page, small_session(server, holdings=weights))
    discs = page.locator(".overlay .letter.current circle").all()
    for subplot, disc in zip(page.locator(".cartesianlayer .subplot").all(), discs, strict=True):
        assert centre(disc) == pytest.approx(centre(subplot.locator(".point").last), abs=0.5)

    view(page, "Parallel axes")
    points = np.array([centre(point) for point in page.locator(".trace").last.locator(".point").all()])
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    assert centre(page.locator(".overlay .strand.current .dots")) == pytest.approx(middle, abs=0.5)
    page.locator(".plot:visible").evaluate(COUNT_WORK)
    step(page, RISK_FOR_RETURN, 1)
    assert work_done(page)["figures"] == 0

    # A wish far off the frontier does widen the axes.
    pick(page, "Way to steer", "Aim")
    page.get_by_label("Wish for Return", exact=True).fill("500")
    expect(page.locator(".plot:visible")).to_contain_text("best 500")


def long_session(server, file, steps):
    """One step over and over, imported, as solving so many would be slow."""
    first, later = file["iterations"]
    chain = [
        later | {"request": later["request"] | {"from": {"iteration": number, "candidate": 0}}}
        for number in range(steps)
    ]
    long = file | {"name": f"{steps} steps", "iterations": [first, *chain]}
    return answer(server.api.post("/sessions/import", json=long))["session"]


def test_a_step_costs_the_page_no_more_after_a_thousand(page, server, violations):
    session = small_session(server)
    marks = {"variance": "improve", "return": "impair", "illiquidity": "keep"}
    wish = {"from": {"iteration": 0, "candidate": 0}, "marks": marks}
    answer(server.api.post(f"/sessions/{session['id']}/iterations", json=wish))
    file = answer(server.api.get(f"/sessions/{session['id']}/export"))
    without_webgl(page)
    costs = []
    for steps in (48, 998):
        enter(page, long_session(server, file, steps))
        for way in ("Drag", "Marks"):  # A way that was opened once follows every later step.
            pick(page, "Way to steer", way)
        page.evaluate(COUNT_NEW_ELEMENTS)
        step(page, RISK_FOR_RETURN, steps + 1)
        page.evaluate(UNTIL_STILL)
        page_size = "document.querySelectorAll('main *').length"
        costs.append(page.evaluate(f"[made, {page_size}, document.querySelector('main').innerHTML.length]"))
    assert costs[1] == pytest.approx(costs[0], rel=0.1)
    expect(page.get_by_role("list", name="Legend")).to_contain_text("Last 30 steps")

    steps = page.get_by_role("radiogroup", name="Steps")
    steps.get_by_role("radio", checked=True).focus()
    keys = [("ArrowRight", 0), ("ArrowLeft", 999), *(("ArrowLeft", 998 - back) for back in range(9))]
    for key, number in keys:
        page.keyboard.press(key)
        expect(page).to_have_url(re.compile(f"step={number}&"))
        current = steps.get_by_role("radio", checked=True)
        expect(current).to_have_attribute("aria-posinset", str(number + 1))
        expect(current).to_be_focused()
        expect(current).to_be_in_viewport(ratio=0.9)
    assert violations(page) == []

    page.locator(".timeline").evaluate("(timeline) => (timeline.scrollLeft = timeline.scrollWidth / 2)")
    pick(page, "Steps", re.compile("^Step 502 "))
    arrived(page, 502)
    pick(page, "Show history as", "Table")
    rows = page.get_by_role("table", name="History").get_by_role("rowheader")
    expect(rows).to_have_text([f"Step {number} A" for number in range(500, 525)])
    page.get_by_label("Steps listed").select_option(label="Steps 975–999")
    page.get_by_role("link", name="Step 980 A").click()
    arrived(page, 980)
