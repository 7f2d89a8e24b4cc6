"""Faults in an asset's history. Each is named in a warning, and mended only when asked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from steerfolio.arrays import Indices, Matrix, Vector
from steerfolio.market.dataset import Dataset, Frequency
from steerfolio.market.joining.trimming import SHARED_DATES, main_table
from steerfolio.market.log import Log, counted
from steerfolio.market.options import Repair, RepairKind
from steerfolio.market.reading import Remedy


@dataclass(frozen=True)
class _Bounds:
    """`jump` is a ratio of prices. `near` is how far, in logarithms, a move may lie from a split's ratio.
    `stale` counts unchanged periods in a row, and `stale_end` those at the end of a history."""

    jump: float
    near: float
    stale: int
    stale_end: int


_BOUNDS: dict[Frequency, _Bounds] = {
    "daily": _Bounds(1.8, 0.06, 10, 4),
    "weekly": _Bounds(1.8, 0.09, 4, 3),
    "monthly": _Bounds(2.0, 0.12, 3, 2),
    "quarterly": _Bounds(3.0, 0.12, 3, 2),
    "yearly": _Bounds(5.0, 0.12, 3, 2),
}
_SPLITS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50])
_NEAR_HUNDRED = 0.3
# A split stands out from the asset's median move by this factor, and a 3-for-2 by the larger one.
_STANDS_OUT, _STANDS_FAR_OUT = 6, 25
# News multiplies trading far more than a split does, and the price goes on swinging.
_RUSH, _USUAL_PERIODS = 5, 20
_SWING, _LEAST_SWING = 8, 0.1
_MOST_MOVES = 5
_MENDED: dict[RepairKind, str] = {
    "split": "Adjust for the split",
    "unit_flip": "Convert to the latest unit",
    "jump": "Treat the move as missing",
    "stale": "Treat the repeats as missing",
    "gap": "Carry the last price forward",
}


@dataclass(frozen=True)
class _Move:
    """A ratio from one known price to the next, and the `factor` of it that is thought to be false.

    `split` is the factor of the split that a jump resembles, though the trading around it says otherwise.
    """

    kind: RepairKind
    row: int
    ratio: float
    factor: float
    split: float | None = None


@dataclass(eq=False)
class _Review:
    """One pass over a dataset. `table` and `closes` are copied before their first repair."""

    dataset: Dataset
    repairs: dict[tuple[RepairKind, str | None, str | None], bool]
    log: Log
    table: Matrix
    closes: Matrix | None
    days: list[str] = field(default_factory=list)

    def asked(self, kind: RepairKind, column: int, row: int) -> bool:
        asset, day = self.dataset.assets[column], self.days[row]
        matches = [(kind, a, d) for a in (asset, None) for d in (day, None) if (kind, a, d) in self.repairs]
        self.repairs.update(dict.fromkeys(matches, True))
        return bool(matches)

    def warn(self, code: str, column: int, row: int, message: str, *remedies: Remedy) -> None:
        asset = self.dataset.assets[column]
        if code != "repaired":
            remedies = (*remedies, Remedy("Exclude the asset", {"exclude": [asset]}))
        self.log.warn(code, f"{asset} {message}", *remedies, asset=asset, date=self.days[row])

    def remedy(self, kind: RepairKind, column: int, row: int | None = None) -> Remedy:
        dated = {} if row is None else {"date": self.days[row]}
        return Remedy(
            _MENDED[kind], {"repairs": [{"kind": kind, "asset": self.dataset.assets[column], **dated}]}
        )


def review(dataset: Dataset, repairs: Sequence[Repair], log: Log) -> Dataset:
    """Warn of each asset's faults, and give the dataset with the repairs that were asked for."""
    table, closes = main_table(dataset), dataset.closes
    if repairs:
        table, closes = table.copy(), None if closes is None else closes.copy()
    asked = {(repair.kind, repair.asset, repair.date): False for repair in repairs}
    state = _Review(dataset, asked, log, table, closes, dataset.dates.astype(str).tolist())
    for column in range(len(dataset.assets)):
        _check_span(state, column)
        _check_moves(state, column)
        _check_staleness(state, column)
        _check_volumes(state, column)
    for kind, asset, day in (repair for repair, used in asked.items() if not used):
        where = f"{f' in {asset}' if asset else ''}{f' on {day}' if day else ''}"
        log.warn("unused_option", f"There is no {kind.replace('_', ' ')}{where} to repair.", asset=asset)
    if dataset.prices is None:
        return replace(dataset, returns=table, closes=state.closes)
    return replace(dataset, prices=table, closes=state.closes)


