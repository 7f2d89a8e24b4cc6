"""Objective values in the units that people use, and a change told in a sentence."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from steerfolio.checks import listed
from steerfolio.market.dataset import Dataset

PERIODS = {"daily": "day", "weekly": "week", "monthly": "month", "quarterly": "quarter", "yearly": "year"}


@dataclass(frozen=True)
class Display:
    """A figure is `factor` times the value, times its square root, or over it, as `shape` says."""

    label: str
    unit: str = ""
    higher_is_better: bool = False
    shape: Literal["linear", "root", "inverse"] = "linear"
    factor: float = 1.0

    @property
    def word(self) -> str:
        """The label inside a sentence."""
        return self.label[0].lower() + self.label[1:] if self.label[1:2].islower() else self.label

    def figure(self, value: float) -> float:
        if self.shape == "root":
            return self.factor * math.sqrt(max(value, 0.0))
        return self.factor / max(value, 1e-300) if self.shape == "inverse" else self.factor * value

    def value(self, figure: float) -> float:
        if self.shape == "root":
            return (figure / self.factor) ** 2
        return self.factor / max(figure, 1e-300) if self.shape == "inverse" else figure / self.factor

    def text(self, value: float) -> str:
        figure = self.figure(value)
        if self.unit.startswith("%"):
            return f"{figure:.{1 if abs(figure) >= 5 else 2}f}{self.unit}"
        return f"{compact(figure)} {self.unit}".strip()

    def amount(self, change: float) -> str:
        """The size of a change in the figure."""
        if self.unit.startswith("%"):
            return f"{abs(change):.{1 if abs(change) >= 0.095 else 2}f} points"
        return f"by {compact(abs(change))} {self.unit}".strip()


_ATTRIBUTES = {
    "dividend_yield": Display("Dividend yield", "%", factor=100),
    "relative_dividend_yield": Display("Yield vs sector"),
    "pe": Display("P/E"),
    "relative_pe": Display("P/E vs sector"),
    "esg": Display("ESG score"),
    "esg_risk": Display("ESG risk"),
    "marketability": Display("Marketability", "%", factor=100),
}


def display_of(objective: str, dataset: Dataset, horizon: int = 1, liquidity: str = "shares") -> Display:
    """Variances and means are made yearly. Other risks do not scale with time, and keep their period."""
    direction, _, name = objective.partition(":")
    if name:
        words = name.replace("_", " ").strip() or name
        known = _ATTRIBUTES.get(name, Display(words[0].upper() + words[1:]))
        return replace(known, higher_is_better=direction == "max")
    yearly, period = dataset.periods_per_year / horizon, PERIODS[dataset.frequency]
    span = period if horizon == 1 else f"{horizon} {period}s"
    traded = "shares" if liquidity == "shares" else "traded"
    return {
        "variance": Display("Risk", "%/yr", False, "root", 100 * math.sqrt(yearly)),
        "return": Display("Return", "%/yr", True, "linear", 100 * yearly),
        "illiquidity": Display("Liquidity", f"{traded}/{period}", True, "inverse"),
        "mad": Display("Average swing", f"%/{span}", factor=100),
        "cvar": Display("Tail loss", f"%/{span}", factor=100),
        "semivariance": Display("Downside risk", "%/yr", False, "root", 100 * math.sqrt(yearly)),
        "beta": Display("Beta"),
        "turnover": Display("Turnover", "%", factor=100),
    }[objective]


def compact(number: float) -> str:
    """Three significant digits, with K, M, B or T for large numbers."""
    number = float(f"{number:.3g}")
    for size, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "K")):
        if abs(number) >= size:
            return f"{number / size:g}{suffix}"
    return f"{number:g}"


def day(when: date | str) -> str:
    """As the pages write a date: "8 Feb 2013"."""
    when = date.fromisoformat(str(when))
    return f"{when.day} {when:%b} {when.year}"


def period_of(dataset: Dataset) -> str:
    """For counting: two years are 504 trading days, and many more days."""
    return "trading day" if dataset.frequency == "daily" else PERIODS[dataset.frequency]


def tell(displays: Mapping[str, Display], before: Mapping[str, float], after: Mapping[str, float]) -> str:
    """Gains, then losses, then the rest: "Return rose 1.3 points; risk rose 0.9 points; liquidity held." """
    parts, held = [], []
    for objective, display in displays.items():
        was, now = display.figure(before[objective]), display.figure(after[objective])
        unseen = 0.005 if display.unit.startswith("%") else 5e-4 * max(abs(was), abs(now), 1e-9)
        if abs(now - was) < unseen:
            held.append(display.word)
        else:
            moved = f"{display.word} {'rose' if now > was else 'fell'} {display.amount(now - was)}"
            parts.append((0 if (now > was) == display.higher_is_better else 1, moved))
    if held:
        parts.append((2, f"{listed(held)} held"))
    return sentence("; ".join(text for _, text in sorted(parts, key=lambda part: part[0])))


def sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."
