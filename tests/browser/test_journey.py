"""From an upload to a downloaded decision, on real prices."""

import csv
import math
import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.browser.steering import (
    RISK_FOR_RETURN,
    drawn,
    figures_shown,
    frontier_share,
    overflow,
    pick,
    step,
    stored_session,
)


def upload(page, name, files):
    page.get_by_role("link", name="Data", exact=True).click()
    page.locator("input[type=file]").set_input_files(files)
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_role("button", name="Save dataset").click()
    page.get_by_role("link", name="Start a session").first.click()


def test_upload_steer_branch_reload_decide_and_download(page, server, reference_data):
    files = [reference_data / "us300" / f"{name}.csv" for name in ("prices", "volumes", "attributes")]
    upload(page, "Journey on us300", files)
    page.get_by_role("button", name="Start steering").click()
    drawn(page)
    assert frontier_share(page) > 0.04
    expect(page.get_by_text("Simulated")).to_have_count(0)

    step(page, RISK_FOR_RETURN, 1)
    after_first = figures_shown(page)
    step(page, {"Liquidity": "Improve", "Return": "Give"}, 2)
    after_second = figures_shown(page)
    step(page, {"Risk": "Improve", "Liquidity": "Keep"}, 3)
    page.go_back()
    expect(page.locator(".headline")).to_contain_text("Step 2 ·")
    assert figures_shown(page) == after_second != after_first

    pick(page, "Steps", re.compile("^Step 1 "))
    expect(page.locator(".headline")).to_contain_text("Step 1 ·")
    assert figures_shown(page) == after_first
    step(page, {"Liquidity": "Give"}, 4)
    page.get_by_role("radiogroup", name="Candidates").get_by_role("radio").last.check()
    expect(page.locator(".headline")).not_to_contain_text("Balanced")
    chosen, address = figures_shown(page), page.url

    page.reload()
    drawn(page)
    assert (figures_shown(page), page.url) == (chosen, address)
    expect(page.get_by_role("radiogroup", name="Steps").get_by_role("radio")).to_have_count(5)
    assert frontier_share(page) > 0.04
    assert overflow(page) == [0, 0]
    letters = [letter.bounding_box() for letter in page.locator(".signpost rect").all()]
    assert min(math.dist((a["x"], a["y"]), (b["x"], b["y"])) for a, b in combinations(letters, 2)) > 23

    page.get_by_role("button", name="Choose this portfolio").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download weights").click()
    rows = list(csv.DictReader(download.value.path().read_text(encoding="utf-8-sig").splitlines()))

    session = stored_session(server, page)
    assert session["dataset"]["asset_count"] == 300
    assert [iteration["parent"] for iteration in session["iterations"]] == [None, 0, 1, 2, 1]
    assert session["iterations"][4]["marks"] == {
        "variance": "improve",
        "return": "impair",
        "illiquidity": "impair",
    }
    assert session["decision"] == {"iteration": 4, "candidate": "ABC".index(address[-1])}
    portfolio = session["iterations"][4]["candidates"][session["decision"]["candidate"]]["portfolio"]
    assert {row["asset"]: float(row["weight"]) for row in rows} == pytest.approx(
        portfolio["weights"], abs=1e-6
    )
    assert chosen[:2] == [f"{portfolio['figures'][id]:.1f}%/yr" for id in ("variance", "return")]
    assert page.locator(".outcomes .reading").all_text_contents() == chosen
    expect(page.get_by_role("table", name="Holdings").get_by_role("rowheader")).to_have_count(len(rows))
    expect(page.locator(".story a")).to_have_text(
        [re.compile(f"^{name} ") for name in ("Start", "Step 1", "Step 4")]
    )
