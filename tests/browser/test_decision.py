"""From a broker's file, through "Beat my portfolio", to orders and a report."""

import csv
import json

import pytest
from playwright.sync_api import expect

from tests.api.helpers import files, market, upload
from tests.browser.steering import drawn, overflow, stored_session, without_webgl

OTHER = "<img src=x onerror=alert(1)>"
SHARES = {"A1": 40, "A5": 120, "A7": 75}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path()


def test_from_a_holdings_file_to_orders_and_a_report(page, server, violations):
    prices, volumes = market(dates=160)
    dataset = upload(server.api, files(prices[:120], volumes[:120]), "Spring")
    upload(server.api, files(prices, volumes), "Summer")
    last = prices.iloc[119]
    lines = [f'X1,{asset},{count},"${count * last[asset]:,.2f}",' for asset, count in SHARES.items()]
    lines = [
        "Account Number,Symbol,Quantity,Current Value",
        *lines,
        "X1,SPAXX**,,$900.00,",
        f"X1,{OTHER},3,$60.00,",
    ]

    without_webgl(page)
    page.goto(f"/#/setup?dataset={dataset['id']}")
    page.locator("summary", has_text="Current").click()
    file = {"name": "positions.csv", "mimeType": "text/csv", "buffer": "\n".join(lines).encode()}
    page.get_by_label("Holdings file").set_input_files(file)
    expect(page.get_by_role("table", name="Untouched positions")).to_contain_text(OTHER)
    press(page, "Start steering")
    drawn(page)
    page.get_by_role("radio", name="Beat", exact=True).check()
    press(page, "Beat my portfolio")
    expect(page.locator(".headline")).to_contain_text("Step 1 ·")
    press(page, "Choose this portfolio")

    page.get_by_label("Trading cost").first.fill("20")
    press(page, "Work out orders")
    expect(page.get_by_role("alert")).to_have_text("Trading cost (%): write a number from 0 to 10.")
    page.get_by_label("Trading cost").first.clear()
    page.get_by_label("Fee for each order").fill("2.5")
    page.get_by_label("Cash to add").fill("1,000.00")
    press(page, "Work out orders")
    expect(page.get_by_role("region", name="Orders")).to_contain_text("at the prices of 18 Jun 2021")
    session = stored_session(server, page)
    chosen, held = session["iterations"][1]["candidates"][0]["portfolio"], session["holdings"]["values"]
    assert all(
        sign * (chosen["values"][id] - held[id]) > 0 for id, sign in zip(held, (-1, 1, -1), strict=True)
    )

    orders = list(csv.DictReader(downloaded(page, "Orders as CSV").read_text().splitlines()))
    bought = {order["asset"]: int(order["shares"]) for order in orders}
    worth = {asset: (SHARES.get(asset, 0) + bought.get(asset, 0)) * price for asset, price in last.items()}
    assert 0 <= 1900 - sum(count * last[asset] + 2.5 for asset, count in bought.items()) < last.max()
    weights = {asset: value / sum(worth.values()) for asset, value in worth.items()}
    assert weights == pytest.approx(dict.fromkeys(worth, 0) | chosen["weights"], abs=0.005)

    press(page, "Run the backtest")
    expect(page.get_by_role("img", name="Growth of 1")).to_be_visible()
    page.get_by_label("Redrawn histories").fill("10")
    press(page, "Redraw the history")
    expect(page.get_by_role("table", name="Range of each objective")).to_be_visible()
    assert violations(page) == []
    report, saved = downloaded(page, "Download report").read_text(), downloaded(page, "Session as JSON")
    page.set_viewport_size({"width": 390, "height": 800})
    assert overflow(page)[0] == 0

    page.get_by_label("Fee for each order").fill("3")
    expect(page.get_by_role("table", name="Orders to place")).to_have_count(0)
    page.reload()
    expect(page.get_by_role("img", name="Growth of 1")).to_be_visible()
    expect(page.get_by_text("3 holdings read, and 900.00 in cash")).to_be_visible()
    page.get_by_label("Newer dataset").select_option(label="Summer, to 13 Aug 2021")
    press(page, "Carry on")
    expect(page.get_by_role("region", name="What changed")).to_contain_text("on data to 18 Jun 2021")

    page.goto("/#/")
    with page.expect_file_chooser() as chooser:
        press(page, "Import a session")
    chooser.value.set_files(saved)
    expect(page.get_by_role("heading", level=1)).to_have_text("Your portfolio")
    assert stored_session(server, page)["iterations"] == session["iterations"]
    assert len(json.loads(saved.read_text())["dataset"]["fingerprint"]) == 64

    paper = page.context.new_page()
    paper.set_content(report)
    for words in ("a portfolio to beat", "Costs are", OTHER, "days old", "Survivorship", "How sure is it?"):
        expect(paper.locator("main")).to_contain_text(words)
    expect(paper.get_by_role("cell", name="Sell", exact=True)).to_have_count(
        sum(n < 0 for n in bought.values())
    )
    assert paper.pdf().startswith(b"%PDF")


def test_a_wrong_match_is_undone_in_the_page(page, server, violations):
    dataset = upload(server.api, files(*market(dates=120)), "Matched")
    without_webgl(page)
    page.goto(f"/#/setup?dataset={dataset['id']}")
    page.locator("summary", has_text="Current").click()
    page.get_by_label("Or type or paste them").fill("A1.US $100\nA2.US $100\nA5 $200")
    press(page, "Read these lines")
    expect(page.locator(".problem")).to_contain_text("3 assets, 100.0% invested")
    assert violations(page) == []

    press(page, "Not the same: A1.US and A1")
    expect(page.get_by_label("name for A1.US")).to_be_focused()
    press(page, "Start steering")
    drawn(page)
    held = stored_session(server, page)["problem"]["holdings"]
    assert held == pytest.approx({"A2": 1 / 3, "A5": 2 / 3}, abs=1e-5)

    press(page, "Choose this portfolio")
    press(page, "Not the same: A2.US and A2")
    expect(page.get_by_text("1 holding read")).to_be_visible()
    page.get_by_label("name for A1.US").fill("A7")
    page.keyboard.press("Enter")
    matched = page.get_by_role("table", name="Matched positions")
    expect(matched.get_by_role("cell")).to_have_text(["A7", "Not the same"])
    page.reload()
    expect(matched.get_by_role("cell")).to_have_text(["A7"])
    expect(page.get_by_text("read your holdings again")).to_be_visible()
