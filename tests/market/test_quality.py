"""Each policy on faulty histories: its warning, its default, and what its remedies do."""

import numpy as np
import pytest

from tests.market.files import column, dates, read, refused, walk, warned, wide

TRUE = np.array(walk(30))
DAYS = np.busday_offset("2024-01-01", np.arange(30)).astype(str)


def only(reading, code):
    (warning,) = warned(reading, code)
    return warning


def test_a_clean_market_has_no_warnings():
    assert read(wide(A=TRUE, B=walk(30, 1))).warnings == ()


def test_young_and_delisted_assets_cut_nobody_short():
    reading = read(wide(A=[1.5, 1.6, 1.55, 1.6], YOUNG=[None, None, 5.1, 5.2], GONE=[3.1, 3.2, None, None]))
    assert column(reading, "A") == [1.5, 1.6, 1.55, 1.6]
    assert [(w.code, w.asset, w.date) for w in reading.warnings] == [
        ("late_listing", "YOUNG", "2024-01-03"),
        ("delisting", "GONE", "2024-01-02"),
    ]


def test_a_gap_is_no_zero_return_unless_asked():
    text = wide(A=[1.5, None, 1.6, 1.62], B=walk(4))
    reading = read(text)
    gap = only(reading, "gap")
    assert (gap.asset, gap.date) == ("A", "2024-01-02")
    assert np.isnan(reading.dataset.history().returns[:2, 0]).all()
    filled, shared, excluded = (read(text, remedy.options) for remedy in gap.remedies)
    assert column(filled, "A") == [1.5, 1.5, 1.6, 1.62]
    assert "zero return" in only(filled, "repaired").message
    assert column(shared, "A") == [1.5, 1.6, 1.62]
    assert excluded.dataset.assets == ("B",)


@pytest.mark.parametrize("price", [0, -3.5])
def test_an_impossible_price_costs_one_cell(price):
    reading = read({"prices.csv": wide(A=[1.5, price, 1.6], B=walk(3))})
    assert column(reading, "A") == [1.5, None, 1.6]
    assert (only(reading, "impossible_price").asset, only(reading, "impossible_price").date) == (
        "A",
        "2024-01-02",
    )


@pytest.mark.parametrize(
    ("factor", "code"), [(2, "split"), (7, "split"), (0.1, "split"), (100, "unit_flip"), (0.01, "unit_flip")]
)
def test_splits_and_flips_stay_as_given_until_repaired(factor, code):
    given = np.r_[TRUE[:12] * factor, TRUE[12:]]
    text = wide(A=given, B=walk(30, 1))
    reading = read(text)
    warning = only(reading, code)
    assert (warning.asset, warning.date, column(reading, "A")) == ("A", DAYS[12], given.tolist())
    repaired = read(text, warning.remedies[0].options)
    assert [warning.code for warning in repaired.warnings] == ["repaired"]
    np.testing.assert_allclose(column(repaired, "A"), TRUE)
    np.testing.assert_allclose(column(repaired, "A", "traded_prices"), given if code == "split" else TRUE)
    assert column(repaired, "B") == column(repaired, "B", "traded_prices") == walk(30, 1)


def test_one_click_mends_a_unit_that_flips_and_flips_back():
    given = TRUE * np.r_[[1] * 5, [100] * 10, [1] * 15]
    text = wide(Close=given, Adj=given / 2)
    repaired = read(text, warned(read(text), "unit_flip")[1].remedies[0].options)
    np.testing.assert_allclose(
        [column(repaired, "table"), column(repaired, "table", "closes")], [TRUE / 2, TRUE]
    )


def test_a_repaired_jump_leaves_no_trace_at_any_horizon():
    text = wide(A=np.r_[TRUE[:12], TRUE[12:] * 2.45], B=walk(30, 1))
    dataset = read(text, only(read(text), "jump").remedies[0].options).dataset
    assert np.isnan(dataset.history().returns[11, 0])
    assert np.nanmax(np.abs(dataset.history(5).returns)) < 0.1


def test_a_split_among_returns():
    text = wide(A=[0.01, -0.004, -0.495, 0.006, -0.01, 0.002])
    repaired = read(text, only(read(text), "split").remedies[0].options)
    assert column(repaired, "A", "returns")[2] == pytest.approx(0.01)


def test_stale_prices():
    text = wide(A=np.r_[TRUE[:5], [TRUE[4]] * 12, TRUE[17:]], B=walk(30, 1))
    stale = only(read(text), "stale")
    assert (stale.asset, stale.date) == ("A", DAYS[5])
    assert column(read(text, stale.remedies[0].options), "A")[4:18] == [TRUE[4], *[None] * 12, TRUE[17]]


def test_assets_that_never_trade_or_lack_volumes_stay_and_are_named():
    volumes = wide(A=[0, 0, 900], B=[500, -1, 700], X=[1, 2, 3])
    reading = read({"prices.csv": wide(A=walk(3), B=walk(3, 1), C=walk(3, 2)), "volumes.csv": volumes})
    assert reading.dataset.assets == ("A", "B", "C")
    assert [only(reading, code).asset for code in ("zero_volume", "impossible_volume", "no_volume")] == [
        "A",
        "B",
        "C",
    ]
    assert "X" in only(reading, "no_prices").message


