"""A dataset as bytes for storage, and a fingerprint of its content."""

import hashlib
import io
import json
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from steerfolio.errors import BadDataError
from steerfolio.market.dataset import TABLES, Attribute, Dataset, Moments

FORMAT = 1


def to_bytes(dataset: Dataset) -> bytes:
    """An npz archive: one array per table, and everything else as JSON."""
    header = np.frombuffer(json.dumps({"format": FORMAT, **_header(dataset)}).encode(), dtype=np.uint8)
    buffer = io.BytesIO()
    # The lowest level, because higher ones take several times as long on prices and save little.
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in {"header": header, **_arrays(dataset)}.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return buffer.getvalue()


def from_bytes(data: bytes) -> Dataset:
    try:
        with np.load(io.BytesIO(data), allow_pickle=False) as archive:
            arrays = dict(archive)
        header = json.loads(arrays["header"].tobytes())
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise BadDataError("The stored dataset is damaged. Restore a backup, or upload it again.") from error
    if header["format"] > FORMAT:
        raise BadDataError("The dataset was stored by a newer Steerfolio. Upgrade to read it.")
    return Dataset(
        assets=tuple(header["assets"]),
        frequency=header["frequency"],
        periods_per_year=header["periods_per_year"],
        dates=arrays["dates"].astype("datetime64[D]"),
        moments=Moments(arrays["mean"], arrays["covariance"]) if "mean" in arrays else None,
        attributes={
            name: Attribute(arrays[f"attribute:{name.encode().hex()}"], better)
            for name, better in header["attributes"].items()
        },
        labels={name: tuple(texts) for name, texts in header["labels"].items()},
        simulated=header["simulated"],
        **{name: arrays.get(name) for name in TABLES},
    )


def fingerprint(dataset: Dataset) -> str:
    """SHA-256 of the content alone, whatever the machine, memory layout or library version."""
    digest = hashlib.sha256(json.dumps(_header(dataset), sort_keys=True).encode())
    for name, array in sorted(_arrays(dataset).items()):
        digest.update(f"{name}{array.shape}".encode())
        # NaN has many bit patterns and zero has two.
        digest.update(np.where(np.isnan(array), np.nan, array + 0.0).astype("<f8").tobytes(order="C"))
    return digest.hexdigest()


def _header(dataset: Dataset) -> dict[str, Any]:
    return {
        "assets": dataset.assets,
        "frequency": dataset.frequency,
        "periods_per_year": float(dataset.periods_per_year),
        "attributes": {name: attribute.better for name, attribute in dataset.attributes.items()},
        "labels": dict(dataset.labels),
        "simulated": dataset.simulated,
    }


def _arrays(dataset: Dataset) -> dict[str, NDArray[Any]]:
    arrays = {name: getattr(dataset, name) for name in TABLES}
    arrays["dates"] = dataset.dates.astype("datetime64[D]").astype("<i8")
    if dataset.moments is not None:
        arrays |= {"mean": dataset.moments.mean, "covariance": dataset.moments.covariance}
    for name, attribute in dataset.attributes.items():
        arrays[f"attribute:{name.encode().hex()}"] = attribute.values
    return {name: array for name, array in arrays.items() if array is not None}
