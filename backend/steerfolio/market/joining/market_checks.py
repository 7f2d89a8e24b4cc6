"""Warnings about a dataset as a whole: currencies, indices among the assets, and holes in the calendar."""

import re
from collections.abc import Collection

import numpy as np

from steerfolio.checks import listed
from steerfolio.market.cells.date_forms import plain
from steerfolio.market.dataset import Dataset
from steerfolio.market.joining.calendars import STEPS
from steerfolio.market.log import Log, counted
from steerfolio.market.reading import Remedy

# Exchange suffixes of Yahoo, Stooq and Reuters, then after the bar Bloomberg's country codes.
_EXCHANGES = {
    "USD": "US O N OQ | US UN UW UQ",
    "GBP": "L UK | LN",
    "EUR": "DE F PA AS MI MC BR LS VI HE IR AT | GR GY FP NA IM SM BB PL AV FH ID GA",
    "JPY": "T JP | JP JT",
    "HKD": "HK | HK",
    "INR": "NS BO | IN IB IS",
    "CAD": "TO V | CN CT",
    "AUD": "AX | AU AT",
    "NZD": "NZ | NZ",
    "CHF": "SW S | SW SE VX",
    "CNY": "SS SZ SH | CH",
    "KRW": "KS KQ | KS",
    "TWD": "TW TWO | TT",
    "SGD": "SI | SP",
    "BRL": "SA | BZ",
    "MXN": "MX | MM",
    "SEK": "ST | SS",
    "NOK": "OL | NO",
    "DKK": "CO | DC",
    "PLN": "WA | PW",
    "TRY": "IS | TI",
    "ILS": "TA | IT",
    "ZAR": "JO | SJ",
    "IDR": "JK | IJ",
    "THB": "BK | TB",
    "MYR": "KL | MK",
    "SAR": "SR | AB",
}
_BY_SUFFIX, _BY_COUNTRY = (
    {code: currency for currency, codes in _EXCHANGES.items() for code in codes.split("|")[side].split()}
    for side in (0, 1)
)
_SIGNS = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP", "¥": "JPY", "₹": "INR", "R$": "BRL"}
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
# The longest closures, such as China's new year, last about this many days.
_LONGEST_HOLIDAY = 11


def check_market(dataset: Dataset, currencies: Collection[str], log: Log) -> None:
    """`currencies` are those that the files name, by a sign or in a column."""
    _check_currencies(dataset, {_SIGNS.get(sign, sign) for sign in currencies}, log)
    _check_dates(dataset, log)
    _check_weekdays(dataset, log)
    _check_names(dataset, log)
    for asset in dataset.assets:
        if asset.startswith("^") or asset.endswith(" Index"):
            log.warn(
                "index_as_asset",
                f"{asset} looks like an index, which cannot be bought. It is read as an asset.",
                Remedy("Use it as the benchmark", {"benchmark": asset}),
                Remedy("Exclude the asset", {"exclude": [asset]}),
                asset=asset,
            )


def _check_names(dataset: Dataset, log: Log) -> None:
    seen: dict[str, str] = {}
    for asset in dataset.assets:
        other = seen.setdefault(re.sub(r"[-./ ]+", ".", plain(asset)).strip("."), asset)
        if other != asset:
            message = f"{other} and {asset} are read as two assets. If they are one, spell them alike."
            log.warn("similar_assets", message, asset=asset)


def _currency(asset: str) -> str | None:
    """A ticker without a suffix is American, and a name that is no ticker says nothing."""
    if found := re.fullmatch(r"\S+ ([A-Z]{2})(?: Equity)?", asset):
        return _BY_COUNTRY.get(found[1])
    if found := re.fullmatch(r"[A-Z]+-([A-Z]{3})", asset):
        return found[1] if found[1] in _EXCHANGES else None
    name, _, suffix = asset.upper().rpartition(".")
    if name and suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    return "USD" if re.fullmatch(r"[A-Z]{1,5}([.-][A-Z])?", asset) else None


def _check_currencies(dataset: Dataset, named: set[str], log: Log) -> None:
    examples = {currency: asset for asset in reversed(dataset.assets) if (currency := _currency(asset))}
    if len(examples) > 1:
        evidence = f"the tickers suggest {listed(f'{c} ({asset})' for c, asset in sorted(examples.items()))}"
    elif len(named) > 1:
        evidence = f"the files name {listed(sorted(named))}"
    else:
        return
    log.warn(
        "mixed_currencies",
        f"Prices are taken to be in one currency, but {evidence}. Nothing is converted: returns leave out "
        "exchange rates, and traded values and orders mix units.",
    )


def _check_weekdays(dataset: Dataset, log: Log) -> None:
    """Dates counted from another epoch, or moved by a time zone, fill a weekend and skip a weekday."""
    counts = np.bincount((dataset.dates.astype(int) + 3) % 7, minlength=7)  # 1970 began on a Thursday.
    if dataset.frequency == "daily" and counts[5:].max() >= 4 and counts[:5].min() == 0:
        full, empty = _WEEKDAYS[5 + int(counts[5:].argmax())], _WEEKDAYS[int(counts[:5].argmin())]
        message = f"There are {full}s and no {empty}s. Unless the market trades so, the dates are shifted."
        log.warn("odd_weekdays", f"{message} Export them as text, such as 2024-01-31, in the market's time.")


def _check_dates(dataset: Dataset, log: Log) -> None:
    steps = np.diff(dataset.dates).astype(int)
    holes = np.flatnonzero(steps > max(1.4 * STEPS[dataset.frequency][1], _LONGEST_HOLIDAY))
    if len(holes):
        row = holes[steps[holes].argmax()]
        before, after = dataset.dates[row : row + 2]
        more = f" There are {counted(len(holes), 'such hole')} in all." if len(holes) > 1 else ""
        spans = "" if dataset.prices is None else " The move between them counts as one period's return."
        log.warn(
            "missing_dates", f"There are no dates between {before} and {after}.{spans}{more}", date=str(after)
        )
