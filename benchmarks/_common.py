"""Timing and reporting shared by the benchmarks."""

import os
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from steerfolio import read_dataset
from steerfolio.market.dataset import Dataset

T = TypeVar("T")


def reference_data() -> Path:
    folder = os.environ.get("STEERFOLIO_REFERENCE_DATA")
    if not folder:
        sys.exit("Set STEERFOLIO_REFERENCE_DATA to the folder of reference data.")
    return Path(folder)


def dataset_files(name: str) -> list[Path]:
    return sorted((reference_data() / name).glob("*.csv*"))


def reference_dataset(name: str) -> Dataset:
    with warnings.catch_warnings(action="ignore"):
        return read_dataset(*dataset_files(name))


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The median of the seconds that `work` takes, and its last result."""
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds), result


def report(what: str, figure: float, *, at_least: float | None = None, at_most: float | None = None) -> None:
    """Print a figure beside its target, if it has one."""
    verdict = ""
    if at_least is not None:
        verdict = f" (target at least {at_least:g}: {'met' if figure >= at_least else 'MISSED'})"
    if at_most is not None:
        verdict = f" (target at most {at_most:g}: {'met' if figure <= at_most else 'MISSED'})"
    print(f"{what}: {figure:.4g}{verdict}", flush=True)
