"""How much memory a value keeps alive."""

import gc
import sys
from types import FunctionType, ModuleType

import numpy as np

_EVERLASTING = (type, ModuleType, FunctionType)


def bytes_beside(value: object, *others: object) -> int:
    """All that can be reached from `value` and not from `others`."""
    seen: dict[int, object] = {}
    _reach(list(others), seen)
    return _reach([value], seen)


def _reach(ahead: list[object], seen: dict[int, object]) -> int:
    total = 0
    while ahead:
        found = ahead.pop()
        if id(found) not in seen and not isinstance(found, _EVERLASTING):
            seen[id(found)] = found
            total += sys.getsizeof(found)  # An array counts its cells only if they are not another's.
            ahead += [found.base] if isinstance(found, np.ndarray) else gc.get_referents(found)
    return total
