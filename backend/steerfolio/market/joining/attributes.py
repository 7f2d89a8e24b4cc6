"""Matching the rows of attribute tables to a dataset's assets."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from steerfolio.checks import listed
from steerfolio.market.cells.numbers import is_missing
from steerfolio.market.dataset import Attribute
from steerfolio.market.log import Log, counted
from steerfolio.market.reading import AttributePreview
from steerfolio.market.tables.facts import Fact, Facts


@dataclass(eq=False)
class Described:
    """What is known of each asset. Where two tables give the same cell, the first stands."""

    assets: Sequence[str]
    numbers: dict[str, Fact] = field(default_factory=dict)
    texts: dict[str, list[str | None]] = field(default_factory=dict)

    def add_labels(self, name: str, by_asset: Mapping[str, str]) -> None:
        known = self.texts.get(name, [None] * len(self.assets))
        self.texts[name] = [
            text or by_asset.get(asset) for asset, text in zip(self.assets, known, strict=True)
        ]

    def add_table(self, facts: Facts, others: Sequence[str], log: Log) -> None:
        """`others` are assets that were read and then left out: they show that the table belongs here."""
        header, rows = max(
            ((header, _match(names, self.assets)) for header, names in facts.keys.items()),
            key=lambda match: len(match[1]),
            default=("", {}),
        )
        if not rows:
            if not any(_match(names, others) for names in facts.keys.values()):
                _refuse_unmatched(facts, self.assets, log)
            return
        _report_rows(facts, header, rows, self.assets, log)
        for name, texts in facts.texts.items():
            self.add_labels(name, {asset: texts[row] for asset, row in rows.items() if _is_label(texts[row])})
        for name, fact in facts.numbers.items():
            values = np.array(
                [fact.values[rows[asset]] if asset in rows else np.nan for asset in self.assets]
            )
            first = self.numbers.setdefault(name, Fact(values, fact.better, fact.unit))
            if (clashes := np.flatnonzero(np.abs(first.values - values) > 1e-9 * np.abs(values))).size:
                asset = self.assets[clashes[0]]
                message = (
                    f"{name} differs from an earlier file's for {counted(len(clashes), 'asset')}, "
                    f"first {asset}."
                )
                log.warn("attribute_clash", f"{message} The earlier values are kept.", asset=asset)
            np.copyto(first.values, values, where=np.isnan(first.values))

    def attributes(self) -> dict[str, Attribute]:
        known = {name: fact for name, fact in self.numbers.items() if not np.isnan(fact.values).all()}
        return {name: Attribute(fact.values, fact.better) for name, fact in known.items()}

    def labels(self) -> dict[str, tuple[str | None, ...]]:
        return {
            name: tuple(texts)
            for name, texts in self.texts.items()
            if any(texts) and name not in self.numbers
        }

    def preview(self) -> tuple[AttributePreview, ...]:
        numbers = [
            AttributePreview(
                name, "number", int(np.isfinite(a.values).sum()), a.better, self.numbers[name].unit
            )
            for name, a in self.attributes().items()
        ]
        texts = [AttributePreview(name, "text", sum(map(bool, t))) for name, t in self.labels().items()]
        return (*numbers, *texts)


def _is_label(text: str) -> bool:
    """Nat and None can be names, where NAT and N/A are codes."""
    return not is_missing(text) or (text.isalpha() and text.istitle())


def _match(names: Sequence[str], assets: Sequence[str]) -> dict[str, int]:
    """Each asset's first row: by its exact name, or else by a looser one that fits no other."""
    exact = {name: row for row, name in reversed(list(enumerate(names)))}
    rows = {asset: exact[asset] for asset in assets if asset in exact}
    spare = {name: row for name, row in exact.items() if name and name not in rows}
    loose = {_loosely(name): row for name, row in spare.items()}
    in_file, in_market = Counter(map(_loosely, spare)), Counter(map(_loosely, assets))
    for asset in assets:
        if asset not in rows and in_file[name := _loosely(asset)] == 1 == in_market[name]:
            rows[asset] = loose[name]
    return rows


def _loosely(name: str) -> str:
    """The same for BRK.B, brk-b, BRK-B.US and "BRK/B US Equity"."""
    return re.sub(r"[-./ ]", ".", re.sub(r"(\.US| U[SNWQ]( EQUITY)?)$", "", name.upper()))


def _refuse_unmatched(facts: Facts, assets: Sequence[str], log: Log) -> None:
    if not facts.numbers and "/" in facts.file:
        log.leave_out("file", facts.file, "It has no numbers, and names none of the assets.")
        log.warn("file_left_out", "It has no numbers and names none of the assets, so it was left out.")
        return
    names = next(iter(facts.keys.values()), [])[:3]
    log.refuse_file(
        f"The table has no column of dates, and as attributes it names none of the assets: it has "
        f"{listed(names)} where they have {listed(assets[:3])}. Use the same names, or dates like 2024-01-31."
    )


def _report_rows(facts: Facts, header: str, rows: Mapping[str, int], assets: Sequence[str], log: Log) -> None:
    names = facts.keys[header]
    counts = Counter(names)
    for asset, row in rows.items():
        if counts[names[row]] > 1:
            log.warn(
                "duplicate_asset", f"{asset} has {counts[names[row]]} rows. The first is kept.", asset=asset
            )
    if absent := [asset for asset in assets if asset not in rows]:
        log.warn(
            "no_attributes",
            f"There is no row for {listed(absent)}.",
            asset=absent[0] if len(absent) == 1 else None,
        )
    used = {names[row] for row in rows.values()}
    if spare := [name for name in counts if name and name not in used]:
        log.leave_out("rows", listed(spare), "The dataset has no such assets.")
