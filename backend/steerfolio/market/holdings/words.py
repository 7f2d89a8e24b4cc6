"""What the headers and rows of a holdings file are called."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Literal

from steerfolio.market.cells.numbers import CURRENCY, is_number
from steerfolio.market.tables.vocabulary import key

Kind = Literal["shares", "values", "weights"]
Column = Kind | Literal["symbol", "isin", "name", "amount", "price", "level", "side", "date"]

KINDS: tuple[Kind, ...] = ("shares", "values", "weights")

# As `key` writes them, the most trusted first. An amount is shares to DEGIRO, and money to others.
_HEADERS: dict[Column, str] = {
    "symbol": """
        symbol symbols ticker tickers tickersymbol stocksymbol symbolisin symboolisin simboloisin symbolcusip
        tickerisin codeisin symbole simbolo kurzel asset epic code stock instrument financialinstrument cusip
        assetid securityid id
    """,
    "isin": "isin isincode",
    "name": """
        description name investmentname fundname securityname securitydescription symboldescription stockname
        companyname product produkt produit producto prodotto produto security company holding investment fund
        bezeichnung wertpapier libelle nom nombre naam namn
    """,
    "shares": """
        quantity qty shares sharesheld sharesowned quantityheld numberofshares noofshares numshares units
        unitsheld count aantal anzahl stuck stucke stucknom stucknominale stuckzahl bestand quantite cantidad
        quantita quantidade antal position
    """,
    "values": """
        currentvalue marketvalue mktval mktvalue totalvalue positionvalue curval value values waarde wert
        kurswert marktwert valeur valorisation montant valor valore marknadsvarde balance worth
    """,
    "weights": """
        weight weights weighting allocation percentofaccount ofaccount ofacct ofportfolio percentofportfolio
        portfolioweight currentweight percent percentage gewicht gewichtung anteil poids peso
    """,
    "amount": "amount",
    "price": """
        closeprice markprice lastprice currentprice marketprice shareprice closing price kurs koers slotkoers
        cours precio prezzo
    """,
    "level": "datadiscriminator levelofdetail",
    "side": "side longshort type buysell direction typ",
    "date": "date asof asofdate reportdate datum",
}
_RANKS = {
    word: (column, rank) for column, words in _HEADERS.items() for rank, word in enumerate(words.split())
}
_IN_CURRENCY = re.compile(rf"\s+(?i:in|en|em)\s+({CURRENCY})$")
_REMARK = re.compile(rf"[(\[].*?[)\]]|\s(?:{CURRENCY})$")
_OF_TRADES = {"transactiontype", "transactiondate", "transcode", "settlementdate", "settledate", "rundate"}
_OF_TRADES_OR_LOTS = {"tradedate", "action"}
_OF_POSITIONS = {"currentprice", "lastprice", "currentvalue", "marketvalue"}

TRADE = re.compile(r"(market |limit )?(buy|sell)|bought|sold|sale|(ver)?kauf|achat|vente|compra|venta", re.I)
TOTAL = re.compile(
    r"((account|grand|positions?|portfolio) |sub-?)?totals?"
    r"( \(.*\)| (market )?value| (stock|equitie|securitie|etf|fund|investment|holding|asset|position)s"
    r"| equity| portfolio| account)?:?|(summe|gesamt|gesamtwert|depotwert|totaal|totale):?",
    re.IGNORECASE,
)
CASH = re.compile(
    rf"(total |available |free |(?:{CURRENCY}) ?)?cash( ?(&|and|\().*| balance| sweep| (?:{CURRENCY}))?"
    r"|pending activity|\w+\*\*|verrechnungskonto|guthaben|bargeld|liquidit[eé]s|esp[eè]ces|efectivo",
    re.IGNORECASE,
)
MONEY_FUND = re.compile(r"\bmoney (market|mkt)\b", re.IGNORECASE)
CURRENCY_CODE = re.compile(rf"\b(?=[A-Z]{{3}}\b)(?:{CURRENCY})")
TICKER = re.compile(r"\w\S{0,11}")
ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}\d")


def columns_of(cells: Sequence[str]) -> dict[Column, int] | None:
    """Where each thing stands, if this row is the header of a table of holdings."""
    if any(map(is_number, cells)):
        return None
    meanings = (_meaning(unicodedata.normalize("NFKC", cell)) for cell in cells)
    ranked = sorted((found[1], at, found[0]) for at, found in enumerate(meanings) if found)
    columns = {column: at for _, at, column in reversed(ranked)}
    if "amount" in columns and columns.keys() & {"shares", "values"}:
        columns.setdefault("shares" if "values" in columns else "values", columns.pop("amount"))
    if not columns.keys() & {"symbol", "isin", "name"}:
        if cells[0] or len(cells) > 3:  # pandas leaves its index without a header.
            return None
        columns["symbol"] = 0
    return columns if columns.keys() & {*KINDS, "amount"} else None


def heads_trades(cells: Sequence[str]) -> bool:
    """Whether this row starts a table of transactions, whose other headers are like those of holdings."""
    words = set(map(key, cells))
    return bool(words & _OF_TRADES or (words & _OF_TRADES_OR_LOTS and not words & _OF_POSITIONS))


def _meaning(header: str) -> tuple[Column, int] | None:
    if _IN_CURRENCY.search(header):  # The account's currency outranks a local one.
        is_value = key(_IN_CURRENCY.sub("", header)) in (*_HEADERS["values"].split(), "amount")
        return ("values", -1) if is_value else None
    found = _RANKS.get(key(header)) or _RANKS.get(key(_REMARK.sub("", header)))
    if header == "%" or (found and "%" in header and found[0] in (*KINDS, "amount")):
        return "weights", 0
    if found and found[0] == "amount" and re.search(CURRENCY, header):
        return "values", len(_RANKS)
    return found
