"""OR-Library files: the number of assets, "mean sd" for each, then "i j correlation" for each pair."""

import re

import numpy as np

from steerfolio.arrays import Matrix
from steerfolio.market.cells.containers import Budget
from steerfolio.market.cells.grid import Grid
from steerfolio.market.cells.numbers import is_number, parse_numbers
from steerfolio.market.dataset import Moments
from steerfolio.market.log import MOST_FAULTS, Log
from steerfolio.market.tables.finding import filled_width

# Rounding correlations to a few digits leaves eigenvalues slightly below zero, but not this far.
_LEAST_EIGENVALUE = -0.01
_MOST_CHECKED = 2000


def holds_moments(grid: Grid) -> bool:
    if len(grid) < 3:
        return False
    first, second = grid.row(0), grid.row(1)
    is_count = filled_width(first) == 1 and re.fullmatch(r"[1-9][0-9]{0,8}", first[0]) is not None
    return is_count and filled_width(second) == 2 and all(map(is_number, second[:2]))


def read_moments(grid: Grid, budget: Budget, log: Log) -> Moments:
    count = int(grid.row(0)[0])
    budget.check_table(count, count, log)
    if len(grid) <= count + 1:
        log.refuse_file(
            f"The first line promises {count} assets, but the file ends before their correlations."
        )
    mean, sd = _numbers(grid, 1, count + 1, "a mean and a standard deviation", 2, log).T
    i, j, value = _numbers(grid, count + 1, len(grid), "two asset numbers and their correlation", 3, log).T
    log.stop_on_faults()
    numbered = np.isin(i, np.arange(1, count + 1)) & np.isin(j, np.arange(1, count + 1))
    possible = (np.abs(value) <= 1 + 1e-9) & ((i != j) | (np.abs(value - 1) < 1e-6))
    for first, faulty, message in (
        (1, sd < 0, "A standard deviation cannot be negative."),
        (count + 1, ~numbered, f"Assets are numbered from 1 to {count}."),
        (count + 1, ~possible, "A correlation lies between -1 and 1, and is 1 for an asset with itself."),
    ):
        for row in np.flatnonzero(faulty)[:MOST_FAULTS]:
            log.fault(f"{message} Correct the line.", row=int(grid.lines[first + row]))
    log.stop_on_faults()
    a, b = np.minimum(i, j).astype(int) - 1, np.maximum(i, j).astype(int) - 1
    correlation = np.where(np.eye(count, dtype=bool), 1.0, np.nan)
    correlation[a, b] = correlation[b, a] = value
    for row in np.flatnonzero(correlation[a, b] != value)[:MOST_FAULTS]:
        log.fault(
            "Another line gives this pair another correlation. Remove one.",
            row=int(grid.lines[count + 1 + row]),
        )
    _check_complete(correlation, log)
    return Moments(mean.copy(), correlation * np.outer(sd, sd))


def _numbers(grid: Grid, start: int, stop: int, what: str, width: int, log: Log) -> Matrix:
    rows = np.arange(start, stop)
    cells = grid.take(rows, range(width + 1))
    numbers = parse_numbers(cells, "," if any("," in cell for cell in grid.row(1)) else ".")
    values = numbers.values.reshape(len(rows), -1)
    extra = ~np.isnan(values[:, -1]) | numbers.unreadable.reshape(len(rows), -1)[:, -1]
    for row in rows[np.isnan(values[:, :-1]).any(axis=1) | extra][:MOST_FAULTS]:
        log.fault(
            f"This line should hold {what}. Correct it, or the count in line 1.", row=int(grid.lines[row])
        )
    return values[:, :-1]


def _check_complete(correlation: Matrix, log: Log) -> None:
    if np.isnan(correlation).any():
        first, second = np.unravel_index(np.isnan(correlation).argmax(), correlation.shape)
        log.fault(
            f"The correlation of assets {first + 1} and {second + 1} is missing. Is the file cut short?"
        )
    elif len(correlation) <= _MOST_CHECKED and np.linalg.eigvalsh(correlation)[0] < _LEAST_EIGENVALUE:
        log.fault("The correlations contradict each other: some portfolio would have a negative variance.")
    log.stop_on_faults()
