"""Files to download and try, one of each common shape, made from a small simulated market."""

import csv
import io
import zipfile
from collections.abc import Iterable
from functools import cache

from steerfolio.market.demo import demo_market
from steerfolio.market.options import Upload

SAMPLES = {
    "prices.csv": "Adjusted prices: a row per date and a column per asset.",
    "volumes.csv": "Shares traded, in the same layout. Upload it with the prices.",
    "attributes.csv": "A row per asset, with any columns. Upload it with the prices.",
    "long.csv": "Prices and volumes in one table: a row per asset and date.",
    "per-asset.zip": "One file per asset, as most websites give them.",
}


def sample_file(name: str) -> Upload:
    """One of `SAMPLES`. The numbers are simulated."""
    return Upload(name, _contents()[name])


@cache
def _contents() -> dict[str, bytes]:
    market = demo_market(assets=12, dates=260)
    assert market.prices is not None
    assert market.volumes is not None
    dates, prices, volumes = market.dates.astype(str), market.prices, market.volumes.astype(int)
    facts = {**market.labels, **{name: column.values for name, column in market.attributes.items()}}
    series = {
        asset: list(zip(dates, prices[:, index], volumes[:, index], strict=True))
        for index, asset in enumerate(market.assets)
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for asset, rows in series.items():
            archive.writestr(f"{asset}.csv", _csv(["Date", "Adj Close", "Volume"], rows))
    long = ((asset, *row) for asset, rows in series.items() for row in rows)
    return {
        "prices.csv": _csv(["date", *market.assets], zip(dates, *prices.T, strict=True)),
        "volumes.csv": _csv(["date", *market.assets], zip(dates, *volumes.T, strict=True)),
        "attributes.csv": _csv(["asset", *facts], zip(market.assets, *facts.values(), strict=True)),
        "long.csv": _csv(["asset", "date", "price", "volume"], long),
        "per-asset.zip": packed.getvalue(),
    }


def _csv(header: list[str], rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *([str(cell) for cell in row] for row in rows)])
    return text.getvalue().encode()
