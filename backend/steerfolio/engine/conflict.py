"""Why no portfolio fits: a smallest set of the investor's limits that conflict, and the least change."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from steerfolio.checks import listed
from steerfolio.engine.feasibility import any_portfolio
from steerfolio.errors import InfeasibleError
from steerfolio.model.display import sentence
from steerfolio.model.limits import Limit, constraints_of, limits_of
from steerfolio.model.region import Region

Fits = Callable[[Sequence[Limit]], bool]

MOST_SUBSETS = 150
MOST_MENDS = 5


def explain(region: Region) -> InfeasibleError:
    """The error for a region with no portfolio. Its details hold each limit and the level that mends it."""

    def fits(limits: Sequence[Limit]) -> bool:
        return (
            any_portfolio(replace(region, constraints=constraints_of(limits, region.constraints))) is not None
        )

    limits = limits_of(region.constraints)
    if fits(limits):
        return InfeasibleError(
            "The limits miss one another by a rounding error. Loosen the tightest a little."
        )
    conflict = _smallest(limits, _irreducible([], limits, fits), fits)
    mends = _mends(conflict, limits, fits)
    remedy = "To mend it, {}."
    if not mends:
        mends = _mends(conflict, conflict, fits)
        remedy = "To mend this, {}. Other limits conflict as well."
    changes = ", or ".join(limit.change(level) for limit, level in mends.items()) or "loosen several of them"
    details = [
        {
            "limit": limit.path,
            "message": sentence(limit.words(region)),
            "value": limit.level,
            "mend": mends.get(limit),
        }
        for limit in conflict
    ]
    return InfeasibleError(
        f"No portfolio meets the limits. {_told(conflict, region)} {remedy.format(changes)}", details
    )


def _told(conflict: Sequence[Limit], region: Region) -> str:
    first, *rest = (limit.words(region) for limit in conflict)
    if rest:
        return sentence(f"{first}, but {listed(rest)}")
    count = int(region.usable.sum())
    return sentence(
        f"{first}, which {count} asset{'s' * (count != 1)} with weights that sum to 100% cannot meet"
    )


def _irreducible(kept: list[Limit], suspects: list[Limit], fits: Fits) -> list[Limit]:
    """The suspects that are needed, beside `kept`, for a conflict: QuickXplain (Junker 2004)."""
    if kept and not fits(kept):
        return []
    if len(suspects) <= 1:
        return suspects
    first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
    needed = _irreducible(kept + first, second, fits)
    return _irreducible(kept + needed, first, fits) + needed


def _smallest(limits: list[Limit], conflict: list[Limit], fits: Fits) -> list[Limit]:
    """A conflict of fewer limits, if there is one among the few subsets that are quick to try."""
    for size in range(1, len(conflict)):
        if math.comb(len(limits), size) > MOST_SUBSETS:
            break
        for subset in itertools.combinations(limits, size):
            if not fits(subset):
                return list(subset)
    return conflict


def _mends(conflict: list[Limit], limits: list[Limit], fits: Fits) -> dict[Limit, float]:
    """For each limit that could mend it alone, the nearest level that does. The least change comes first."""
    found = {}
    for limit in conflict[:MOST_MENDS]:
        others = [other for other in limits if other is not limit]
        tight, loose = limit.ticks()
        if not fits([*others, limit.at(loose)]):
            continue
        while abs(loose - tight) > 1:
            middle = (tight + loose) // 2
            tight, loose = (tight, middle) if fits([*others, limit.at(middle)]) else (middle, loose)
        found[limit] = limit.at(loose).level
    return dict(sorted(found.items(), key=lambda mend: abs(mend[1] - mend[0].level)))
