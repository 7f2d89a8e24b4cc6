import re

import pytest
from playwright.sync_api import expect

from tests.browser.steering import answer, demo_session, pick, stored_session, without_webgl


def begin(page, session, kind, **fields):
    page.goto(f"/#/studies?session={session['id']}")
    pick(page, "Kind of study", kind)
    submit(page, **fields)


def submit(page, **fields):
    for label, value in fields.items():
        page.get_by_label(label, exact=True).fill(str(value))
    page.get_by_role("button", name="Start", exact=True).click()


def ended(page, server, state="Done"):
    expect(page.locator("h1 + span")).to_have_text(state)
    return answer(server.api.get(f"/jobs/{page.url.rpartition('/')[2]}"))["result"]


def cells(page, table):
    rows = page.get_by_role("table", name=table, exact=True).locator("tbody tr")
    return [re.split(r"\s*\t\s*", row.strip()) for row in rows.all_inner_texts()]


def test_the_form_names_the_session_that_it_studies(page, server):
    own, shared = demo_session(server, 3), demo_session(server, 4)
    page.route("**/api/v1/sessions?*", lambda route: route.fulfill(json={"items": [own], "total": 1}))
    page.goto(f"/#/studies?session={shared['id']}")
    expect(page.get_by_label("The problem of the session")).to_have_value(shared["id"])


def test_an_analyst_runs_each_study_and_steers_from_one(open_page, server, violations):
    page, session = open_page(refusals=(422,)), demo_session(server, 5)
    without_webgl(page)

    begin(page, session, "Posterior", Particles=128, Groups=2)
    result = ended(page, server)
    assert [row[1] for row in cells(page, "Weights of the objectives")] == [
        f"{weight['mean']:.1%}" for weight in result["alpha"].values()
    ]
    expect(page.get_by_text(result["explanation"][0])).to_be_visible()
    expect(page.locator(".scatterlayer .trace")).to_have_count(3)
    assert violations(page) == []

    page.goto(f"/#/studies?session={session['id']}&kind=exact&iteration=0&candidate=2")
    expect(page.get_by_label("Portfolio", exact=True)).to_be_visible()
    submit(page)
    assert ended(page, server)["searched"] == session["iterations"][0]["candidates"][2]["portfolio"]
    expect(page.get_by_text("It is proven the best.")).to_be_visible()

    begin(page, session, "Frontier", Portfolios=6)
    chosen = ended(page, server)["portfolios"][1]
    page.get_by_text("As a table", exact=True).click()
    page.get_by_role("button", name="Portfolio 2").click()
    assert violations(page) == []
    page.get_by_role("button", name="Start steering from here").click()
    expect(page).to_have_url(re.compile(rf"/sessions/{session['id']}\?step=1"))
    steered = stored_session(server, page)["iterations"][1]["candidates"][0]["portfolio"]
    assert steered["weights"] == pytest.approx(chosen["weights"], abs=1e-9)

    begin(page, session, "Comparison", Runs=101)
    expect(page.get_by_role("alert")).to_contain_text("runs is 101")
    assert violations(page) == []
    submit(page, Runs=100, Evaluations=500, Portfolios=8)
    expect(page.get_by_text(re.compile(r"A partial result, from \d+ of 401 parts"))).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    result = ended(page, server, "Cancelled")
    shown = cells(page, "Indicators")
    assert [(row[0], row[5][:7]) for row in shown] == [
        (row["label"], f"{row['hv']['mean']:.5f}") for row in result["table"]
    ]
    expect(page.locator(".scatterlayer .trace")).to_have_count(len(result["fronts"]) + 1)
