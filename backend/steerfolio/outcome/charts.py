"""Line charts as numbers for an SVG, so that a report needs no script."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

WIDTH, LEFT, RIGHT, TOP, BOTTOM = 700, 48, 36, 8, 22
_MOST_POINTS = 1500


@dataclass(frozen=True)
class Chart:
    """`lines` are SVG points by name. `levels` and `dates` are the ticks: a position, and its text."""

    height: int
    lines: Mapping[str, str]
    levels: Sequence[tuple[float, str]]
    dates: Sequence[tuple[float, str]]
    width: int = WIDTH
    left: int = LEFT
    right: int = WIDTH - RIGHT


def line_chart(
    dates: Sequence[str], series: Mapping[str, Sequence[float]], height: int, text: Callable[[float], str]
) -> Chart:
    least, most = min(map(min, series.values())), max(map(max, series.values()))
    step = _round_step((most - least) / 6 or 0.01)
    ticks = step * np.arange(math.floor(least / step), math.floor(most / step - 1e-9) + 2)
    xs = np.linspace(LEFT, WIDTH - RIGHT, len(dates))
    shown = np.unique(np.linspace(0, len(dates) - 1, _MOST_POINTS).astype(int))

    def y(value: float) -> float:
        return round(float(np.interp(value, ticks[[0, -1]], [height - BOTTOM, TOP])), 1)

    return Chart(
        height=height,
        lines={
            name: " ".join(f"{xs[at]:.1f},{y(values[at])}" for at in shown) for name, values in series.items()
        },
        levels=[(y(tick), text(tick + 0.0)) for tick in ticks],
        dates=[
            (round(float(xs[at]), 1), dates[at])
            for at in np.unique(np.linspace(0, len(dates) - 1, 5).astype(int))
        ],
    )


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)
