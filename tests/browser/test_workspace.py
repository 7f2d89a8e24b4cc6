"""The workspace on the demo market."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steering import (
    RISK_FOR_RETURN,
    answer,
    drawn,
    enter,
    figures_shown,
    frontier_share,
    overflow,
    pick,
    small_session,
    step,
    stored_session,
    view,
    without_webgl,
)

PHONE = {"width": 390, "height": 844}


def tab_to(page, target):
    for _ in range(30):
        page.keyboard.press("Tab")
        if target.evaluate("(element) => element.contains(document.activeElement)"):
            return
    pytest.fail(f"Tab never reaches {target}")


def test_the_whole_loop_works_by_keyboard(page, server, violations):
    without_webgl(page)
    tab_to(page, page.get_by_role("button", name="Try the demo market"))
    assert violations(page) == []
    page.keyboard.press("Enter")
    drawn(page)
    expect(page.get_by_text("Simulated", exact=True)).to_be_visible()
    find = page.get_by_role("button", name="Find portfolios")
    expect(find).to_be_disabled()

    tab_to(page, page.get_by_role("radiogroup", name="Mark for Risk"))
    page.keyboard.press("ArrowLeft")
    expect(find).to_have_accessible_description("Now mark something to give in return.")
    for key in ("Tab", "ArrowRight", "Tab", "ArrowRight", "Tab", "ArrowLeft", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".sentence")).to_contain_text("Risk fell")
    assert violations(page) == []

    tab_to(page, page.get_by_role("radiogroup", name="Steps"))
    for key, name in (("ArrowLeft", "Start ·"), ("ArrowRight", "Step 1 ·")):
        page.keyboard.press(key)
        expect(page.locator(".headline")).to_contain_text(name)
    tab_to(page, page.get_by_role("radiogroup", name="Candidates"))
    page.keyboard.press("ArrowDown")
    expect(page.locator(".headline .chip")).not_to_have_text("A")
    letter = page.locator(".headline .chip").text_content()
    tab_to(page, page.get_by_role("button", name="Choose this portfolio"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Your portfolio")).to_be_visible()
    expect(page.get_by_text("Simulated", exact=True)).to_be_visible()
    assert violations(page) == []
    session = stored_session(server, page)
    assert session["decision"] == {"iteration": 1, "candidate": "ABC".index(letter)}
    assert session["iterations"][1]["step"] == 2.5


def test_without_webgl_pairs_stand_in_on_a_dark_phone(open_page, server, violations):
    page = open_page(viewport=PHONE, color_scheme="dark")
    without_webgl(page)
    enter(page, small_session(server))
    expect(page.get_by_role("radiogroup", name="View").locator("label")).to_have_text(
        ["Pairs", "Parallel axes", "Table"]
    )
    expect(page.locator(".cartesianlayer .subplot")).to_have_count(3)
    step(page, RISK_FOR_RETURN, 1)
    expect(page.locator(".sentence")).to_be_in_viewport(ratio=0.99)
    assert overflow(page)[0] == 0
    assert violations(page) == []

    view(page, "Table")
    row = page.get_by_role("table", name="Portfolios on the chart").get_by_role("row", name="A Balanced")
    assert row.get_by_role("cell").all_text_contents() == [
        re.split("[/ ]", text)[0] for text in figures_shown(page)
    ]


def test_two_objectives_draw_a_curve_and_show_identical_candidates_once(page, server):
    session = small_session(server, objectives=["variance", "return"])
    enter(page, session)
    assert frontier_share(page) > 0.003
    expect(page.get_by_role("radio", name="3-D")).to_have_count(0)

    # From the highest return there is, a wish for more cannot be met.
    boldest = {
        "from": {"iteration": 0, "candidate": 0},
        "method": {"name": "bounded", "optimize": "return", "limits": {}},
    }
    answer(server.api.post(f"/sessions/{session['id']}/iterations", json=boldest))
    page.goto(f"/#/sessions/{session['id']}?step=1")
    expect(page.locator(".headline")).to_contain_text("Step 1 ·")
    step(page, RISK_FOR_RETURN, 2)
    message = stored_session(server, page)["iterations"][2]["message"]
    expect(page.locator(".headline .notice")).to_have_text(message)
    expect(page.get_by_role("radiogroup", name="Candidates").get_by_role("radio")).to_have_count(1)


def test_eight_objectives_fit_and_any_three_make_a_surface(page, server, violations):
    objectives = [
        "variance",
        "return",
        "illiquidity",
        "beta",
        "max:dividend_yield",
        "min:pe",
        "max:esg",
        "max:market_cap",
    ]
    session = small_session(server, objectives=objectives, constraints={"max_weight": 0.1})
    enter(page, session)
    expect(page.get_by_role("radio", name="Parallel axes")).to_be_checked()
    step(page, RISK_FOR_RETURN, 1)
    assert overflow(page) == [0, 0]
    for control in [
        *page.locator(".objective").all(),
        *page.locator(".choice").all(),
        page.locator(".choose"),
    ]:
        expect(control).to_be_in_viewport(ratio=0.99)
    assert violations(page) == []
    binding = stored_session(server, page)["iterations"][1]["candidates"]["ABCDEFGH".index(page.url[-1])][
        "portfolio"
    ]["binding"]
    expect(page.locator(".facts")).to_contain_text(binding[0])

    view(page, "3-D")
    with page.expect_request(re.compile(r"among=variance&among=return&among=max%3Aesg$")):
        page.get_by_label("Third axis").select_option(label="ESG score")
    drawn(page)
    assert frontier_share(page) > 0.04
    expect(page.get_by_role("link", name="Change the problem")).to_have_attribute(
        "href", f"#/setup?fork={session['id']}"
    )


def test_a_lost_answer_is_explained_and_pressing_again_takes_one_step(open_page, server):
    page = open_page(refusals=(503,))
    enter(page, small_session(server, objectives=["variance", "return"]))

    def lose_the_answer(route):
        route.fetch()
        route.fulfill(status=503, json={"code": "unavailable", "detail": "Try again in a moment."})

    page.route("**/iterations", lose_the_answer, times=1)
    for objective, mark in RISK_FOR_RETURN.items():
        pick(page, f"Mark for {objective}", mark)
    page.get_by_role("button", name="Find portfolios").click()
    expect(page.get_by_role("alert")).to_have_text("Try again in a moment.")
    step(page, {}, 1)
    assert len(stored_session(server, page)["iterations"]) == 2
    expect(page.get_by_role("alert")).to_have_count(0)

    page.route("**/setup/page.js", lambda route: route.fulfill(status=503))
    page.get_by_role("link", name="New session").click()
    expect(page.get_by_role("alert")).to_contain_text("The server cannot be reached")
