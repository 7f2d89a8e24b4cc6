"""Files in, a checked dataset out: or a refusal that names every cause."""

import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from steerfolio.errors import BadDataError
from steerfolio.market.cells.containers import Budget, Source, unpack
from steerfolio.market.cells.grid import Grid
from steerfolio.market.cells.sheets import NO_VALUES, parquet_grid, text_grid, workbook_grids
from steerfolio.market.dataset import Dataset, Moments
from steerfolio.market.joining.assembly import assemble
from steerfolio.market.joining.attributes import Described
from steerfolio.market.joining.calendars import PERIODS_PER_YEAR
from steerfolio.market.joining.market_checks import check_market
from steerfolio.market.joining.preview import preview_of
from steerfolio.market.joining.quality import review
from steerfolio.market.joining.selection import exclude
from steerfolio.market.log import Log, counted, quoted, refusal
from steerfolio.market.options import Limits, ReadOptions, Upload
from steerfolio.market.reading import Reading
from steerfolio.market.tables.facts import Facts
from steerfolio.market.tables.parts import Part, file_options, read_sheet
from steerfolio.market.tables.series import Series
from steerfolio.market.tables.vocabulary import is_known

Faults = list[Mapping[str, Any]]

_LONGEST_NAME = 200


def read_files(
    files: Sequence[Upload],
    options: ReadOptions | None = None,
    limits: Limits | None = None,
    *,
    least_assets: int = 2,
) -> Reading:
    """Read files of any supported format and shape as one dataset.

    Raises BadDataError with every fault in its details, or OverLimitError. With `least_assets` at 1, the
    reading is only to be looked at: one asset, one date, or attributes alone are enough.
    """
    options, budget, log = options or ReadOptions(), Budget(limits or Limits()), Log()
    parts = _read_parts(files, options, budget, log)
    series = [part.content for part in parts if isinstance(part.content, Series)]
    facts = [part.content for part in parts if isinstance(part.content, Facts)]
    blocks = [block for one in series for block in one.blocks]
    benchmark = None
    if any(isinstance(part.content, Moments) for part in parts):
        dataset = _from_moments(parts, options, log)
    elif blocks:
        dataset, benchmark = assemble(blocks, options, budget, log)
        dataset = review(dataset, options.repairs, log)
        check_market(dataset, {currency for one in series for currency in one.currencies}, log)
    elif facts and least_assets < 2:
        names = (name for table in facts for name in next(iter(table.keys.values()), []) if name)
        dataset = Dataset(tuple(dict.fromkeys(names)), "daily", PERIODS_PER_YEAR["daily"])
    else:
        found = f"{facts[0].file} has no column of dates, so it was read as attributes. " if facts else ""
        log.refuse(f"{found}No file holds prices or returns. Add one, with a row per date.")
    described = _describe(dataset, series, facts, options, log)
    _check_size(dataset, least_assets, log)
    dataset = replace(dataset, attributes=described.attributes(), labels=described.labels())
    preview = preview_of(dataset, benchmark, [part.preview for part in parts], described.preview(), log)
    return Reading(dataset, tuple(log.warnings), preview)


def read_dataset(*paths: str | Path, options: ReadOptions | None = None) -> Dataset:
    """Read files from disk. What the upload page would warn of is raised as one Python warning."""
    reading = read_files([Upload(Path(path).name, Path(path).read_bytes()) for path in paths], options)
    if found := reading.warnings:
        more = f"\nAnd {len(found) - 10} more: `steerfolio inspect` lists all." if len(found) > 10 else ""
        warnings.warn("\n".join(warning.message for warning in found[:10]) + more, stacklevel=2)
    return reading.dataset


@contextmanager
def _collecting(faults: Faults) -> Iterator[None]:
    """Keep one file's refusal, so that the other files are still checked."""
    try:
        yield
    except BadDataError as error:
        faults += error.details


