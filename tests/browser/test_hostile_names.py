"""Names from files and users stay text, in the page and in Plotly's labels."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.steering import RISK_FOR_RETURN, answer, enter, pick, step, view, without_webgl

IMAGE = "<img src=x onerror=alert(1)>"
LINK = "<a href=/x>a</a>"
ASSETS = [IMAGE, "<script>alert(2)</script>", "__proto__", "constructor"]
MARKUP = "main :is(img, script, a[href='/x'], svg a)"


def hostile_session(server):
    returns = np.random.default_rng(3).normal(0.001, [0.01, 0.012, 0.015, 0.02], (80, len(ASSETS)))
    dates = pd.bdate_range("2020-01-01", periods=len(returns), name="date")
    prices = pd.DataFrame(100 * np.cumprod(1 + returns, axis=0), dates, ASSETS)
    attributes = pd.DataFrame({"asset": ASSETS, "name": LINK, "sector": IMAGE, LINK: [4.5, 1.5, 3.5, 2.5]})
    files = [
        ("files", ("prices.csv", prices.to_csv())),
        ("files", ("attributes.csv", attributes.to_csv(index=False))),
    ]
    dataset = answer(server.api.post("/datasets", data={"name": f"Market {IMAGE}"}, files=files))
    offers = answer(server.api.get(f"/datasets/{dataset['id']}/choices"))["objectives"]
    attribute = next(offer["id"] for offer in offers if offer["id"].startswith("max:<a"))
    problem = {
        "dataset": dataset["id"],
        "objectives": ["variance", "return", attribute],
        "constraints": {"max_weight": 0.3},
    }
    return answer(server.api.post("/sessions", json={"problem": problem, "name": f"Plan {IMAGE}"}))


def test_hostile_names_stay_text(page, server):
    session = hostile_session(server)
    label = session["objectives"][2]["label"]
    without_webgl(page)
    enter(page, session)
    step(page, RISK_FOR_RETURN, 1)
    assert sorted(page.locator(".holding b").all_text_contents()) == sorted(ASSETS)
    pick(page, "Group holdings", "Sectors")
    expect(page.locator(".holding")).to_have_text([IMAGE])

    for name in ("Pairs", "Parallel axes", "Table"):
        view(page, name)
        expect(page.locator(".plot:visible")).to_contain_text(label)
        expect(page.locator(MARKUP)).to_have_count(0)
    view(page, "Pairs")
    page.locator(".overlay .letter.current").first.hover(force=True)
    expect(page.locator(".overlay .tooltip")).to_contain_text(label)
    page.locator(".subplot.xy .point").first.hover(force=True)
    expect(page.locator(".plot:visible .hovertext")).to_contain_text(label)
    expect(page.locator(MARKUP)).to_have_count(0)

    page.get_by_role("button", name="Choose this portfolio").click()
    expect(page.locator(".decision")).to_contain_text(f"Plan {IMAGE} · Market {IMAGE}")
    expect(page.locator(MARKUP)).to_have_count(0)
    page.get_by_role("link", name="Sessions").click()
    expect(page.get_by_role("link", name=f"Plan {IMAGE}")).to_be_visible()
    expect(page.locator(MARKUP)).to_have_count(0)
