"""What a little more of one objective costs in another, with the rest no worse.

Along the frontier Σ multiplier · dz = 0, so a rate is a ratio of multipliers. At a kink or an end they are
not unique, and the solver's may be the price of no move at all. So each rate is checked against the
multipliers a small step further on, which give the price of going that way.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from steerfolio.checks import require
from steerfolio.engine.goals import Weighted
from steerfolio.engine.landscape import Landscape
from steerfolio.engine.portfolio import Portfolio
from steerfolio.engine.search import restricted
from steerfolio.engine.solve import task_of
from steerfolio.engine.working_set import optimise
from steerfolio.errors import SolverError
from steerfolio.methods.given import GIVEN
from steerfolio.model.display import Display, compact, sentence

Kind = Literal["smooth", "kink", "free", "end"]

STEP = 2e-5  # in ranges, as are the next two
PLAY = 1e-9
FREE = 1e-3  # a lower rate is next to nothing
ALIKE = 0.05  # rates that differ by a smaller part are one


@dataclass(frozen=True)
class TradeOff:
    """`rate` is the `cost` given up per unit of `gain`, in natural values; `figure_rate` is that in figures.

    Both are marginal. They are None at an end, where `cost` alone buys no more of `gain`.
    """

    gain: str
    cost: str
    kind: Kind
    rate: float | None
    figure_rate: float | None
    sentence: str


def trade_offs(landscape: Landscape, portfolio: Portfolio) -> list[TradeOff]:
    """The price of each objective: return's first and in risk, and the others' in return.

    Weights that no solve gave may lie behind the frontier, where a gain need cost nothing. They have none.
    """
    if portfolio.solver == GIVEN and portfolio.status != "optimal":
        return []
    ids = sorted(landscape.model.ids, key=lambda id: (id != "return", id != "variance"))
    return [trade_off(landscape, portfolio, id, ids[1] if id == ids[0] else ids[0]) for id in ids]


def trade_off(landscape: Landscape, portfolio: Portfolio, gain: str, cost: str) -> TradeOff:
    model = landscape.model
    model.check_ids(dict.fromkeys((gain, cost)), "the trade-off")
    require(gain != cost, f"A trade-off needs two objectives, not {gain} twice.")
    g, c = model.ids.index(gain), model.ids.index(cost)
    ahead = _rate_ahead(landscape, portfolio, g, c)
    if ahead is None:
        return TradeOff(gain, cost, "end", None, None, _end(landscape, portfolio, g, c))
    worth, price = (portfolio.multipliers.get(id, 0.0) for id in (gain, cost))
    smooth = price > 0 and abs(worth / price - ahead) <= ALIKE * ahead
    kind: Kind = "free" if ahead < FREE else "smooth" if smooth or not portfolio.multipliers else "kink"
    rate = float((worth / price if smooth else ahead) * landscape.scale[c] / landscape.scale[g])
    slopes = [
        _slope(model.displays[model.ids[i]], portfolio.values[model.ids[i]], landscape.scale[i])
        for i in (g, c)
    ]
    figure_rate = rate * slopes[1] / slopes[0]
    bought, paid = model.displays[gain], model.displays[cost]
    size = _round_step(bought, portfolio.values[gain], slopes[0] * float(landscape.scale[g]))
    here = "with these holdings" if model.region.discrete else "here"
    if kind == "free":
        text = f"A little {_more(bought)} {bought.word} costs next to no {paid.word} {here}"
    else:
        text = f"{_step_words(bought, size)} costs {_amount(paid, size * figure_rate)} of {paid.word} {here}"
        text += ". The frontier bends at this portfolio, so the price differs the other way" * (
            kind == "kink"
        )
    return TradeOff(gain, cost, kind, rate, figure_rate, sentence(text))


def _rate_ahead(landscape: Landscape, portfolio: Portfolio, g: int, c: int) -> float | None:
    """The rate, in ranges, a step further on; None if the step cannot be taken."""
    limits = landscape.point(portfolio.values) + PLAY
    limits[g], limits[c] = limits[g] - STEP, np.inf
    task = task_of(landscape, Weighted(np.eye(len(limits))[c]), limits)
    weights = landscape.model.vector(portfolio.weights)
    held = np.flatnonzero(weights)
    try:
        found = optimise(restricted(task, held) if task.region.discrete else task, weights, held)
    except SolverError:  # The step ends on the very edge of what can be had, where no price is finite.
        return None
    # Beside the least variance, rounding in a held objective can pay for the step. Its multiplier shows that.
    if found.miss or found.multipliers.max() > max(found.multipliers[g], 1.0) / FREE:
        return None
    return float(found.multipliers[g])


def _end(landscape: Landscape, portfolio: Portfolio, g: int, c: int) -> str:
    model = landscape.model
    bought, paid = (model.displays[model.ids[i]] for i in (g, c))
    if landscape.point(portfolio.values)[g] < 2 * STEP:
        return f"{bought.label} is as good as the limits allow."
    others = [model.displays[id].word for i, id in enumerate(model.ids) if i not in (g, c)]
    needs = [f"{' or '.join(others)} would have to give"] if others else []
    needs += ["the holdings would have to change"] if model.region.discrete else []
    why = f" alone: {', or '.join(needs)}" if needs else ""
    return f"{bought.label} cannot improve here at the cost of {paid.word}{why}."


def _slope(display: Display, value: float, scale: float) -> float:
    """Figures per natural unit."""
    nudge = 1e-7 * float(scale)
    return abs(display.figure(value + nudge) - display.figure(value)) / nudge


def _round_step(display: Display, value: float, span: float) -> float:
    """A power of ten in figures that is small beside the objective's span: one point, where that is."""
    most = min(span / 2, display.figure(value) / 2) if display.shape == "inverse" else span / 2
    size = 10.0 ** math.floor(math.log10(most))
    return min(size, 1.0) if display.unit.startswith("%") else size


def _more(display: Display) -> str:
    return "more" if display.higher_is_better else "less"


def _step_words(display: Display, size: float) -> str:
    if size == 1 and display.unit.startswith("%"):
        return (
            f"one more point of {display.word}"
            if display.higher_is_better
            else f"one point less {display.word}"
        )
    return (
        f"{'raising' if display.higher_is_better else 'lowering'} {display.word} by {_amount(display, size)}"
    )


def _amount(display: Display, change: float) -> str:
    rounded = float(f"{change:.2g}")
    if display.unit.startswith("%"):
        return f"{np.format_float_positional(rounded, trim='-')} point{'' if rounded == 1 else 's'}"
    return f"{compact(rounded)} {display.unit}".strip()