def _read_parts(files: Sequence[Upload], options: ReadOptions, budget: Budget, log: Log) -> list[Part]:
    if not files:
        log.refuse("There is no file. Add at least one with prices or returns.")
    faults: Faults = []
    sources: list[Source] = []
    # Everything is unpacked first, so that an upload over the limit is refused before any of it is parsed.
    for file in files:
        with _collecting(faults):
            if not _skipped(file.name, options, log):
                sources += unpack(file.name, file.data, budget, log)
    parts, names = [], {file.name for file in files}
    for source in _named_apart(sources):
        names.add(source.name)
        with _collecting(faults):
            for name, grid in (
                () if _skipped(source.name, options, log) else _grids(source, options, budget, log)
            ):
                names.add(name)
                with _collecting(faults):
                    if not _skipped(name, options, log) and (
                        part := read_sheet(grid, options, budget, log.about(name))
                    ):
                        parts.append(part)
    if faults:
        raise refusal(faults)
    for name in sorted(options.files.keys() - names):
        log.warn("unused_option", f"There is no file {quoted(name)} to apply options to.")
    return parts


def _skipped(name: str, options: ReadOptions, log: Log) -> bool:
    if skip := file_options(name, options).skip:
        log.leave_out("file", name, "It was left out on request.")
    return skip


def _named_apart(sources: list[Source]) -> Iterator[Source]:
    """Each source with a name of its own. The list is emptied, so that a file's bytes go once it is read."""
    counts: Counter[str] = Counter()
    sources.reverse()
    while sources:
        source = sources.pop()
        counts[source.name] += 1
        yield (
            source
            if counts[source.name] == 1
            else replace(source, name=f"{source.name} ({counts[source.name]})")
        )


def _grids(source: Source, options: ReadOptions, budget: Budget, log: Log) -> Iterator[tuple[str, Grid]]:
    log = log.about(source.name)
    if source.format == "text":
        yield source.name, text_grid(source, file_options(source.name, options), is_known, budget, log)
    elif source.format == "parquet":
        yield source.name, parquet_grid(source, budget, log)
    else:
        empty = True
        for sheet, grid in workbook_grids(source, budget, log):
            empty = False
            yield f"{source.name}/{sheet}", grid
        if empty:
            log.refuse_file(f"The workbook is empty. {NO_VALUES}")


def _from_moments(parts: list[Part], options: ReadOptions, log: Log) -> Dataset:
    others = [part for part in parts if not isinstance(part.content, Facts)]
    moments = others[0].content
    if len(others) > 1 or not isinstance(moments, Moments):
        log.refuse(
            "A file of means and correlations is a whole dataset. Upload it without other "
            "such files or prices."
        )
    if options.benchmark is not None:
        log.refuse(
            "A file of means and correlations has no history, and so no benchmark. Remove that option."
        )
    names = [str(number) for number in range(1, len(moments.mean) + 1)]
    excluded = exclude(names, options, log)
    kept = np.flatnonzero([name not in excluded for name in names])
    # The OR-Library's portfolio files are made from weekly prices (Chang et al. 2000).
    frequency = options.frequency or "weekly"
    moments = Moments(moments.mean[kept], moments.covariance[np.ix_(kept, kept)])
    return Dataset(tuple(names[k] for k in kept), frequency, PERIODS_PER_YEAR[frequency], moments=moments)


def _describe(
    dataset: Dataset, series: list[Series], facts: list[Facts], options: ReadOptions, log: Log
) -> Described:
    described = Described(dataset.assets)
    faults: Faults = []
    for table in facts:
        with _collecting(faults):
            described.add_table(table, options.exclude, log.about(table.file))
    if faults:
        raise refusal(faults)
    for one in series:
        for name, by_asset in one.labels.items():
            described.add_labels(name, by_asset)
    for name in sorted(options.attributes.keys() - described.numbers.keys()):
        log.warn("unused_option", f"There is no attribute {quoted(name)} to apply options to.")
    return described


def _check_size(dataset: Dataset, least_assets: int, log: Log) -> None:
    for asset in dataset.assets:
        if len(asset) > _LONGEST_NAME or any(char < " " and char not in "\n\t" for char in asset):
            log.fault(
                f"{quoted(asset)} cannot name an asset. Use at most {_LONGEST_NAME} printable characters."
            )
    if len(dataset.assets) < least_assets:
        only = f" ({dataset.assets[0]})" if len(dataset.assets) == 1 else ""
        log.fault(
            f"The files hold {counted(len(dataset.assets), 'asset')}{only}, and a portfolio needs at least "
            f"{least_assets}. Upload the files of all assets together."
        )
    returns = len(dataset.dates) - (dataset.prices is not None)
    if least_assets > 1 and dataset.moments is None and returns < 2:
        log.fault(
            f"The files hold {counted(len(dataset.dates), 'date')}, too few to measure risk. Add more dates."
        )
    log.stop_on_faults()
