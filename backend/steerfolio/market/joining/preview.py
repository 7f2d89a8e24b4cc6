"""The preview of a reading: the dataset at a glance, with small charts."""

from collections.abc import Sequence

import numpy as np

from steerfolio.market.dataset import Dataset
from steerfolio.market.joining.trimming import main_table
from steerfolio.market.log import Log
from steerfolio.market.reading import AttributePreview, Chart, FilePreview, Preview

_MOST_CHARTS = 48
_STRETCHES = 40
_WORTH_SEEING = ("unit_flip", "split", "jump", "stale", "impossible_price", "repaired")


def preview_of(
    dataset: Dataset,
    benchmark: str | None,
    files: Sequence[FilePreview],
    attributes: tuple[AttributePreview, ...],
    log: Log,
) -> Preview:
    dates = dataset.dates.astype(str).tolist()
    return Preview(
        kind="moments" if dataset.moments else "prices" if dataset.returns is None else "returns",
        assets=len(dataset.assets),
        dates=len(dates),
        first_date=dates[0] if dates else None,
        last_date=dates[-1] if dates else None,
        frequency=dataset.frequency,
        has_volumes=dataset.volumes is not None,
        benchmark=benchmark,
        files=tuple(files),
        attributes=attributes,
        left_out=tuple(log.left_out),
        charts=tuple(_chart(dataset, column, dates) for column in _charted(dataset, log)) if dates else (),
    )


def _charted(dataset: Dataset, log: Log) -> list[int]:
    visible = {warning.asset for warning in log.warnings if warning.code in _WORTH_SEEING}
    warned = {warning.asset for warning in log.warnings}
    order = sorted((asset not in visible, asset not in warned, k) for k, asset in enumerate(dataset.assets))
    return [column for *_, column in order[:_MOST_CHARTS]]


def _chart(dataset: Dataset, column: int, dates: list[str]) -> Chart:
    """The lowest and the highest point of each stretch, so that a spike cannot fall between the points."""
    values = main_table(dataset)[:, column]
    if dataset.prices is None:
        with np.errstate(over="ignore", invalid="ignore"):
            values = np.where(np.isnan(values), np.nan, np.nancumprod(1 + values))
    known = np.isfinite(values)
    low, high = np.where(known, values, np.inf), np.where(known, values, -np.inf)
    rows = {0, len(values) - 1}
    for part in np.array_split(np.arange(len(values)), min(_STRETCHES, len(values))):
        rows |= {int(part[low[part].argmin()]), int(part[high[part].argmax()])}
    shown = sorted(rows)
    points = tuple(float(f"{values[row]:.6g}") if known[row] else None for row in shown)
    return Chart(dataset.assets[column], tuple(dates[row] for row in shown), points)