@pytest.mark.parametrize("step", [1, -1])
def test_a_repeated_date_keeps_the_later_row(step):
    text = wide(days=DAYS[[0, 1, 1, 2]][::step], A=[1.5, 1.6, 1.61, 1.7][::step])
    reading = read(text)
    repeat = only(reading, "duplicate_date")
    assert (repeat.asset, repeat.date, column(reading, "A")) == ("A", DAYS[1], [1.5, 1.61, 1.7])
    assert column(read(text, repeat.remedies[0].options), "A") == [1.5, 1.6, 1.7]


def test_many_repeated_dates_are_a_question():
    text = wide(days=[f"{day} {hour}:00" for day in DAYS[:15] for hour in (10, 16)], Close=TRUE)
    assert column(read(text, refused(text)[0]["choices"][0]["options"]), "table") == TRUE[1::2].tolist()


def test_files_that_disagree_are_a_question_and_files_that_agree_are_joined():
    first = wide(Close=[1.5, 1.6, 1.7])
    assert column(read({"A.csv": first, "A (1).csv": wide(DAYS[2], Close=[1.7, 1.8])}), "A") == [
        1.5,
        1.6,
        1.7,
        1.8,
    ]
    files = {"A.csv": first, "A (1).csv": wide(DAYS[2], Close=[1.75, 1.8])}
    assert refused(files)[0]["option"] == "duplicates"
    assert column(read(files, {"duplicates": "first"}), "A") == [1.5, 1.6, 1.7, 1.8]


def test_different_calendars_and_currencies():
    files = {"A.csv": wide(Close=TRUE), "7203.T.csv": wide(days=np.delete(DAYS, 4), Close=walk(29))}
    reading = read(files)
    calendars = only(reading, "different_calendars")
    assert (calendars.asset, calendars.date, len(dates(reading))) == ("7203.T", DAYS[4], 30)
    assert "JPY (7203.T) and USD (A)" in only(reading, "mixed_currencies").message
    assert not warned(read(wide(**{"SAP.DE": TRUE, "MC.PA": TRUE})), "mixed_currencies")


def test_a_market_that_never_closes():
    coin = wide(days=np.datetime64("2024-01-01") + np.arange(40), Close=walk(40))
    assert read({"COIN.csv": coin}).dataset.periods_per_year == 365
    mixed = read({"COIN.csv": coin, "A.csv": wide(Close=TRUE)})
    assert (dates(mixed), mixed.dataset.periods_per_year) == (DAYS.tolist(), 252)
    assert not np.isnan(mixed.dataset.prices).any()


def test_holidays_are_dropped_and_holes_are_named():
    reading = read(
        wide(days=DAYS[[0, 1, 2, 3, 20]], A=[1.5, None, 1.6, 1.6, 1.7], B=[2.5, None, 2.6, 2.6, 2.7])
    )
    assert (only(reading, "empty_dates").date, only(reading, "missing_dates").date) == (DAYS[1], DAYS[20])
    assert column(reading, "A") == [1.5, 1.6, 1.6, 1.7]


def test_monthly_files_dated_at_either_end_of_the_month_line_up():
    months = np.arange("2023-01", "2023-07", dtype="datetime64[M]")
    reading = read(
        {
            "A.csv": wide(days=months, Close=walk(6)),
            "B.csv": wide(days=months.astype("M8[D]"), Close=walk(6, 1)),
        }
    )
    assert (reading.dataset.frequency, column(reading, "A"), column(reading, "B")) == (
        "monthly",
        walk(6),
        walk(6, 1),
    )


def test_daily_and_weekly_files_are_a_question_and_can_be_made_weekly():
    files = {
        "A.csv": wide(Close=TRUE, Volume=[10] * 30),
        "B.csv": wide(days=DAYS[4::5], Close=walk(6), Volume=[7] * 6),
    }
    reading = read(files, refused(files)[0]["choices"][0]["options"])
    assert (reading.dataset.periods_per_year, dates(reading)) == (52, DAYS[4::5].tolist())
    assert (column(reading, "A"), column(reading, "B")) == (TRUE[4::5].tolist(), walk(6))
    assert reading.dataset.volumes[0].tolist() == [50, 7]


def test_returns_compound_when_made_weekly():
    reading = read({"returns.csv": wide(DAYS[1], A=TRUE[1:] / TRUE[:-1] - 1)}, {"frequency": "weekly"})
    np.testing.assert_allclose(column(reading, "A", "returns")[1:], TRUE[9::5] / TRUE[4:-5:5] - 1)


@pytest.mark.parametrize(
    ("trading", "next_move", "code"), [(2, 1, "split"), (4, 1, "split"), (25, 1, "jump"), (2, 0.8, "jump")]
)
def test_a_crash_is_told_from_a_split_by_the_trading_around_it(trading, next_move, code):
    prices = TRUE * np.repeat([2, 1, next_move], [20, 1, 9])
    volumes = np.repeat([1000, 1000 * trading, 2000], [20, 1, 9])
    files = {"prices.csv": wide(A=prices), "volumes.csv": wide(A=volumes)}
    (warning,) = read(files).warnings
    assert (warning.code, warning.date) == (code, DAYS[20])
    every_split = read(files, {"repairs": [{"kind": "split"}]})
    assert column(every_split, "A")[0] == pytest.approx(TRUE[0] if code == "split" else prices[0])
    named = next(remedy for remedy in warning.remedies if remedy.label == "Adjust for the split")
    assert column(read(files, named.options), "A")[0] == pytest.approx(TRUE[0])
