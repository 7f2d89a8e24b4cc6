"""Histories by ticker from Yahoo Finance, as a file for the reader. Needs the extra `steerfolio[yahoo]`."""

import importlib.util
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import TYPE_CHECKING

from steerfolio.checks import listed, require, require_one_of
from steerfolio.errors import BadDataError, OverLimitError
from steerfolio.market.log import quoted
from steerfolio.market.options import Upload
from steerfolio.market.reading import Finding

if TYPE_CHECKING:
    from pandas import DataFrame

PERIODS = ("1y", "2y", "5y", "10y", "max")
INTERVALS = ("1d", "1wk", "1mo")
MOST_TICKERS = 500
_TICKER = re.compile(r"[A-Z0-9^][A-Z0-9.^=&_-]{0,24}")
_FIELDS = ["Close", "Adj Close", "Volume"]
# So many failures before any success mean that the service is out of reach, and each costs a timeout.
_MOST_FAILURES = 10


@dataclass(frozen=True)
class Fetched:
    """One long table, and a warning for each ticker that gave nothing."""

    files: tuple[Upload, ...]
    warnings: tuple[Finding, ...]


def yahoo_available() -> bool:
    return importlib.util.find_spec("yfinance") is not None


def fetch_tickers(
    tickers: Sequence[str],
    *,
    period: str = "5y",
    start: date | None = None,
    end: date | None = None,
    interval: str = "1d",
) -> Fetched:
    """Download each ticker's history. `start` outranks `period`, and `end` is included."""
    names = _checked(tickers)
    require_one_of(period, PERIODS, "The period")
    require_one_of(interval, INTERVALS, "The interval")
    require(
        start is None or end is None or start < end, f"The start, {start}, must come before the end, {end}."
    )
    require(end is None or end < date.max, "The end lies too far ahead. Leave it out.")
    require(
        yahoo_available(), "Fetching by ticker needs an extra. Install it: pip install 'steerfolio[yahoo]'."
    )
    window = {"period": period} if start is None else {"start": start.isoformat()}
    if end is not None:
        # yfinance leaves out the end date.
        window["end"] = (end + timedelta(days=1)).isoformat()
    tables: list[str] = []
    failed: list[str] = []
    for name in names:
        history = _history(name, interval, window)
        if history is not None:
            tables.append(history.to_csv(index=False, header=not tables, lineterminator="\n"))
            continue
        failed.append(name)
        if not tables and len(failed) == _MOST_FAILURES:
            break
    if not tables:
        raise BadDataError(
            f"Yahoo Finance gave no prices for {listed(failed)}. Check the tickers, the period and this "
            "server's connection to the internet."
        )
    advice = "and it is left out. Check its spelling and its exchange suffix."
    found = (
        Finding("no_prices", f"Yahoo Finance gave no prices for {name}, {advice}", name) for name in failed
    )
    return Fetched((Upload("yahoo.csv", "".join(tables).encode()),), tuple(found))


def _checked(tickers: Sequence[str]) -> list[str]:
    names = list(dict.fromkeys(name.strip().upper() for name in tickers if name.strip()))
    require(names, "There is no ticker. Give at least two, such as AAPL and MSFT.")
    if len(names) > MOST_TICKERS:
        raise OverLimitError(
            f"There are {len(names)} tickers. Fetch at most {MOST_TICKERS}, or upload files."
        )
    wrong = [quoted(name) for name in names if not _TICKER.fullmatch(name)]
    require(not wrong, f"{listed(wrong)} cannot be a ticker. Write them as Yahoo does: AAPL, BRK-B, 7203.T.")
    return names


def _history(name: str, interval: str, window: dict[str, str]) -> "DataFrame | None":
    """One ticker at a time, because `yfinance.download` turns a rate limit into empty columns."""
    import yfinance
    from yfinance.exceptions import YFRateLimitError

    try:
        history: DataFrame = yfinance.Ticker(name).history(
            interval=interval, auto_adjust=False, actions=False, **window
        )
    except YFRateLimitError as error:
        message = (
            f"Yahoo Finance refused further requests at {name}. Wait some minutes, or fetch fewer tickers."
        )
        raise OverLimitError(message) from error
    except Exception:
        # yfinance lets through whatever its HTTP client and its own parsing raise.
        return None
    table = history.reindex(columns=_FIELDS)
    if table[_FIELDS[:2]].isna().to_numpy().all():
        return None
    # The index is in the exchange's own time zone, so its date is the trading day.
    table.insert(0, "Date", [str(moment)[:10] for moment in table.index])
    table.insert(0, "Ticker", name)
    return table
