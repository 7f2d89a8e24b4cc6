"""Which of a dataset's assets a broker means. A wrong match would sell what is not held, so doubt is told."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence

from steerfolio.market.dataset import Dataset
from steerfolio.market.holdings.words import ISIN
from steerfolio.market.holdings.written import Subject
from steerfolio.market.tables.vocabulary import key, words_of

_COMPANY = re.compile(
    r"\b(inc|corp|corporation|co|company|ltd|plc|nv|sa|ag|se|the|common st(o|oc|ock)?)\b\.?", re.IGNORECASE
)
_IN_AMERICA = re.compile(r"^(NASDAQ|NYSE|NYSEARCA|AMEX|XNAS|XNYS|US):|[.: ](US|UN|UW|OQ|N|O)( EQUITY)?$")
_EXCHANGE = re.compile(r"(?<=.)\.([A-Z]{2,3}|[LTFVNO])$| [A-Z]{2} EQUITY$")
_IN_BRACKETS = re.compile(r".+ \(([A-Z0-9.-]{1,12})\)")


class Matcher:
    def __init__(self, dataset: Dataset) -> None:
        assets = dataset.assets
        isins = next((texts for name, texts in dataset.labels.items() if "isin" in words_of(name)), ())
        self._spelt = _unique(assets, isins, _dotted) | _unique(assets, assets, _dotted)
        self._named = _unique(assets, dataset.labels.get("name", ()), _company) | _unique(
            assets, assets, _prose
        )
        self._american = _unique(assets, assets, _american)
        # Beside tickers without an exchange, BA is Boeing and not BA.L.
        all_placed = all(_EXCHANGE.search(asset.upper()) for asset in assets)
        self._rooted = (
            _unique(assets, assets, lambda asset: _EXCHANGE.sub("", asset.upper())) if all_placed else {}
        )

    def surely(self, subject: Subject) -> str | None:
        """By symbol or ISIN. Brokers write BRK.B as BRK-B, BRK/B and BRK B."""
        bracketed = _IN_BRACKETS.fullmatch(subject.label)
        words = (subject.symbol, subject.isin, bracketed[1] if bracketed else "")
        return next(filter(None, (self._spelt.get(_dotted(word)) for word in words)), None)

    def probably(self, subject: Subject) -> str | None:
        """By a symbol with or without its exchange, or by company name."""
        symbol = subject.symbol or subject.name
        if asset := self._american.get(_american(symbol)) or self._rooted.get(symbol.upper()):
            return asset
        # A ticker that the dataset lacks is another security, even of the same company.
        if subject.symbol.isupper() and not ISIN.fullmatch(subject.symbol):
            return None
        return self._named.get(_company(subject.name or subject.symbol))


def _dotted(symbol: str) -> str:
    return re.sub(r"[-./ ]", ".", symbol).upper()


def _american(symbol: str) -> str:
    """BRKB for BRK.B, NYSE:BRK.B and BRK/B US Equity."""
    return re.sub(r"\.(?=[ABC]$)", "", _dotted(_IN_AMERICA.sub("", symbol.upper())))


def _company(name: str) -> str:
    return key(_COMPANY.sub("", name))


def _prose(asset: str) -> str:
    """Some datasets name their assets by company."""
    return "" if asset.isupper() else _company(asset)


def _unique(
    assets: Sequence[str], labels: Sequence[str | None], spell: Callable[[str], str]
) -> dict[str, str]:
    """Each spelling that stands for one asset only."""
    found = defaultdict(list)
    for asset, label in zip(assets, labels, strict=False):
        found[spell(label or "")].append(asset)
    return {word: named[0] for word, named in found.items() if word and len(named) == 1}
