"""Checks on what a caller asks for, each refusing with the cause."""

import math
from collections.abc import Collection, Iterable

from steerfolio.errors import BadRequestError


def require(condition: object, message: str) -> None:
    if not condition:
        raise BadRequestError(message)


def require_share(value: float | None, what: str) -> None:
    require(value is None or 0 <= value <= 1, f"{what} is {value}. Give a fraction from 0 to 1: 10% is 0.1.")


def require_positive(value: float | None, what: str) -> None:
    require(value is None or 0 < value < math.inf, f"{what} is {value}. Give a number above 0.")


def require_finite(value: float | None, what: str) -> None:
    require(value is None or math.isfinite(value), f"{what} is {value}. Give a finite number.")


def require_one_of(value: object, choices: Collection[str], what: str) -> None:
    require(value in choices, f"{what} cannot be {value!r}. Choose from: {listed(choices, 20)}.")


def require_assets(assets: Iterable[str], known: Collection[str], where: str) -> None:
    unknown = sorted(set(assets) - set(known))
    require(not unknown, f"The dataset has no {listed(unknown)}, named in {where}. Correct or remove that.")


def listed(names: Iterable[str], most: int = 8) -> str:
    """Names for a sentence: "A, B and C", cut short when there are many."""
    words = list(names)
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)