def _ratios(state: _Review, column: int) -> tuple[Indices, Vector]:
    """The rows that end a move, and each move as a ratio. A move of prices may span a gap."""
    values = np.ascontiguousarray(state.table[:, column])
    rows = np.flatnonzero(~np.isnan(values))
    known = values[rows]
    return (rows, 1 + known) if state.dataset.prices is None else (rows[1:], known[1:] / known[:-1])


def _check_span(state: _Review, column: int) -> None:
    values = state.table[:, column]
    rows = np.flatnonzero(~np.isnan(values))
    if not len(rows):
        return
    first, last, days = int(rows[0]), int(rows[-1]), state.days
    if first > 0:
        state.warn(
            "late_listing", column, first, f"starts late, on {days[first]}. The others keep their history."
        )
    if last < len(values) - 1:
        state.warn(
            "delisting", column, last, f"ends early, on {days[last]}. It may be delisted and not for sale."
        )
    if len(rows) > last - first:
        return
    gaps = first + np.flatnonzero(np.isnan(values[first:last]))
    row, count, has_prices = int(gaps[0]), counted(len(gaps), "date"), state.dataset.prices is not None
    if state.asked("gap", column, row):
        values[gaps] = values[rows[np.searchsorted(rows, gaps) - 1]] if has_prices else 0
        state.warn("repaired", column, row, f"has a zero return filled in on {count}, first {days[row]}.")
    else:
        message = f"is missing on {count}, first {days[row]}. Its returns there are unknown, not zero."
        state.warn("gap", column, row, message, state.remedy("gap", column), *[SHARED_DATES] * has_prices)


def _moves(rows: Indices, ratios: Vector, bounds: _Bounds) -> Iterator[_Move]:
    large = np.flatnonzero((ratios > 1.45) | (ratios < 1 / 1.45))
    usual = float(np.median(np.abs(np.log(np.maximum(ratios, 1e-300))))) if len(large) else 0.0
    for row, ratio in zip(rows[large].tolist(), ratios[large].tolist(), strict=True):
        size, sign = abs(np.log(max(ratio, 1e-300))), 1 if ratio > 1 else -1
        split = float(_SPLITS[np.abs(np.log(_SPLITS) - size).argmin()])
        near = abs(np.log(split) - size) <= bounds.near / (3 if split < 2 else 1)
        stands_out = size > usual * (_STANDS_FAR_OUT if split < 2 else _STANDS_OUT) or len(ratios) < 4
        if abs(size - np.log(100)) < _NEAR_HUNDRED:
            yield _Move("unit_flip", row, ratio, 100.0**sign)
        elif near and stands_out and (split >= 2 or sign < 0):
            yield _Move("split", row, ratio, split**sign)
        elif size >= np.log(bounds.jump):
            yield _Move("jump", row, ratio, ratio)


def _check_moves(state: _Review, column: int) -> None:
    standing = []
    bounds, (rows, ratios) = _BOUNDS[state.dataset.frequency], _ratios(state, column)
    for move in list(_moves(rows, ratios, bounds)):
        named = ("split", state.dataset.assets[column], state.days[move.row]) in state.repairs
        if (
            move.kind == "split"
            and not named
            and _is_news(state, column, move, ratios, ratios[rows > move.row])
        ):
            move = _Move("jump", move.row, move.ratio, move.ratio, split=move.factor)
        if state.asked(move.kind, column, move.row):
            _mend(state, column, move)
        else:
            standing.append(move)
    largest = sorted(standing, key=lambda move: min(move.ratio, 1 / max(move.ratio, 1e-300)))[:_MOST_MOVES]
    for move in sorted(largest, key=lambda move: move.row):
        more = len(standing) - len(largest) if move is largest[-1] else 0
        message = f"moves {move.ratio - 1:+,.0%} on {state.days[move.row]}{_explanation(move)}"
        message += f" It has {counted(more, 'smaller jump')} too." if more else ""
        # A unit that flips usually flips back, so all of an asset's flips are mended together.
        remedy = state.remedy(move.kind, column, None if move.kind == "unit_flip" else move.row)
        as_split = [state.remedy("split", column, move.row)] if move.split else []
        state.warn(move.kind, column, move.row, message, remedy, *as_split)


