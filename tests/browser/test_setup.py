"""The set-up form: what is typed is what is solved, and nothing typed is lost."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.steering import answer, overflow, step, stored_session

HOSTILE = "<img src=x onerror=alert(1)>"
ASSETS = ["AAA", "BBB", "BRK.B", "DDD", "EEE", "FFF", "constructor", HOSTILE]
PHONE = {"width": 390, "height": 844}


@pytest.fixture(scope="module")
def dataset(server):
    dates = pd.bdate_range("2021-01-04", periods=120, name="date")
    random = np.random.default_rng(4)
    prices = 50 * np.cumprod(1 + random.normal(5e-4, 0.01, (len(dates), len(ASSETS))), axis=0)
    volumes = random.integers(1e5, 1e6, prices.shape)
    attributes = {
        "sector": ["Tech"] * 3 + ["Food"] * 3 + [f"<b>{HOSTILE}</b>"] * 2,
        "dividend_yield": np.linspace(0.01, 0.045, len(ASSETS)).round(3),
        "market_cap": np.arange(1, 9) * 10**9,
        "forecast": np.linspace(0.03, 0.1, len(ASSETS)).round(2),
    }
    tables = {
        "prices.csv": pd.DataFrame(prices, dates, ASSETS),
        "volumes.csv": pd.DataFrame(volumes, dates, ASSETS),
        "attributes.csv": pd.DataFrame(attributes, pd.Index(ASSETS, name="asset")),
    }
    files = [("files", (name, table.to_csv())) for name, table in tables.items()]
    return answer(server.api.post("/datasets", data={"name": f"Set-up {HOSTILE}"}, files=files))


def skip_workspace(page):
    """Drawing a frontier in software takes seconds, and only the stored session is examined."""
    blank = "export const show = async () => {};"
    page.route(
        "**/workspace/page.js", lambda route: route.fulfill(body=blank, content_type="text/javascript")
    )


def visit(page, query, *folds):
    page.goto(f"/#/setup?{query}")
    for title in folds:
        page.locator("summary", has_text=re.compile(f"^{title}")).click()


def enter(within, values):
    for label, value in values.items():
        control = within.get_by_label(label, exact=True)
        if control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(value)
        else:
            control.fill(value)


def add(page, noun, values):
    page.get_by_role("button", name=f"Add a {noun}").click()
    enter(page.get_by_role("group", name=re.compile(rf"^{noun} \d+$", re.I)).last, values)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def started(server, page, button="Start steering"):
    press(page, button)
    page.wait_for_url(re.compile("#/sessions/"))
    return stored_session(server, page)


def stated(part):
    return {key: value for key, value in part.items() if value is not None}


def test_six_objectives_on_us300_meet_every_limit(page, server, reference_data):
    folder = reference_data / "us300"
    files = [("files", (path.name, path.read_bytes())) for path in sorted(folder.glob("*.csv"))]
    us300 = answer(server.api.post("/datasets", data={"name": "Six on us300"}, files=files))
    visit(page, f"dataset={us300['id']}")
    expect(page.get_by_label("Practical", exact=True)).to_be_checked()
    page.get_by_label("Six objectives", exact=True).check()
    labels = [objective["label"] for objective in started(server, page)["objectives"]]
    assert len(labels) == 6
    for number in range(1, 6):
        step(page, {labels[number]: "Improve", labels[number - 1]: "Give"}, number)

    facts = pd.read_csv(folder / "attributes.csv", index_col="asset", keep_default_na=False, na_values=[""])
    returns = pd.read_csv(folder / "prices.csv", index_col="date").pct_change().iloc[1:]
    market = returns.mean(axis=1)
    facts["beta"] = returns.apply(market.cov) / market.var()
    large = float(f"{facts.market_cap.median():.2g}")
    iterations = stored_session(server, page)["iterations"]
    portfolios = [candidate["portfolio"] for one in iterations for candidate in one["candidates"]]
    assert len(iterations) == 6
    assert len({frozenset(portfolio["weights"]) for portfolio in portfolios}) > 5
    for portfolio in portfolios:
        weights = pd.Series(portfolio["weights"])
        held = facts.loc[weights.index]
        assert weights.sum() == pytest.approx(1, abs=1e-9)
        assert 5 <= len(weights) <= 15
        assert weights.between(0.001 - 1e-7, 0.2 + 1e-7).all()
        assert weights.groupby(held.sector).sum().max() <= 0.4 + 1e-7
        assert weights[held.beta < 1].sum() >= 0.5 - 1e-7
        assert weights[held.market_cap > large].sum() >= 0.65 - 1e-7


def test_every_entry_survives_a_reload_and_is_solved_in_the_apis_units(page, server, dataset, violations):
    skip_workspace(page)
    folds = ["Objectives", "Size", "Particular", "Groups", "Current", "Dates", "Estimates", "Your views"]
    visit(page, f"dataset={dataset['id']}", *folds)
    for objective in ("Tail loss", "Market cap"):
        page.get_by_role("checkbox", name=objective).check()
    enter(
        page, {"Expected returns": "attribute", "Column": "forecast", "Risk is estimated from": "exponential"}
    )
    enter(
        page,
        {
            "Direction of Market cap": "min",
            "Measure liquidity by": "shares",
            "Level of the tail loss (%)": "90",
            "Most in one asset (%)": "45,5",
            "Smallest position (%)": "2%",
            "Fewest holdings": "3",
            "Most holdings": "6",
            "Never hold": "eee",
            "Choose only from": ", ".join(ASSETS[:-2] + ASSETS[-1:]),
            "Most turnover (%)": "150",
            "From": "2021-01-11",
            "To": "2021-06-01",
            "Each return spans (days)": "2",
            "Half-life (days)": "30",
            "If an asset lacks an attribute in use": "median",
            "Session name": HOSTILE,
        },
    )
    add(page, "bound", {"Asset": "brk.b", "At least (%)": "7"})
    add(page, "group", {"Which": f"<b>{HOSTILE}</b>", "At most (%)": "30"})
    add(page, "group", {"Chosen by": "dividend_yield", "Value (%)": "2.2", "At least (%)": "10"})
    between = {"Chosen by": "market_cap", "Test": "between", "Above": "1.5B", "Below": "4B"}
    add(page, "group", between | {"Group name": "Middle", "At most (%)": "60"})
    add(page, "group", {"Chosen by": "", "Assets": "AAA DDD", "Group name": "Core", "At least (%)": "5"})
    add(page, "holding", {"Asset": "AAA", "Weight (%)": "57"})
    add(page, "holding", {"Asset": HOSTILE, "Weight (%)": "29"})
    add(
        page, "view", {"Asset": "AAA", "Will return (%/yr)": "-3", "More than": "BBB", "Confidence (%)": "80"}
    )
    expect(page.locator(".problem")).to_contain_text(f"<b>{HOSTILE}</b>: at most 30%")
    expect(page.locator(".problem")).to_contain_text("86.0% invested, 14.0% cash")
    expect(page.locator("main img")).to_have_count(0)
    assert violations(page) == []

    page.reload()
    session = started(server, page)
    problem = dict(session["problem"])
    limits, estimator = problem.pop("constraints"), problem.pop("estimator")
    assert session["name"] == HOSTILE
    assert problem == {
        "dataset": dataset["id"],
        "objectives": ["variance", "return", "illiquidity", "cvar", "min:market_cap"],
        "horizon": 2,
        "start": "2021-01-11",
        "end": "2021-06-01",
        "assets": ASSETS[:-2] + ASSETS[-1:],
        "holdings": {"AAA": 0.57, HOSTILE: 0.29},
        "liquidity": "shares",
        "cvar_level": 0.9,
        "missing": "median",
    }
    assert estimator == {
        "mean": "attribute",
        "mean_attribute": "forecast",
        "covariance": "exponential",
        "half_life": 30,
        "yearly": True,
        "views": [{"asset": "AAA", "value": -0.03, "versus": "BBB", "confidence": 0.8}],
    }
    assert limits | {"groups": [stated(group) for group in limits["groups"]]} == {
        "max_weight": 0.455,
        "min_position": 0.02,
        "min_assets": 3,
        "max_assets": 6,
        "max_turnover": 1.5,
        "exclude": ["EEE"],
        "bounds": {"BRK.B": [0.07, 1]},
        "groups": [
            {"name": f"<b>{HOSTILE}</b>", "attribute": "sector", "equals": f"<b>{HOSTILE}</b>", "max": 0.3},
            {"name": "Dividend yield above 2.2", "attribute": "dividend_yield", "above": 0.022, "min": 0.1},
            {"name": "Middle", "attribute": "market_cap", "above": 1.5e9, "below": 4e9, "max": 0.6},
            {"name": "Core", "assets": ["AAA", "DDD"], "min": 0.05},
        ],
    }

    visit(page, f"fork={session['id']}", "Size")
    enter(page, {"Most in one asset (%)": "50"})
    fork = started(server, page)
    assert fork["problem"] == session["problem"] | {"constraints": limits | {"max_weight": 0.5}}
    assert (fork["forked_from"], fork["name"]) == (session["id"], f"{HOSTILE} (2)")
    assert answer(server.api.get(f"/sessions/{session['id']}")) == session


def test_a_fork_shows_views_per_year_and_means_the_same(page, server, dataset):
    views = [{"asset": "AAA", "value": 0.002}]
    problem = {"dataset": dataset["id"], "horizon": 5, "estimator": {"views": views}}
    session = answer(server.api.post("/sessions", json={"problem": problem}))
    skip_workspace(page)
    visit(page, f"fork={session['id']}", "Your views")
    yearly = float(page.get_by_label("Will return (%/yr)").input_value())
    assert yearly == pytest.approx(0.2 * dataset["periods_per_year"] / 5)
    assert started(server, page)["ideal"] == pytest.approx(session["ideal"], rel=1e-6)


@pytest.mark.parametrize(
    ("mend", "cap", "least"),
    [("Raise the most in one asset to 22.5%", 0.225, 0.45), ("Lower the least of Core.min to 40%", 0.2, 0.4)],
)
def test_an_infeasible_problem_says_why_and_is_mended_in_one_click(
    open_page, server, dataset, mend, cap, least
):
    page = open_page(refusals=(422,))
    skip_workspace(page)
    visit(page, f"dataset={dataset['id']}", "Size", "Groups")
    enter(page, {"Most in one asset (%)": "20"})
    add(
        page, "group", {"Chosen by": "", "Assets": "AAA, BBB", "Group name": "Core.min", "At least (%)": "45"}
    )
    press(page, "Start steering")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("at least 45%.*2 assets.*capped at 20%"))
    expect(page.get_by_label("At least (%)").last).to_have_value("45")

    session = started(server, page, mend)
    limits = session["problem"]["constraints"]
    assert (limits["max_weight"], limits["groups"][0]["min"]) == (cap, least)
    weights = session["iterations"][0]["candidates"][0]["portfolio"]["weights"]
    assert [weights["AAA"], weights["BBB"]] == pytest.approx([cap, cap], abs=1e-6)


def test_all_faults_are_marked_at_once_on_a_phone_in_the_dark(open_page, dataset, violations):
    page = open_page(viewport=PHONE, color_scheme="dark")
    visit(page, f"dataset={dataset['id']}", "Size", "Particular", "Current")
    add(page, "holding", {"Asset": "AAA", "Weight (%)": "70"})
    add(page, "holding", {"Asset": "aaa", "Weight (%)": "40"})
    enter(page, {"Most in one asset (%)": "150", "Most holdings": "1,000", "Never hold": "BBB, ZZZ"})
    press(page, "Start steering")
    faults = [
        "Give 0 to 100.",
        "Write a plain number, such as 12.",
        "The dataset has no asset “ZZZ”.",
        "AAA is listed twice.",
        "The weights sum to 110.00%, which is over 100%.",
    ]
    expect(page.locator(".fault")).to_have_text(faults)
    expect(page.get_by_label("Most in one asset (%)")).to_be_focused()
    assert violations(page) == []
    assert overflow(page)[0] == 0

    enter(page, {"Most in one asset (%)": "35"})
    expect(page.locator(".fault")).to_have_text(faults[1:])
    page.get_by_label("Income", exact=True).check()
    expect(page.locator(".problem")).to_contain_text(re.compile("Dividend yield.*At most 35%.*Never BBB"))
    expect(page.get_by_label("Most holdings")).to_have_value("1,000")
