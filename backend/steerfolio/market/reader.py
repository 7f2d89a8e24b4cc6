"""Files in, a checked dataset out."""

import gzip
import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from steerfolio.errors import BadDataError
from steerfolio.market.dataset import Attribute, Dataset, Moments
from steerfolio.market.options import Limits, ReadOptions, Upload
from steerfolio.market.reading import FilePreview, Preview, Reading


def read_files(
    files: Sequence[Upload],
    options: ReadOptions | None = None,
    limits: Limits | None = None,
    *,
    least_assets: int = 2,
) -> Reading:
    """Read wide tables of prices, volumes and attributes, or one file of moments."""
    try:
        dataset = _moments(files[0]) if files[0].name.endswith(".txt") else _tables(files)
    except (ValueError, KeyError, IndexError) as error:
        detail = {"file": files[0].name, "row": None, "column": None, "message": str(error)}
        raise BadDataError("The files hold no table of prices. Give one row per date.", [detail]) from error
    dates = [str(day) for day in dataset.dates] or [None]
    count = len(dataset.assets)
    shown = tuple(FilePreview(file.name, "wide", len(dataset.dates), count) for file in files)
    preview = Preview(
        "moments" if dataset.moments else "prices",
        count,
        len(dataset.dates),
        dates[0],
        dates[-1],
        dataset.frequency,
        dataset.volumes is not None,
        None,
        shown,
        (),
        (),
        (),
    )
    return Reading(dataset, (), preview)


def read_dataset(*paths: str | Path, options: ReadOptions | None = None) -> Dataset:
    return read_files([Upload(Path(path).name, Path(path).read_bytes()) for path in paths], options).dataset


def _moments(file: Upload) -> Dataset:
    numbers = np.array(file.data.split(), dtype=float)
    count = int(numbers[0])
    mean, sd = numbers[1 : 1 + 2 * count].reshape(count, 2).T
    i, j, value = numbers[1 + 2 * count :].reshape(-1, 3).T
    correlation = np.eye(count)
    correlation[i.astype(int) - 1, j.astype(int) - 1] = correlation[j.astype(int) - 1, i.astype(int) - 1] = (
        value
    )
    assets = tuple(str(k + 1) for k in range(count))
    return Dataset(assets, "weekly", 52, moments=Moments(mean, correlation * np.outer(sd, sd)))


def _tables(files: Sequence[Upload]) -> Dataset:
    import pandas as pd

    tables = {}
    for file in files:
        data = gzip.decompress(file.data) if file.name.endswith(".gz") else file.data
        kind = next((word for word in ("volume", "attribute") if word in file.name), "price")
        tables[kind] = pd.read_csv(io.BytesIO(data), index_col=0, float_precision="round_trip")
    prices = tables["price"]
    facts = tables.get("attribute", pd.DataFrame()).reindex(prices.columns)
    numeric = facts.select_dtypes("number").columns
    better = {"dividend_yield": "high", "esg": "high", "pe": "low", "esg_risk": "low"}
    return Dataset(
        tuple(prices.columns),
        "daily",
        252,
        np.array(prices.index, dtype="datetime64[D]"),
        prices=prices.where(prices > 0).to_numpy(float),
        volumes=tables["volume"].reindex_like(prices).to_numpy(float) if "volume" in tables else None,
        attributes={name: Attribute(facts[name].to_numpy(float), better.get(name)) for name in numeric},
        labels={name: tuple(facts[name]) for name in facts.columns if name not in numeric},
    )
