"""What numbers are when no header says so: prices, returns or volumes, and fractions or percent."""

from itertools import permutations

import numpy as np

from steerfolio.arrays import Matrix, Vector
from steerfolio.market.log import Log
from steerfolio.market.options import Content, Unit

# Kenneth French's library and CRSP write these for a missing return.
RETURN_CODES = (-99.99, -999.0, -9999.0, -99.0, -88.0, -77.0, -66.0)
_SAMPLE = 200_000
_MOST_COLUMNS, _FEWEST_ROWS = 200, 25
_DRIFTING, _RESTLESS = 0.6, 1.15
# The median move of a daily price is near 1% and that of a volume near 25%.
_CALM, _NOISY = 0.08, 0.12
# The median size of a daily return: at most this as a fraction, and at least that in percent.
_LARGEST_FRACTION, _SMALLEST_PERCENT = 0.04, 0.12


def decide_content(values: Matrix, named: Content | None, days_apart: float, log: Log) -> Content:
    """What a table holds. Its name and its numbers must not contradict each other."""
    content = _by_name_and_size(values, named, days_apart, log)
    sample = values[:, :: values.size // _SAMPLE + 1]
    restlessness = _restlessness(np.where(np.isin(sample, RETURN_CODES), np.nan, sample))
    if content == "returns" and restlessness < _DRIFTING:
        log.refuse(
            "The numbers drift like cumulative returns. Add 1 to each, to make prices.",
            log.setting("They are returns of single periods", content="returns"),
        )
    if content == "prices" and named is None and restlessness > _RESTLESS and _are_near_one(sample):
        log.refuse(
            "The numbers scatter around 1 like gross returns. Take 1 from each, to make returns.",
            log.setting("They are prices", content="prices"),
        )
    return content


def _restlessness(values: Matrix) -> float:
    """A typical column's steps over its spread: √2 for independent draws, and far less for a random walk."""
    columns = (column[~np.isnan(column)] for column in values.T[:_MOST_COLUMNS])
    ratios = [
        np.diff(one).std() / one.std() for one in columns if len(one) >= _FEWEST_ROWS and np.ptp(one) > 0
    ]
    return float(np.median(ratios)) if ratios else np.nan


def _are_near_one(values: Matrix) -> bool:
    return bool(0.001 < np.nanmedian(np.abs(values - 1)) < 0.1)


def _by_name_and_size(values: Matrix, named: Content | None, days_apart: float, log: Log) -> Content:
    values = values[:, :: values.size // _SAMPLE + 1]
    values = np.where(np.isin(values, RETURN_CODES), np.nan, values)
    known = values[~np.isnan(values)]
    if not len(known):
        return named or "prices"
    if _looks_like_returns(values, known):
        if named in (None, "returns"):
            return "returns"
        # A short table of prices with a faulty cell has a large share below zero too.
        if np.count_nonzero(known < 0) <= 2:
            return named or "prices"
    elif named == "returns":
        if np.median(known) < 0.5:
            return "returns"
    elif named is not None:
        return named
    elif _looks_like_volumes(values):
        return "volumes"
    elif _median_move(values) < _CALM * np.sqrt(days_apart):
        return "prices"
    said = (
        f"The name says {named}, but the numbers do not look it"
        if named
        else "Nothing says what the numbers are"
    )
    raise log.refusal(
        f"{said}. Set the option `content` to prices, returns or volumes.",
        *(log.setting(f"They are {kind}", content=kind) for kind in ("prices", "returns", "volumes")),
    )


def decide_return_unit(returns: Vector, days_apart: float, log: Log) -> Unit:
    sizes = np.abs(returns[(returns != 0) & ~np.isnan(returns)])
    if not len(sizes):
        return "fraction"
    daily = np.median(sizes) / np.sqrt(max(days_apart * 5 / 7, 1))
    impossible = np.count_nonzero(returns < -1)
    other = {
        unit: log.setting(f"0.5 means {text}", return_unit=unit)
        for unit, text in (("percent", "0.5%"), ("fraction", "50%"))
    }
    if daily >= _SMALLEST_PERCENT or impossible > max(2, len(sizes) / 100):
        log.warn("return_unit", "By their size, the returns are read as percent.", other["fraction"])
        return "percent"
    if daily <= _LARGEST_FRACTION:
        log.warn("return_unit", "By their size, the returns are read as fractions.", other["percent"])
        return "fraction"
    raise log.refusal(
        f"A typical return is {np.median(sizes):.2g}, which could be a fraction or percent. "
        "Set the option `return_unit`.",
        *other.values(),
    )


def looks_like_one_asset(values: Matrix) -> bool:
    """Whether columns with unknown headers are one asset's high, low and close, or its price and volume."""
    values = values[~np.isnan(values).any(axis=1)][:500]
    if len(values) < 8:
        return False
    volumes = [_looks_like_volumes(column[:, None]) for column in values.T]
    if any(volumes) and any(0 < _median_move(column[:, None]) < _CALM / 2 for column in values.T):
        return True
    above = (values[:, :, None] >= values[:, None, :]).mean(axis=0)
    for high, low in permutations(range(values.shape[1]), 2):
        inside = [
            k for k in np.flatnonzero((above[high] == 1) & (above[:, low] == 1)) if k not in (high, low)
        ]
        crossing = any(0.2 < above[a, b] < 0.8 for a, b in permutations(inside, 2))
        spread = np.median(np.abs(values[:, high] - values[:, low]))
        if crossing and values[:, low].min() > 0 and spread < 5 * np.median(np.abs(np.diff(values[:, high]))):
            return True
    return False


def _looks_like_returns(values: Matrix, known: Vector) -> bool:
    """Returns change sign often. A price that CRSP marks negative does too, but keeps its size."""
    return bool(np.mean(known < 0) >= 0.1) and not _median_move(np.abs(values)) < _CALM


def _looks_like_volumes(values: Matrix) -> bool:
    known = values[~np.isnan(values)]
    whole = np.mean(known == np.round(known)) > 0.9 and np.median(known) >= 100
    return bool(whole or np.median(known) >= 10_000) and _median_move(values) > _NOISY


def _median_move(values: Matrix) -> float:
    moves = np.abs(np.diff(np.log(np.where(values > 0, values, np.nan)), axis=0))
    moves = moves[~np.isnan(moves)]
    return float(np.median(moves)) if len(moves) else np.nan
