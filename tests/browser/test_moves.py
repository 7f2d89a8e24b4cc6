"""The ways to steer other than marks."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steering import (
    RISK_FOR_RETURN,
    chart_pixels,
    drawn,
    enter,
    figures_shown,
    overflow,
    pick,
    small_session,
    step,
    stored_session,
    without_webgl,
)


def steer_by(page, way):
    pick(page, "Way to steer", way)
    drawn(page)


def arrived(page, number):
    expect(page.locator(".headline")).to_contain_text(f"Step {number} ·")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def spot(locator, across, down=0.5):
    box = locator.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def percents(page):
    """Risk and return, as the bars show them."""
    return [float(text.split("%")[0]) for text in figures_shown(page)[:2]]


def portfolios(session):
    return [iteration["candidates"][0]["portfolio"] for iteration in session["iterations"]]


def test_marks_drags_a_click_and_beating_share_one_history(page, server, violations):
    session = small_session(server)
    ranges = [
        abs(session["ideal_figures"][id] - session["nadir_figures"][id]) for id in ("variance", "return")
    ]
    enter(page, session)
    step(page, RISK_FOR_RETURN, 1)
    expect(page.get_by_role("group", name="Trade-offs")).to_contain_text("One more point of return costs")

    # A turn of the surface that begins on it is no click.
    surface = spot(page.locator(".chart-area"), 0.52, 0.42)
    page.mouse.move(*surface)
    expect(page.locator(".hovertext")).to_contain_text("On the frontier")
    page.mouse.down()
    page.mouse.move(surface[0] + 12, surface[1])
    page.mouse.up()
    page.mouse.click(*surface)
    arrived(page, 2)

    pick(page, "View", "Table")  # Software WebGL is too dear to draw each frame of a drag.
    steer_by(page, "Drag")
    page.get_by_label("Lock Liquidity").check()
    handle, before = page.get_by_role("slider", name="Drag Return"), percents(page)
    page.mouse.move(*spot(handle, 0.3))
    page.mouse.down()
    expect(page.locator(".reason")).to_contain_text(re.compile("A preview|It stops"))
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.mouse.move(*spot(handle, 0.45), steps=8)
    preview = percents(page)
    assert (requests, preview[0] != before[0]) == ([], True)
    page.mouse.up()
    arrived(page, 3)
    for shown, exact, size in zip(preview, percents(page), ranges, strict=True):
        assert shown == pytest.approx(exact, abs=0.01 * size + 0.1)  # Both are rounded to 0.1.

    before = percents(page)
    for key in ["ArrowLeft", "Escape", *["ArrowRight"] * 5]:
        handle.press(key)
    expect(page.locator(".reason")).to_contain_text("A preview. Enter solves")
    assert violations(page) == []
    handle.press("Enter")
    arrived(page, 4)
    assert percents(page)[1] - before[1] == pytest.approx(0.05 * ranges[1], abs=0.2)

    steer_by(page, "Beat")
    press(page, "Beat my portfolio")
    arrived(page, 5)
    expect(page.locator(".gains .better")).to_have_count(3)
    pick(page, "View", "Pairs")
    drawn(page)
    red, _, blue = chart_pixels(page)
    assert (red - blue > 40).mean() > 0.01
    assert overflow(page) == [0, 0]

    stored = stored_session(server, page)
    methods = [iteration["method"] for iteration in stored["iterations"][2:]]
    assert [method["name"] for method in methods] == ["go_to", "drag", "drag", "utility"]
    assert [iteration["parent"] for iteration in stored["iterations"]] == [None, 0, 1, 2, 3, 4]
    assert portfolios(stored)[2]["values"] == pytest.approx(methods[0]["point"], rel=0.01)
    assert methods[1]["locked"] == ["illiquidity"]


def test_levels_wishes_concessions_and_the_shortlist_on_a_dark_phone(open_page, server, violations):
    page = open_page(viewport={"width": 390, "height": 844}, color_scheme="dark")
    without_webgl(page)
    enter(page, small_session(server, objectives=["variance", "return"]))
    wanted = round(percents(page)[1] + 1, 1)
    page.get_by_label("Levels").check()
    pick(page, "Mark for Return", "Improve")
    page.get_by_label("Level for Return").fill(f"{wanted}%")
    step(page, {"Risk": "Give"}, 1)
    assert percents(page)[1] == wanted

    steer_by(page, "Aim")
    page.get_by_label("Wish for Risk", exact=True).fill("-3")
    press(page, "Find the nearest portfolio")
    expect(page.get_by_role("alert")).to_contain_text("Type a number above 0")
    page.get_by_role("slider", name="Drag the wish for Risk").press("End")
    press(page, "Find the nearest portfolio")
    expect(page.locator(".headline .notice")).to_contain_text("falls short on risk and return")
    press(page, "Shortlist")
    page.get_by_label("Name").fill("<i>Calm</i>")
    press(page, "Save")
    expect(page.get_by_label("Name", exact=True)).to_be_hidden()

    steer_by(page, "Concede")
    drawn(page)
    page.locator(".chart-area").click(position={"x": 200, "y": 110})
    expect(page.get_by_label("Base Risk")).not_to_be_empty()
    expect(page.locator(".outcome")).to_have_attribute("aria-busy", "false")
    expect(page.locator(".plot:visible .js-fill[d*='L']")).to_have_count(1)  # the box
    assert violations(page) == []
    spans = [re.findall(r"[\d.]+", text) for text in page.locator(".outcome .reading").all_text_contents()]
    press(page, "Find the portfolio")
    arrived(page, 3)
    figures = portfolios(stored_session(server, page))[3]["figures"]
    for (low, high), id in zip(spans, ("variance", "return"), strict=True):
        assert float(low) <= figures[id] <= float(high)

    steer_by(page, "Drag")
    page.get_by_text("Between two candidates").click()
    page.get_by_label("This portfolio and").select_option(label="Step 2 A: <i>Calm</i>")
    press(page, "Look between")
    expect(page.locator(".choice .name b")).to_have_text([f"{share}% of the way" for share in (25, 50, 75)])
    press(page, "Shortlist")
    press(page, "Save")
    press(page, "Compare shortlist (2)")
    expect(page.get_by_role("dialog").get_by_role("columnheader")).to_have_text(
        ["Portfolio", "<i>Calm</i>", "Step 4 A"]
    )
    assert (overflow(page)[0], violations(page)) == (0, [])
    press(page, "Remove Step 4 A")
    press(page, "Open <i>Calm</i>")
    arrived(page, 2)
    assert [entry["name"] for entry in stored_session(server, page)["shortlist"]] == ["<i>Calm</i>"]


def test_under_a_limit_on_holdings_the_frontier_is_points_and_an_exact_solve_is_offered(page, server):
    session = small_session(server, objectives=["variance", "return"], constraints={"max_assets": 2})
    without_webgl(page)
    enter(page, session)
    modes = page.locator(".plot:visible").evaluate("(plot) => plot.data.filter(({x}) => x.length > 10)")
    assert [trace["mode"] for trace in modes] == ["markers"]
    studies = f"#/studies?session={session['id']}"
    expect(page.locator(".title-bar").get_by_role("link", name="Studies")).to_have_attribute("href", studies)
    expect(page.get_by_role("link", name="Solve exactly")).to_have_attribute(
        "href", f"{studies}&kind=exact&iteration=0&candidate=0"
    )
    page.locator(".plot:visible .point").nth(3).click(force=True)
    arrived(page, 1)
