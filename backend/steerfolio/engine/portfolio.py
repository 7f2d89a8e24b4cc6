"""A portfolio, as the engine hands it out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Portfolio:
    """Weights of what is held, and the objectives' natural values at those weights.

    `gap` bounds how far the scalar goal is from its optimum, with objectives in units of their ranges.
    `multipliers` are the goal's prices of the objectives in those units: their ratios are trade-off rates.
    """

    weights: Mapping[str, float]
    values: Mapping[str, float]
    status: Literal["optimal", "feasible"]
    gap: float
    solver: str
    multipliers: Mapping[str, float] = field(default_factory=dict)
