"""yfinance is replaced where it would go to the network, by the replies that its source gives."""

from datetime import date

import pandas as pd
import pytest
import yfinance
from yfinance.exceptions import YFRateLimitError, YFTzMissingError
from yfinance.utils import empty_df

from steerfolio.errors import BadDataError, BadRequestError, OverLimitError
from steerfolio.market import yahoo
from steerfolio.market.reader import read_files
from tests.market.files import column, dates


def history(zone, prices):
    index = pd.DatetimeIndex(["2024-03-12", "2024-03-13", "2024-03-14"], name="Date").tz_localize(zone)
    return pd.DataFrame({"Open": 1.0, "Close": 200.5, "Adj Close": prices, "Volume": 1000}, index)


@pytest.fixture
def asked(monkeypatch):
    replies = {
        "NA": history("America/New_York", [100.125, 101.5, 102.25]),
        "7203.T": history("Asia/Tokyo", [150.5, 151.5, None]),
        "RAISES": YFTzMissingError("RAISES"),
        "LIMITED": YFRateLimitError(),
    }
    calls = []

    class Ticker:
        def __init__(self, name):
            self.reply = replies.get(name, empty_df())

        def history(self, **options):
            calls.append(options)
            if isinstance(self.reply, Exception):
                raise self.reply
            return self.reply

    monkeypatch.setattr(yfinance, "Ticker", Ticker)
    return calls


def test_a_partial_reply_goes_through_the_reader(asked):
    fetched = yahoo.fetch_tickers(
        ["na", "EMPTY", " 7203.T", "RAISES", "NA"], start=date(2024, 3, 12), end=date(2024, 3, 14)
    )
    reading = read_files(fetched.files)
    assert [warning.asset for warning in fetched.warnings] == ["EMPTY", "RAISES"]
    assert dates(reading) == ["2024-03-12", "2024-03-13", "2024-03-14"]
    assert (column(reading, "7203.T"), column(reading, "NA", "closes")) == ([150.5, 151.5, None], [200.5] * 3)
    assert asked[0] == {
        "interval": "1d",
        "auto_adjust": False,
        "actions": False,
        "start": "2024-03-12",
        "end": "2024-03-15",
    }


def test_nothing_at_all_is_refused_without_trying_every_ticker(asked):
    with pytest.raises(BadDataError, match="no prices for T0"):
        yahoo.fetch_tickers([f"T{k}" for k in range(50)])
    assert len(asked) == 10


def test_a_rate_limit_stops_the_download(asked):
    with pytest.raises(OverLimitError, match="at LIMITED"):
        yahoo.fetch_tickers(["NA", "LIMITED", "7203.T"])
    assert len(asked) == 2


@pytest.mark.parametrize(
    ("tickers", "options"), [([], {}), (["A/B"], {}), (["A"], {"period": "3w"}), (["A"], {"interval": "1m"})]
)
def test_a_bad_request_asks_nothing(asked, tickers, options):
    with pytest.raises(BadRequestError):
        yahoo.fetch_tickers(tickers, **options)
    assert not asked


def test_the_missing_extra_is_named(asked, monkeypatch):
    monkeypatch.setattr(yahoo, "yahoo_available", lambda: False)
    with pytest.raises(BadRequestError, match=r"steerfolio\[yahoo\]"):
        yahoo.fetch_tickers(["NA"])
