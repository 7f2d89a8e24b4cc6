"""Which assets a dataset has: those that the files give, less the excluded and the benchmark."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from steerfolio.checks import listed
from steerfolio.market.log import Log, quoted
from steerfolio.market.options import ReadOptions
from steerfolio.market.reading import Remedy
from steerfolio.market.tables.blocks import Block, Kind

WORDS: dict[Kind, str] = {
    "price": "price",
    "close": "unadjusted price",
    "return": "return",
    "volume": "volume",
}


def exclude(assets: Sequence[str], options: ReadOptions, log: Log) -> set[str]:
    excluded = set(options.exclude) & set(assets)
    for asset in dict.fromkeys(options.exclude):
        if asset in excluded:
            log.leave_out("asset", asset, "It was excluded.")
        else:
            log.warn("unused_option", f"There is no asset {quoted(asset)} to exclude.")
    return excluded


def columns_of(block: Block, wanted: Sequence[bool]) -> Block:
    assets = tuple(asset for asset, keep in zip(block.assets, wanted, strict=True) if keep)
    return block if all(wanted) else replace(block, assets=assets, values=block.values[:, np.array(wanted)])


def select(blocks: list[Block], options: ReadOptions, log: Log) -> tuple[list[Block], list[Block]]:
    """The blocks of the assets that stay, and those of the benchmark."""
    dropped = exclude([asset for block in blocks for asset in block.assets], options, log)
    benchmark = [block for block in blocks if block.is_benchmark]
    if options.benchmark is not None:
        holders = [block for block in blocks if options.benchmark in block.assets and block.kind != "volume"]
        if not holders:
            log.refuse(
                f"There is no asset {quoted(options.benchmark)} to be the benchmark. Name one that was read."
            )
        holders = [block for block in holders if block.kind != "close"] or holders
        benchmark = [columns_of(block, [a == options.benchmark for a in block.assets]) for block in holders]
    benchmark = [columns_of(block, [a not in dropped for a in block.assets]) for block in benchmark]
    names = list(dict.fromkeys(asset for block in benchmark for asset in block.assets))
    if len(names) > 1:
        choices = (Remedy(f"Use {name}", {"benchmark": name}) for name in names[:12])
        log.refuse(
            f"There are several benchmarks: {listed(names)}. Choose one with the option `benchmark`.",
            *choices,
        )
    dropped |= {options.benchmark or ""}
    kept = [
        columns_of(block, [a not in dropped for a in block.assets])
        for block in blocks
        if not block.is_benchmark
    ]
    return [b for b in kept if b.assets], [replace(b, is_benchmark=True) for b in benchmark if b.assets]


def assets_of(blocks: list[Block], log: Log) -> tuple[str, ...]:
    """The assets that have prices or returns, in the order in which the files give them."""
    files = {block.kind: block.file for block in reversed(blocks)}
    if "price" in files and "return" in files:
        log.refuse(
            f"{files['price']} holds prices and {files['return']} returns, but a dataset is made from one or "
            "the other. Leave one out.",
            *(
                log.about(files[kind]).setting(f"Leave out {files[kind]}", skip=True)
                for kind in ("return", "price")
            ),
        )
    kinds = ("return",) if "return" in files else ("price", "close")
    assets = dict.fromkeys(asset for block in blocks if block.kind in kinds for asset in block.assets)
    if not assets and "volume" in files:
        own = log.about(files["volume"])
        own.refuse(
            "It holds volumes, and no file holds prices. Add the prices.",
            own.setting("These are prices", content="prices"),
        )
    if not assets:
        log.refuse("No asset with prices or returns is left. Add a file of them, or exclude fewer.")
    for block in blocks:
        if spare := [asset for asset in block.assets if asset not in assets]:
            own = log.about(block.file)
            own.leave_out("asset", listed(spare), f"There are only {WORDS[block.kind]}s.")
            own.warn(
                "no_prices",
                f"There are only {WORDS[block.kind]}s for {listed(spare)}, so they are left out.",
            )
    return tuple(assets)
