"""The lines of a holdings file, each put with its asset, with cash, or with what the dataset lacks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from steerfolio.checks import listed
from steerfolio.market.dataset import Dataset, Notice
from steerfolio.market.holdings.lines import Line
from steerfolio.market.holdings.matching import Matcher
from steerfolio.market.holdings.words import CASH, CURRENCY_CODE, TOTAL
from steerfolio.market.holdings.written import HOW
from steerfolio.market.log import Log


@dataclass(frozen=True)
class Match:
    """A position taken for an asset that it does not surely name."""

    symbol: str
    name: str
    asset: str


class Sorted:
    """Also keeps what to tell about the lines. `matches` is symbol: asset, or None for none."""

    def __init__(
        self, lines: Sequence[Line], dataset: Dataset, matches: Mapping[str, str | None], log: Log
    ) -> None:
        self.log = log
        self.held: dict[str, list[Line]] = defaultdict(list)
        self.others: dict[str, list[Line]] = defaultdict(list)
        self.cash: list[Line] = []
        self.matched: dict[str, Match] = {}
        self._told: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._assets, self._matches = set(dataset.assets), matches
        self._matcher = Matcher(dataset)
        for line in lines:
            self._add(line)
        if not (self.held or self.others or self.cash):
            log.refuse(f"No row names a holding. {HOW}")
        for asset, held in self.held.items():
            self._check(asset, held)
        log.stop_on_faults()

    def tell(self, code: str, what: str, subject: str) -> None:
        self._told[code, what].append(subject)

    def notices(self) -> list[Notice]:
        return [Notice(warning.code, warning.message) for warning in self.log.warnings] + [
            Notice(code, f"{what}: {listed(dict.fromkeys(subjects), 30)}.")
            for (code, what), subjects in self._told.items()
        ]

    def _add(self, line: Line) -> None:
        subject, label = line.subject, line.subject.label
        if label in self._matches:
            self._add_as(self._matches[label], line)
        elif label in self._assets:
            self.held[label].append(line)
        elif not label or TOTAL.fullmatch(label) or (self.cash and label.lower().startswith("total cash")):
            if line.amounts:
                self.tell("total_row", "Left out as totals, by row", str(subject.row))
        elif CASH.fullmatch(label):
            self._add_cash(line)
        elif asset := self._matcher.surely(subject):
            self.held[asset].append(line)
        elif subject.money_fund or (CURRENCY_CODE.fullmatch(label) and _at_par(line)):
            self._add_cash(line)
        else:
            self._add_as(asset := self._matcher.probably(subject), line)
            if asset:
                match = f"{subject.name or label} as {asset}"
                self.tell("likely_match", "Matched by a like name, so check", match)

    def _add_as(self, asset: str | None, line: Line) -> None:
        label = line.subject.label
        if asset is None:
            self.others[label].append(line)
            what = "Not in the dataset, so left as they are and outside the money invested"
            self.tell("untouched", what, label)
        else:
            self.held[asset].append(line)
            self.matched.setdefault(label, Match(label, line.subject.name, asset))

    def _add_cash(self, line: Line) -> None:
        if not line.amounts:
            self.tell("no_amount", "Cash with no amount, left out", line.subject.label)
            return
        self.cash.append(line)
        if line.subject.label.lower() != "cash":
            self.tell("cash", "Counted as cash", line.subject.label)

    def _check(self, asset: str, lines: Sequence[Line]) -> None:
        if len({line.subject.date for line in lines}) > 1:
            what = "Listed on several dates and added up as purchases. If these are snapshots, keep the last"
            self.tell("several_dates", what, asset)
        elif len(lines) > 1:
            self.tell("repeated", "Listed more than once, and added up", asset)
        for line in lines:
            if not line.amounts:
                self.log.fault(f"{asset} has no shares, value or weight. Give one.", row=line.subject.row)
            elif line.subject.short or min(line.amounts.values()) < 0:
                message = (
                    f"{asset} is a short position, and only long ones are handled. Close it, or remove it."
                )
                self.log.fault(message, row=line.subject.row)


def _at_par(line: Line) -> bool:
    """USD is a fund's ticker too. A unit of money is worth one."""
    shares, value = line.amounts.get("shares"), line.amounts.get("values")
    return shares is None or value is None or shares == value
