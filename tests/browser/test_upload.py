"""The data page: what the preview shows and what the admin corrects is what is stored."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.steering import answer, overflow, stored_session

HOSTILE = "<img src=x onerror=alert(1)>"
DATES = pd.bdate_range("2022-01-03", periods=80, name="Date")

_DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def market(assets, seed=0):
    moves = np.random.default_rng(seed).normal(0, 0.01, (len(DATES), len(assets)))
    return pd.DataFrame(80 * np.cumprod(1 + moves, axis=0), DATES, assets).round(4)


def choose(page, files):
    page.goto("/#/data")
    chosen = [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in files.items()]
    page.locator("input[type=file]").set_input_files(chosen)


def unfold(page, title):
    page.locator("summary", has_text=re.compile(f"^{re.escape(title)}")).click()


def press(within, name):
    within.get_by_role("button", name=name).first.click()


def fact(page, term):
    return page.locator(".read-facts > div", has_text=re.compile(f"^{term}")).locator("b")


def stored(server):
    return {item["name"]: item for item in answer(server.api.get("/datasets?archived=true"))["items"]}


def save(page, server, name):
    page.get_by_label("Name", exact=True).fill(name)
    assert name not in stored(server)
    press(page, "Save dataset")
    expect(page.get_by_role("heading", name=f"“{name}” is saved")).to_be_visible()
    return answer(server.api.get(f"/datasets/{stored(server)[name]['id']}"))


def test_files_per_asset_are_dropped_corrected_and_steered(page, server, violations):
    adjusted = market(["ALFA", "BRAVO", "COSMO"])
    closes = adjusted.mul(np.linspace(1.2, 1, len(DATES)), axis=0).round(4)
    files = {
        f"{asset}.csv": pd.DataFrame(
            {"Close": closes[asset], "Adj Close": adjusted[asset], "Volume": 50_000}
        ).to_csv()
        for asset in adjusted
    }
    page.goto("/#/data")
    expect(page.get_by_text("Drop files here")).to_be_visible()
    page.evaluate(_DROP, files)
    expect(page.locator(".read-facts b")).to_have_text(["3", "80", "Daily", "Prices"])
    expect(page.locator(".sparks svg")).to_have_count(3)

    unfold(page, "BRAVO.csv")
    expect(page.get_by_label("Role of Close in BRAVO.csv")).to_have_value("close")
    page.get_by_label("Role of Adj Close in BRAVO.csv").select_option("ignore")
    expect(page.locator(".preview")).to_have_attribute("aria-busy", "false")
    assert violations(page) == []
    save(page, server, "Files per asset")

    page.get_by_role("link", name="Start a session").click()
    page.get_by_label("As published", exact=True).check()
    press(page, "Start steering")
    page.wait_for_url(re.compile("#/sessions/"))
    session = stored_session(server, page)
    means = adjusted.assign(BRAVO=closes.BRAVO).pct_change(session["problem"]["horizon"]).mean()
    assert session["equal_weight"]["values"]["return"] == pytest.approx(means.mean(), rel=1e-9)


def test_warnings_are_mended_one_by_one_or_all_at_once_among_3000_assets(page, server):
    prices = market([f"S{number:04}" for number in range(3000)])
    prices.iloc[40:, :1] /= 2
    prices.iloc[:30, 100:500] = np.nan
    choose(page, {"prices.csv": prices.to_csv()})
    expect(page.get_by_role("heading", name="401 warnings")).to_be_visible()
    assert page.locator("main *").count() < 3000

    unfold(page, "Likely unadjusted splits")
    press(page, f"Adjust for the split: S0000, {DATES[40].date()}")
    expect(page.get_by_text("Repaired, as you asked")).to_be_visible()
    unfold(page, "Late starts")
    press(page, "Exclude the asset: S0100")
    expect(fact(page, "Assets")).to_have_text("2,999")
    press(page, "Undo Exclude the asset")
    expect(fact(page, "Assets")).to_have_text("3,000")
    press(page, "Exclude the asset (all 400)")
    expect(fact(page, "Assets")).to_have_text("2,600")
    expect(page.locator("section", has_text=re.compile("^Left out"))).to_contain_text("S0100")

    dataset = save(page, server, "Many assets")
    assert dataset["assets"] == list(prices.dropna(axis=1))
    assert [(warning["code"], warning["asset"]) for warning in dataset["warnings"]] == [("repaired", "S0000")]


def test_faults_and_questions_come_at_once_on_a_phone_in_the_dark(open_page, server, violations):
    page = open_page(refusals=(401, 422), viewport={"width": 390, "height": 844}, color_scheme="dark")
    days = [f"{day:02}/01/2022" for day in range(3, 8)]
    unclear = market(["AAA", HOSTILE]).head(len(days)).set_axis(pd.Index(days, name="Date")).to_csv()
    choose(page, {"unclear.csv": unclear, f"{HOSTILE}.csv": "Date,CCC\n2022-01-03,1,2,3\n2022-01-04,2\n"})
    expect(page.locator(".faults h3")).to_have_text(["unclear.csv", f"{HOSTILE}.csv"])
    expect(page.locator(".faults")).to_contain_text("row 2")
    expect(page.get_by_role("button", name="Save dataset")).to_be_disabled()
    assert violations(page) == []
    assert overflow(page)[0] == 0

    press(page, f"Remove {HOSTILE}.csv")
    expect(page.get_by_role("heading", name="A question first")).to_be_visible()
    cookies = page.context.cookies()
    page.context.clear_cookies()
    press(page, "03/01/2022 is 3 January 2022")
    press(page.get_by_role("dialog", name="Sign in again"), "Cancel")
    expect(page.get_by_text("You are signed out")).to_be_visible()
    page.context.add_cookies(cookies)
    press(page, "Try again")
    expect(page.locator(".sparks")).to_contain_text(HOSTILE)
    dataset = save(page, server, HOSTILE)
    assert (dataset["end"], dataset["assets"]) == ("2022-01-07", ["AAA", HOSTILE])
    expect(page.locator(".datasets")).to_contain_text(HOSTILE)
    expect(page.locator("main img")).to_have_count(0)
    assert overflow(page)[0] == 0


def test_samples_and_tickers_go_through_the_same_preview(page):
    page.goto("/#/data")
    unfold(page, "Sample files")
    with page.expect_download() as download:
        page.get_by_role("link", name="per-asset.zip").click()
    sample = {
        "name": "per-asset.zip",
        "mimeType": "application/zip",
        "buffer": download.value.path().read_bytes(),
    }
    page.locator("input[type=file]").set_input_files(sample)
    expect(fact(page, "Assets")).to_have_text("12")
    press(page, "Discard these files")

    # The server's answer is replaced, so that nothing reaches the live service.
    fetched = {
        "files": [{"name": "yahoo.csv", "text": market(["AAA", "BBB"]).to_csv()}],
        "warnings": [{"code": "no_data", "message": "NOPE gave nothing.", "asset": "NOPE", "remedies": []}],
    }
    page.route("**/datasets/tickers", lambda route: route.fulfill(json=fetched))
    unfold(page, "Fetch by ticker")
    page.get_by_label("Tickers").fill("AAA, BBB\nNOPE")
    page.get_by_label("Period").select_option("2y")
    with page.expect_request("**/datasets/tickers") as request:
        press(page, "Fetch prices")
    assert request.value.post_data_json == {
        "tickers": ["AAA", "BBB", "NOPE"],
        "period": "2y",
        "interval": "1d",
    }
    expect(fact(page, "Assets")).to_have_text("2")
    expect(page.get_by_text("NOPE gave nothing.")).to_be_visible()


def test_a_dataset_in_use_is_archived_and_another_deleted(open_page, server):
    files = {"files": ("prices.csv", market(["AAA", "BBB"]).to_csv())}
    used, _ = (
        answer(server.api.post("/datasets", data={"name": n}, files=files)) for n in ("In use", "Spare")
    )
    problem = {"dataset": used["id"], "objectives": ["variance", "return"]}
    answer(server.api.post("/sessions", json={"problem": problem}))
    page = open_page(refusals=(409,))
    page.goto("/#/data")
    dialog = page.get_by_role("dialog")

    press(page, "Delete Spare")
    press(dialog, "Delete")
    expect(page.locator(".datasets")).not_to_contain_text("Spare")
    press(page, "Delete In use")
    press(dialog, "Delete")
    press(dialog, "Archive")
    expect(page.get_by_role("button", name="Restore In use")).to_be_visible()
    assert stored(server)["In use"]["archived"]
    assert "Spare" not in stored(server)
