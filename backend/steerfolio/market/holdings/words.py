"""What the headers and rows of a holdings file are called."""

import re
from collections.abc import Sequence
from typing import Literal

from steerfolio.market.cells.numbers import CURRENCY, is_number
from steerfolio.market.tables.vocabulary import key

Kind = Literal["shares", "values", "weights"]
Column = Literal["symbol", "name", "shares", "values", "weights", "level"]

KINDS: tuple[Kind, ...] = ("shares", "values", "weights")

# As `key` writes them, the most trusted first.
_HEADERS: dict[Column, str] = {
    "symbol": "symbol ticker tickersymbol symbolisin symboolisin symbolcusip tickerisin codeisin asset epic "
    "code stock instrument isin cusip id",
    "name": "description name investmentname fundname securityname securitydescription product produkt "
    "produit producto security company holding investment bezeichnung",
    "shares": "quantity qty shares sharesheld sharesowned numberofshares noofshares units unitsheld count "
    "aantal anzahl stuck stucke stuckzahl quantite cantidad position",
    "values": "currentvalue marketvalue mktval mktvalue totalvalue positionvalue value values waarde wert "
    "kurswert valeur montant valor balance worth",
    "weights": "weight weights weighting allocation percentofaccount ofaccount ofacct ofportfolio "
    "percentofportfolio portfolioweight percent percentage gewicht anteil",
    "level": "datadiscriminator levelofdetail",
}
_RANKS = {word: (column, rank) for column, words in _HEADERS.items() for rank, word in enumerate(words.split())}
_IN_CURRENCY = re.compile(rf"\s+(in|en)\s+({CURRENCY})$")
_REMARK = re.compile(rf"[(\[].*?[)\]]|\s(?:{CURRENCY})$")
_OF_TRADES = {"transactiontype", "transactiondate", "settlementdate", "tradedate", "action", "rundate"}

TOTAL = re.compile(r"((account|grand|positions?|portfolio) |sub-?)?totals?( \(.*\)| value)?:?|summe|gesamt", re.I)
CASH = re.compile(
    rf"(total |(?:{CURRENCY}) ?)?cash( ?(&|and|\().*| balance| sweep| (?:{CURRENCY}))?|pending activity"
    r"|.*\*\*|.*\bmoney (market|mkt)\b.*",
    re.IGNORECASE,
)
TICKER = re.compile(r"\S{1,12}")
ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}\d")
_COMPANY = re.compile(r"\b(inc|corp|corporation|co|company|ltd|plc|nv|sa|ag|se|the|common stock)\b\.?", re.I)


def columns_of(cells: Sequence[str]) -> dict[Column, int] | None:
    """Where each thing stands, if this row is the header of a table of holdings."""
    if any(map(is_number, cells)):
        return None
    ranked = sorted((found[1], at, found[0]) for at, cell in enumerate(cells) if (found := _meaning(cell)))
    columns = {column: at for _, at, column in reversed(ranked)}
    amount = next((at for at, cell in enumerate(cells) if key(_REMARK.sub("", cell)) == "amount"), None)
    if amount is not None:  # DEGIRO's word for shares, beside a value. Elsewhere it is money.
        columns.setdefault("shares" if "values" in columns else "values", amount)
    return columns if columns.keys() & {"symbol", "name"} and columns.keys() & set(KINDS) else None


def heads_trades(cells: Sequence[str]) -> bool:
    """Whether this row starts a table of transactions, whose other headers are like those of holdings."""
    return bool(_OF_TRADES & set(map(key, cells)))


def company_key(name: str) -> str:
    return key(_COMPANY.sub("", name))


def _meaning(header: str) -> tuple[Column, int] | None:
    if _IN_CURRENCY.search(header):  # The account's currency outranks a local one.
        is_value = key(_IN_CURRENCY.sub("", header)) in _HEADERS["values"].split()
        return ("values", -1) if is_value else None
    found = _RANKS.get(key(header)) or _RANKS.get(key(_REMARK.sub("", header)))
    if header == "%" or (found and "%" in header and found[0] in KINDS):
        return "weights", 0
    return found
