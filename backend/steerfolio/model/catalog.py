"""What a dataset allows: objectives to offer, and ready-made problems."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from steerfolio.market.dataset import Dataset
from steerfolio.model.attributes import attribute_names
from steerfolio.model.display import display_of
from steerfolio.model.problem import Constraints, Estimator, Group, Problem
from steerfolio.model.sample import wild

__all__ = ["Offer", "Preset", "attribute_names", "offered_objectives", "presets"]

SIX_OBJECTIVES = (
    "return",
    "max:relative_dividend_yield",
    "mad",
    "beta",
    "min:relative_pe",
    "max:marketability",
)

_DESCRIPTIONS = {
    "variance": "How much the portfolio's value swings: its yearly volatility.",
    "return": "The expected yearly return.",
    "illiquidity": "How much of what you hold is typically traded, and so how easily it sells.",
    "mad": "How far a return typically lies from the average (mean absolute deviation).",
    "cvar": "The average loss in the worst periods (CVaR).",
    "semivariance": "Volatility that counts only returns below the average (semivariance).",
    "beta": "How strongly the portfolio follows the market. Lower is steadier.",
    "turnover": "How much you would have to buy and sell, starting from your holdings.",
    "max:relative_dividend_yield": "Dividend yield over the average of each asset's sector.",
    "min:relative_pe": "Price over earnings, against the average of each asset's sector. Lower is cheaper.",
    "max:marketability": "The part of a company's shares that typically changes hands in a period.",
}
_BETTER = {
    "dividend_yield": "high",
    "relative_dividend_yield": "high",
    "marketability": "high",
    "pe": "low",
    "relative_pe": "low",
}


@dataclass(frozen=True)
class Offer:
    id: str
    label: str
    description: str
    needs_holdings: bool = False


@dataclass(frozen=True)
class Preset:
    id: str
    name: str
    description: str
    problem: Problem


def offered_objectives(dataset: Dataset) -> list[Offer]:
    """An attribute is offered in its better direction, or in both if none is known."""
    ids = _published(dataset)
    ids += ["mad", "cvar", "semivariance"] if dataset.moments is None else []
    offers = [
        Offer(id, display_of(id, dataset).label, _DESCRIPTIONS[id], id == "turnover")
        for id in [*ids, "beta", "turnover"]
    ]
    for name in attribute_names(dataset):
        directions = _directions(dataset, name)
        for id in directions if name != "beta" or name in dataset.attributes else []:
            display = display_of(id, dataset)
            side = "higher" if display.higher_is_better else "lower"
            description = _DESCRIPTIONS.get(id, f"The holdings' average {display.word}; {side} is better.")
            offers.append(
                Offer(id, display.label + (f" ({side})" if len(directions) > 1 else ""), description)
            )
    return offers


def presets(dataset: Dataset) -> list[Preset]:
    """Those that the data allow. The first is the default."""
    practical, names = _practical(dataset), attribute_names(dataset)
    cap = practical.constraints.max_weight
    traits = [f"at most {cap:.0%} in one asset" if cap else "no cap, as the market is small"]
    traits += ["liquidity by traded value"] * (
        "illiquidity" in practical.objectives and dataset.prices is not None
    )
    traits += ["cautious (shrunk) estimates"] * (dataset.moments is None)
    if practical.assets is not None:
        traits.append(
            f"none of the assets whose prices jump wildly ({len(dataset.assets) - len(practical.assets)})"
        )
    published = Problem(dataset, _published(dataset), horizon=5 if _daily(dataset) else 1)
    found = [
        Preset("practical", "Practical", f"A sound start: {', '.join(traits)}.", practical),
        Preset("published", "As published", "The paper's model: no limits and plain estimates.", published),
    ]
    if scores := [id for name in names if "esg" in name.lower() for id in _known_direction(dataset, name)]:
        problem = replace(practical, objectives=("variance", "return", scores[0]))
        found.append(
            Preset("sustainable", "Sustainable", "Risk, return and ESG, with practical limits.", problem)
        )
    if "dividend_yield" in names:
        problem = replace(practical, objectives=("variance", "return", "max:dividend_yield"))
        found.append(
            Preset("income", "Income", "Risk, return and dividend yield, with practical limits.", problem)
        )
    if six := _six_objectives(dataset):
        description = (
            "Return, yield, swings, beta, P/E and marketability; 5 to 15 holdings, with group limits."
        )
        found.append(Preset("six_objectives", "Six objectives", description, six))
    return found


def _daily(dataset: Dataset) -> bool:
    return dataset.frequency == "daily" and len(dataset.dates) > 60


def _published(dataset: Dataset) -> list[str]:
    return ["variance", "return"] + ["illiquidity"] * (dataset.volumes is not None)


def _directions(dataset: Dataset, name: str) -> list[str]:
    return _known_direction(dataset, name) or [f"max:{name}", f"min:{name}"]


def _known_direction(dataset: Dataset, name: str) -> list[str]:
    stated = dataset.attributes[name].better if name in dataset.attributes else None
    better = stated or _BETTER.get(name)
    return [f"{'max' if better == 'high' else 'min'}:{name}"] if better else []


def _practical(dataset: Dataset) -> Problem:
    """The cap is three equal weights, rounded up to 5%, and no less than 10%."""
    cap = max(math.ceil(60 / len(dataset.assets)) / 20, 0.1)
    shrunk = Estimator(mean="bayes_stein", covariance="ledoit_wolf")
    suspect = wild(dataset.history().returns)
    return Problem(
        dataset,
        _published(dataset),
        assets=[*itertools.compress(dataset.assets, ~suspect)] if suspect.any() else None,
        liquidity="shares" if dataset.prices is None else "value",
        estimator=shrunk if dataset.moments is None else Estimator(),
        constraints=Constraints(max_weight=cap if cap < 1 else None),
    )


def _six_objectives(dataset: Dataset) -> Problem | None:
    """The model of Xidonas et al. (2010). Its groups name Greek stocks, so groups of any market stand in."""
    needed = {id.partition(":")[2] for id in SIX_OBJECTIVES if ":" in id}
    if not needed <= set(attribute_names(dataset)) or len(dataset.assets) < 20:
        return None
    sectors = sorted({sector for sector in dataset.labels["sector"] if sector})
    groups = [
        Group(sector, attribute="sector", equals=sector, max=0.4) for sector in sectors if len(sectors) > 3
    ]
    groups.append(Group("Beta below 1", attribute="beta", below=1.0, min=0.5))
    if "market_cap" in dataset.attributes:
        middle = float(f"{np.nanmedian(dataset.attributes['market_cap'].values):.2g}")
        groups.append(Group("Large companies", attribute="market_cap", above=middle, min=0.65))
    limits = Constraints(max_weight=0.2, groups=groups, min_assets=5, max_assets=15, min_position=0.001)
    return Problem(dataset, SIX_OBJECTIVES, constraints=limits)