def _is_news(state: _Review, column: int, move: _Move, ratios: Vector, later: Vector) -> bool:
    """Whether a move near a split's ratio came with a rush of trading, or was followed by a wild swing."""
    if state.dataset.volumes is not None:
        volumes = state.dataset.volumes[max(move.row - _USUAL_PERIODS, 0) : move.row + 1, column]
        before = volumes[:-1][volumes[:-1] > 0]
        # After a split, the same money buys more shares.
        if len(before) >= 5 and volumes[-1] > _RUSH * max(1 / move.factor, 1) * np.median(before):
            return True
    usual = np.median(np.abs(ratios - 1))
    swings = np.abs(later[:2] - 1)
    # A reverse split is the last resort of a stock that swings anyway.
    return move.factor < 1 and bool((swings > max(_SWING * usual, _LEAST_SWING)).any())


def _explanation(move: _Move) -> str:
    if move.kind == "unit_flip":
        return ", a factor of about 100: the unit may flip, as between pence and pounds."
    if move.split:
        return ". The trading around it suggests news rather than a split. Check that this jump is real."
    if move.kind == "jump":
        return ". Check that this jump is real."
    size = max(move.factor, 1 / move.factor)
    terms = "3-for-2" if size < 2 else f"{size:.0f}-for-1" if move.factor < 1 else f"1-for-{size:.0f} reverse"
    return f", which looks like a {terms} split that the prices are not adjusted for."


def _mend(state: _Review, column: int, move: _Move) -> None:
    values, row = state.table[:, column], move.row
    if state.dataset.prices is None:
        values[row] = np.nan if move.kind == "jump" else move.ratio / move.factor - 1
    else:
        if move.kind != "unit_flip" and state.closes is None:
            # Traded value needs the prices as they were.
            state.closes = state.table.copy()
        elif move.kind == "unit_flip" and state.closes is not None:
            closes = state.closes[:, column]
            before = closes[:row][~np.isnan(closes[:row])]
            if len(before) and abs(np.log(closes[row] / before[-1] / move.factor)) < 2 * _NEAR_HUNDRED:
                closes[:row] *= move.factor
        values[:row] *= move.factor
        if move.kind == "jump":
            values[row] = np.nan
    what = move.kind.replace("_", " ")
    state.warn("repaired", column, row, f"had its {what} on {state.days[row]} taken out, as asked.")


def _check_staleness(state: _Review, column: int) -> None:
    rows, ratios = _ratios(state, column)
    bounds, unchanged = _BOUNDS[state.dataset.frequency], ratios == 1
    if np.count_nonzero(unchanged) < bounds.stale_end:
        return
    starts, stops = np.flatnonzero(np.diff(unchanged, prepend=False, append=False)).reshape(-1, 2).T
    long = stops - starts >= np.where(stops == len(ratios), bounds.stale_end, bounds.stale)
    starts, stops = starts[long], stops[long]
    if not len(starts):
        return
    shown = -1 if stops[-1] == len(ratios) else int((stops - starts).argmax())
    row, length = int(rows[starts[shown]]), counted(int(stops[shown] - starts[shown]), "period")
    if state.asked("stale", column, row):
        for start, stop in zip(starts, stops, strict=True):
            state.table[rows[start:stop], column] = np.nan
        state.warn("repaired", column, row, f"had its stale prices, as from {state.days[row]}, made missing.")
        return
    end = " to the end, as a delisted asset does" if shown == -1 else ""
    others = f", and {counted(len(starts) - 1, 'more time')}" if len(starts) > 1 else ""
    message = (
        f"has a stale price, unchanged for {length} from {state.days[row]}{end}{others}. It looks "
        "safer than it is."
    )
    state.warn("stale", column, row, message, state.remedy("stale", column))


def _check_volumes(state: _Review, column: int) -> None:
    if state.dataset.volumes is None:
        return
    volumes = state.dataset.volumes[:, column]
    zero, known = volumes == 0, np.count_nonzero(~np.isnan(volumes))
    left_out = "It is left out of problems that use liquidity."
    if not known:
        row = int(np.isnan(state.table[:, column]).argmin())
        state.warn("no_volume", column, row, f"has no volumes, from {state.days[row]} on. {left_out}")
    elif np.count_nonzero(zero) > known / 2:
        row, share = int(zero.argmax()), np.count_nonzero(zero) / known
        message = (
            f"has a median volume of zero: no trades on {share:.0%} of its dates, first {state.days[row]}."
        )
        state.warn("zero_volume", column, row, f"{message} {left_out}")
