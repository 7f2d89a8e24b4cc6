"""The emphasis and q that stand for a decision, so that it can be made again on other data."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from steerfolio.checks import require, require_assets, require_share
from steerfolio.engine.landscape import Landscape
from steerfolio.methods.anchored import anchor, same
from steerfolio.methods.scalar import Asf, by_id, emphasis_of


@dataclass(frozen=True)
class Preference:
    """An emphasis and q, or the `weights` of a chosen portfolio, or both.

    A step's own emphasis and q lead to its candidate only if no "no worse" limit was binding. Where they do
    not lead to `weights`, the emphasis that does at q = 1 takes their place.
    """

    emphasis: Mapping[str, float] = field(default_factory=dict)
    q: int = 1
    weights: Mapping[str, float] | None = None

    def check(self, landscape: Landscape) -> None:
        count = len(landscape.scale)
        require(1 <= self.q <= count, f"q is {self.q}. With {count} objectives, give 1 to {count}.")
        emphasis_of(landscape, self.emphasis)
        if self.weights is not None:
            require_assets(self.weights, landscape.model.problem.dataset.assets, "weights")
            for asset, weight in self.weights.items():
                require_share(weight, f"The weight of {asset}")
            total = sum(self.weights.values())
            require(abs(total - 1) < 1e-4, f"The weights sum to {total:.6g}. Give fractions that sum to 1.")
            require(
                landscape.model.values_of(self.weights),
                "The weights hold an asset that this problem leaves out. Give one of its own portfolios.",
            )

    def method(self, landscape: Landscape) -> Asf:
        stated = Asf(self.q, dict(self.emphasis))
        values = self.weights and landscape.model.values_of(self.weights)
        if not values:
            return stated
        if same(landscape, stated.solve(landscape).portfolio.values, values):
            return stated
        emphasis = anchor(landscape.point(values))
        return Asf(1, by_id(landscape, emphasis / emphasis.min()))
