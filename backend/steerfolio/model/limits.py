"""Constraints taken apart into single limits, each of which can be named, dropped or loosened."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from steerfolio.model.problem import Constraints
from steerfolio.model.region import DEFAULT_POSITION, Region, percent

# kind: (what it demands, what to call it, the level at which it holds nothing back), floors before ceilings
_KINDS = {
    "group_min": ("{name} needs at least {level}{members}", "the least of {name}", 0.0),
    "asset_min": ("{name} needs at least {level}", "the least of {name}", 0.0),
    "min_assets": ("at least {level} holdings are asked for", "the least number of holdings", 1.0),
    "max_assets": ("at most {level} holdings are allowed", "the most holdings", 20_000.0),
    "min_position": ("a holding must be at least {level}", "the least position", 0.0),
    "max_weight": ("each asset is capped at {level}", "the cap (max_weight)", 1.0),
    "group_max": ("{name} may take at most {level}{members}", "the most of {name}", 1.0),
    "max_turnover": ("turnover from your holdings may be at most {level}", "the most turnover", 2.0),
    "asset_max": ("{name} is capped at {level}", "the cap of {name}", 1.0),
    "exclude": ("{name} is excluded", "", 1.0),
}
_PLAIN = ("min_assets", "max_assets", "min_position", "max_weight", "max_turnover")


@dataclass(frozen=True)
class Limit:
    kind: str
    level: float
    name: str = ""

    @property
    def path(self) -> str:
        """Where it stands in the constraints."""
        owner, _, side = self.kind.partition("_")
        field = {"group": "groups", "asset": "bounds", "exclude": "exclude"}.get(owner)
        return ".".join(filter(None, [field, self.name, side])) if field else self.kind

    @property
    def _per_unit(self) -> int:
        """Shares move in hundredths of a percent; counts and exclusions in whole steps."""
        return 1 if self.kind.endswith("_assets") or self.kind == "exclude" else 10_000

    def ticks(self) -> tuple[int, int]:
        """In steps: a level that is at least as tight as this one, and the loosest."""
        loosest, now = _KINDS[self.kind][2] * self._per_unit, round(self.level * self._per_unit, 6)
        return math.floor(now) if loosest > now else math.ceil(now), int(loosest)

    def at(self, ticks: int) -> "Limit":
        return replace(self, level=ticks / self._per_unit)

    def words(self, region: Region) -> str:
        members = ""
        if self.kind.startswith("group"):
            count = int((region.members[self.name].surely & region.usable).sum())
            members = f" in its {count} asset{'s' * (count != 1)}"
        return _KINDS[self.kind][0].format(name=self.name, level=self._text(self.level), members=members)

    def change(self, level: float) -> str:
        if self.kind == "exclude":
            return f"allow {self.name}"
        what = _KINDS[self.kind][1].format(name=self.name)
        return f"{'raise' if level > self.level else 'lower'} {what} to {self._text(level)}"

    def _text(self, level: float) -> str:
        return f"{level:.0f}" if self._per_unit == 1 else percent(level)


def limits_of(constraints: Constraints) -> list[Limit]:
    found = [Limit(kind, level) for kind in _PLAIN if (level := getattr(constraints, kind)) is not None]
    for group in constraints.groups:
        found += [Limit("group_min", group.min, group.name)] if group.min else []
        found += [Limit("group_max", group.max, group.name)] if group.max is not None else []
    for asset, (least, most) in constraints.bounds.items():
        found += [Limit("asset_min", least, asset)] * (least > 0) + [Limit("asset_max", most, asset)] * (
            most < 1
        )
    found += [Limit("exclude", 0.0, asset) for asset in dict.fromkeys(constraints.exclude)]
    return sorted(found, key=lambda limit: list(_KINDS).index(limit.kind))


def constraints_of(limits: Sequence[Limit], whole: Constraints) -> Constraints:
    """Just these limits of the whole."""
    level = {(limit.kind, limit.name): limit.level for limit in limits}
    fewest, most, position, cap, turnover = (level.get((kind, "")) for kind in _PLAIN)
    return Constraints(
        max_weight=cap,
        bounds={
            a: (level.get(("asset_min", a), 0.0), level.get(("asset_max", a), 1.0)) for a in whole.bounds
        },
        exclude=[limit.name for limit in limits if limit.kind == "exclude" and not limit.level],
        groups=[
            replace(g, min=level.get(("group_min", g.name), 0.0), max=level.get(("group_max", g.name)))
            for g in whole.groups
        ],
        min_assets=None if fewest is None else int(fewest),
        max_assets=None if most is None else int(most),
        # Dropping a limit must not bring in a default that is tighter than it was.
        min_position=position or (min(whole.min_position or 1.0, DEFAULT_POSITION) if fewest else None),
        max_turnover=turnover,
    )
