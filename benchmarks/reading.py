"""Reading a large market: against pandas.read_csv, its peak memory, and how its time grows."""

import gzip
import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks._common import reference_data, report, timed
from steerfolio.market.options import Upload
from steerfolio.market.reader import read_files

REPEATS = 3


def main() -> None:
    paths = [reference_data() / "us3258" / name for name in ("prices.csv.gz", "volumes.csv.gz")]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        report(
            "us3258: peak memory of a process that reads it, GB",
            fresh.submit(_peak, paths).result(),
            at_most=1.5,
        )

    import pandas as pd

    files = _uploads(paths)
    ours, _ = timed(lambda: read_files(files), REPEATS)
    theirs, _ = timed(lambda: [pd.read_csv(path) for path in paths], REPEATS)
    report("us3258: time over that of pandas.read_csv", ours / theirs, at_most=5)

    whole = _seconds(files, assets=3250, dates=1430)
    report("ten times the assets: time", whole / _seconds(files, assets=325, dates=1430), at_most=12)
    report("ten times the dates: time", whole / _seconds(files, assets=3250, dates=143), at_most=12)


def _uploads(paths: list[Path]) -> list[Upload]:
    return [Upload(path.name, path.read_bytes()) for path in paths]


def _peak(paths: list[Path]) -> float:
    read_files(_uploads(paths))
    # macOS counts bytes, and Linux kibibytes.
    return (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    )


def _seconds(files: list[Upload], assets: int, dates: int) -> float:
    """The time to read the first assets and dates of each file."""

    def corner(file: Upload) -> Upload:
        lines = gzip.decompress(file.data).splitlines()[: dates + 1]
        return Upload(file.name, b"\n".join(b",".join(line.split(b",")[: assets + 1]) for line in lines))

    corners = [corner(file) for file in files]
    return timed(lambda: read_files(corners), REPEATS)[0]
