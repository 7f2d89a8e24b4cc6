"""Datasets small enough to work out by hand."""

import numpy as np

from steerfolio.market.dataset import Dataset


def priced(prices, **fields):
    """Three days at the same prices, ending on 14 March 2024."""
    dates = np.arange("2024-03-12", "2024-03-15", dtype="datetime64[D]")
    table = np.tile(np.array(list(prices.values()), float), (3, 1))
    return Dataset(tuple(prices), "daily", 252, dates, table, **fields)
