"""Frequency, and bringing series with different dates onto one calendar."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from steerfolio.arrays import Dates, Indices
from steerfolio.checks import listed
from steerfolio.market.dataset import Frequency
from steerfolio.market.log import Log
from steerfolio.market.reading import Remedy
from steerfolio.market.tables.blocks import Block

PERIODS_PER_YEAR: dict[Frequency, int] = {
    "daily": 252,
    "weekly": 52,
    "monthly": 12,
    "quarterly": 4,
    "yearly": 1,
}
# The usual days from one date to the next: the least and the most.
STEPS: dict[Frequency, tuple[int, int]] = {
    "daily": (1, 4),
    "weekly": (5, 9),
    "monthly": (26, 35),
    "quarterly": (85, 97),
    "yearly": (355, 375),
}
_ORDER = list(STEPS)
_SAMPLED_ASSETS = 50
_TELLING_DATES = 4


def settle_frequency(blocks: list[Block], given: Frequency | None, log: Log) -> tuple[list[Block], Frequency]:
    """The dataset's frequency, and the blocks with one date per period where they need that to line up."""
    steps = [_usual_step(block) for block in blocks]
    found = [_frequency(step) for step in steps]
    telling = [
        k for k, block in enumerate(blocks) if block.kind != "volume" or len(block.dates) > _TELLING_DATES
    ]
    telling = [k for k in telling if len(blocks[k].dates) >= _TELLING_DATES]
    if telling:
        seen = {found[k]: blocks[k].file for k in reversed(telling)}
    else:
        # Files of one date each make a history only together.
        days = _days([block.dates for block in blocks])
        seen = {_frequency(float(np.median(np.diff(days))) if len(days) > 1 else 1): blocks[0].file}
    frequency = given or _only(seen, log)
    finer = [file for other, file in seen.items() if other and _ORDER.index(other) < _ORDER.index(frequency)]
    for other, file in seen.items():
        if other and _ORDER.index(other) > _ORDER.index(frequency):
            message = (
                f"The dates of {file} look {other}. They are taken as {frequency}, as asked: "
                "check yearly figures."
            )
            log.warn("frequency", message)
    if frequency == "daily":
        return blocks, frequency
    days = _days([block.dates for block in blocks])
    periods = _periods(days, frequency)
    longest = max(np.count_nonzero(~np.isnan(block.values), axis=0).max() for block in blocks)
    if not finer and (len(days) <= 1.1 * len(np.unique(periods)) + 1 or len(days) == longest):
        return blocks, frequency
    log.warn(
        "dates_aligned",
        f"The dates were brought to one per {frequency.removesuffix('ly')}: its last price, "
        "its compounded return and its total volume.",
    )
    ends = days[np.r_[np.diff(periods) > 0, True]].astype("datetime64[D]")
    return [
        _thinned(block, frequency, ends, own != frequency) for block, own in zip(blocks, found, strict=True)
    ], frequency


def _weekend_share(dates: Dates) -> float:
    """Near 2/7 for a market that never closes, 1/5 for one that works on Sundays, and else near 0."""
    return float(np.mean(~np.is_busday(dates))) if len(dates) else 0.0


def never_closes(dates: Dates) -> bool:
    return len(dates) >= 14 and _weekend_share(dates) > 0.24


def _days(dates: Sequence[Dates]) -> Indices:
    return np.unique(np.concatenate(dates)).astype(np.intp)


def _usual_step(block: Block) -> float:
    """The median days between an asset's dates, for the block's fuller assets."""
    known = ~np.isnan(block.values[:, :: len(block.assets) // _SAMPLED_ASSETS + 1])
    counts, days = known.sum(axis=0), block.dates.astype(np.intp)
    if counts.max() < 2:
        return float(np.median(np.diff(days))) if len(days) > 1 else 1.0
    steps = [np.diff(days[column]) for column in known.T[counts >= max(counts.max() / 2, 2)]]
    return float(np.quantile(np.concatenate(steps), 0.5, method="lower"))


def _frequency(step: float) -> Frequency | None:
    return next((name for name, (least, most) in STEPS.items() if least <= step <= most), None)


def _only(seen: dict[Frequency | None, str], log: Log) -> Frequency:
    if None in seen:
        log.about(seen[None]).refuse(
            "The dates are not daily, weekly, monthly, quarterly or yearly. Set the option `frequency`.",
            *(Remedy(f"Make them {name}", {"frequency": name}) for name in _ORDER),
        )
    names = [name for name in _ORDER if name in seen]
    if len(names) > 1:
        log.refuse(
            f"The files differ in frequency: {listed(f'{seen[name]} is {name}' for name in names)}. "
            f"Remove some, or set the option `frequency` to {names[-1]}.",
            Remedy(f"Make them all {names[-1]}", {"frequency": names[-1]}),
        )
    return names[0]


def _periods(days: Indices, frequency: Frequency) -> Indices:
    if frequency == "weekly":
        # Day 0 is a Thursday, and a week runs from Monday.
        return (days + 3) // 7
    months = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.intp)
    return months // (12 // PERIODS_PER_YEAR[frequency])


def _thinned(block: Block, frequency: Frequency, ends: Dates, is_finer: bool) -> Block:
    periods, starts = np.unique(_periods(block.dates.astype(np.intp), frequency), return_index=True)
    known = ~np.isnan(block.values)
    if block.kind == "volume":
        values = np.add.reduceat(np.where(known, block.values, 0), starts)
    elif block.kind == "return" and is_finer:
        # A period with a return missing has no known return, but a date on which nothing traded is no gap.
        closed = ~known.any(axis=1, keepdims=True)
        values = np.multiply.reduceat(np.where(closed, 1, 1 + block.values), starts) - 1
    else:
        last = np.maximum.reduceat(np.where(known, np.arange(len(known))[:, None], 0), starts)
        values = np.take_along_axis(block.values, last, axis=0)
    values[~np.logical_or.reduceat(known, starts)] = np.nan
    dates = ends[np.searchsorted(_periods(ends.astype(np.intp), frequency), periods)]
    return replace(block, dates=dates, values=values)
