"""A column of dates. Whether the day or the month comes first is decided once, from all of them."""

import calendar
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

import numpy as np

from steerfolio.arrays import Dates, Indices
from steerfolio.market.cells.date_forms import YEARS, Written, full_year, utc_hour, written_date
from steerfolio.market.log import Log, quoted
from steerfolio.market.options import DateOrder

_EARLIEST_MIDNIGHT = 13  # Sydney's in summer, in UTC
_ORDERS: tuple[DateOrder, ...] = ("day_first", "month_first", "year_first")


def parse_dates(texts: Sequence[str], order: DateOrder | None, log: Log) -> tuple[Dates, DateOrder | None]:
    """The dates, NaT where unreadable, and the order if one was needed. A month stands for its last day."""
    written = [written_date(text) for text in texts]
    numeric = {text: w for text, w in zip(texts, written, strict=True) if w and w.form == "numeric"}
    order = (order or _decide_order(numeric, log)) if numeric else None
    _check_years_are_given(texts, written, log)
    spans = [_span(w) for w in written]
    usual = max(("day", "month", "year"), key=spans.count)
    days = [_day(w, order) if w and span == usual else None for w, span in zip(written, spans, strict=True)]
    return _local(np.array(days, dtype="datetime64[D]"), texts, log), order


def _local(days: Dates, texts: Sequence[str], log: Log) -> Dates:
    """East of Greenwich, a day that began at midnight is written in UTC as the evening before."""
    known = ~np.isnat(days)
    if np.is_busday(days[known]).all() or known.sum() < 5:
        return days
    hours = np.array([utc_hour(text) for text in texts], dtype=float)
    moved: Dates = days + ((hours >= _EARLIEST_MIDNIGHT) & (hours % 0.5 == 0)).astype("timedelta64[D]")
    daily = np.median(np.diff(np.unique(days[known])).astype(int)) == 1
    if not daily or not np.is_busday(moved[known]).all():
        return days
    log.warn(
        "dates_shifted", "The times are local midnights written in UTC, so each stands for the next day."
    )
    return moved


def _span(written: Written | None) -> str | None:
    return written and {"numeric": "day", "month_or_day": "month"}.get(written.form, written.form)


def _day(written: Written, order: DateOrder | None) -> date | None:
    year, month, day = written.first, written.second, written.third
    if written.form == "numeric":
        if order != "year_first":
            year, month, day = (day, month, year) if order == "day_first" else (day, year, month)
        year = full_year(year)
    try:
        if _span(written) != "day":
            day = calendar.monthrange(year, month)[1]
        return date(year, month, day) if year in YEARS else None
    except ValueError:
        return None


def _check_years_are_given(texts: Sequence[str], written: Sequence[Written | None], log: Log) -> None:
    """A text like "Jan-24" is a month if the next row has another month, and else a day without a year."""
    short = [
        (text, w.second) for text, w in zip(texts, written, strict=True) if w and w.form == "month_or_day"
    ]
    if sum(a[1] == b[1] for a, b in pairwise(short)) > len(short) / 3:
        log.refuse(f"Dates such as {quoted(short[0][0])} have no year. Save the file with full dates.")


def _decide_order(written: dict[str, Written], log: Log) -> DateOrder:
    readings = {order: [_day(w, order) for w in written.values()] for order in _ORDERS}
    failures = {order: days.count(None) for order, days in readings.items()}
    left = {
        order: np.array([day.toordinal() for day in days if day])
        for order, days in readings.items()
        if failures[order] == min(failures.values())
    }
    marks = {w.mark for w in written.values()}
    _settle_year(left, marks)
    if marks == {"."} and "day_first" in left:
        # No locale writes month.day.year.
        left.pop("month_first", None)
    # Days 1 to 12 of every January and nothing else are no market's calendar: those are months.
    even = [order for order, days in left.items() if _unevenness(days) < 2]
    if len(even) == 1 and all(_unevenness(days) > 20 for order, days in left.items() if order not in even):
        return even[0]
    for index, text in enumerate(written):
        meanings = {order: readings[order][index] for order in left}
        if len(set(meanings.values()) - {None}) > 1:
            log.refuse(
                f"The date {quoted(text)} is ambiguous, and no other date tells whether the day or the month "
                f"comes first. Set the option `date_order` to {' or '.join(left)}.",
                *(
                    log.setting(f"{text} is {d.day} {d:%B %Y}", date_order=o)
                    for o, d in meanings.items()
                    if d
                ),
            )
    return next(iter(left))


def _settle_year(left: dict[DateOrder, Indices], marks: set[str]) -> None:
    """With years of two digits, the wrong end for the year makes the rows leap back and forth."""
    others = [order for order in left if order != "year_first"]
    if "year_first" not in left or not others:
        return
    year_first, year_last = _zigzag(left["year_first"]), min(_zigzag(left[order]) for order in others)
    if year_last > 1.5 * year_first:
        for order in others:
            del left[order]
    elif year_first > 1.5 * year_last or "-" not in marks:
        del left["year_first"]


def _zigzag(days: Indices) -> float:
    return float(np.abs(np.diff(days)).sum() / np.ptp(days)) if len(set(days)) > 1 else 1.0


def _unevenness(days: Indices) -> float:
    steps = np.diff(np.unique(days))
    return float(steps.max() / np.median(steps)) if len(steps) > 1 else 1.0
