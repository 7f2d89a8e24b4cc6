"""What headers and file names mean, in the languages and the jargon of the common sources."""

import re
from functools import lru_cache
from typing import Literal

from steerfolio.market.cells.date_forms import plain, written_date
from steerfolio.market.cells.numbers import CURRENCY, is_number
from steerfolio.market.options import Content

Field = Literal[
    "adjusted", "unadjusted", "close", "last", "total_return", "return", "volume", "benchmark", "other"
]

# Earlier words outrank later ones where a table has two of a kind.
_FIELDS: dict[Field, str] = {
    "adjusted": """
        adjclose adjustedclose closeadj closeadjusted adjusted adjprice adjustedprice priceadj adjclosing
        adjustedclosingprice adjustedcloseprice adjcloseprice adjprc adj totreturnindexgrossdvds
        totreturnindexnetdvds totalreturnindex totreturnind ri adjustednav adjschluss bereinigterschlusskurs
        schlusskursbereinigt cierreajustado cierreajus precioajustado fechamentoajustado clôtureajustée
        coursajusté chiusuraaggiustata 調整後終値 終値調整値 调整后收盘价 수정종가 adjprcwd 后复权收盘价
        前复权收盘价 复权收盘价
    """,
    "unadjusted": "unadjustedclose unadjustedprice rawclose up",
    "close": """
        close closeprice closingprice closing closelast clsprc clot preçoúltimo preçofechamento preult
        priceclose pxlast pxclose prc dlyprc mthprc prccd prccm trdprc1 clspric officialclose schluss
        schlusskurs cierre preciodecierre fechamento fecho clôture coursdeclôture chiusura slot slotkoers
        zamknięcie kurszamknięcia stängningskurs slutkurs
        kapanış закрытие ценазакрытия 終値 收盘 收盘价 收盤 收盤價 종가
    """,
    "last": """
        price prices sharepricing lầncuối
        last lastprice lasttradedprice ltp nav netassetvalue navpershare shareprice stockprice
        px p indexlevel altprc settle zuletzt kurs letzter preis último precio preço cotação cotización
        dernier cours prix prezzo laatste koers ostatnio
        cena senaste şimdi fiyat цена terakhir 価格 株価 基準価額
        价格 현재가
    """,
    "total_return": "ret dlyret mthret totalreturn totret trt1m daytodaytotreturngrossdvds",
    "return": """
        return returns dailyreturn dailyreturns weeklyreturn monthlyreturn simplereturn logreturn logreturns
        logret retx rendite renditen rendement rendimiento rentabilidad retorno rendimento stopazwrotu
        доходность
    """,
    "volume": """
        stück stücke stuecke stückzahl umsatzstück umsatzinstück sharevolume volumeshares
        volume volumes vol pxvolume dlyvol mthvol cshtrd sharestraded sharesvolume tradingvolume
        tradedvolume totalvolume totaltradedquantity tottrdqty ttltradgvol noofshares numberofshares
        unadjustedvolume vo turnoverbyvolume volumen ttltrdqnty dnshrtrd quatot quantidadenegociada 成交股數
        wolumen volym volumi hacim объём 出来高 成交量 交易量 거래량 adjvolume adjustedvolume
    """,
    "benchmark": "benchmark benchmarkprice benchmarkreturn benchmarkindex",
    "other": """
        open high low openprice highprice lowprice pxopen pxhigh pxlow adjopen adjhigh adjlow bid ask pxbid
        pxask prevclose previousclose vwap change chg var dividend dividends dividendamount stocksplits
        splitcoefficient capitalgains openint openinterest turnover trades marketcap mv marketvalue eröffn
        eröffnung erster hoch tief umsatz apertura máximo mínimo abertura máxima mínima ouverture ouv
        plushaut plusbas haut bas massimo minimo hoog laag otwarcie
        najwyższy najniższy откр макс мин 始値 高値 安値 开盘 最高
        最低 시가 고가 저가
    """,
}
_DATES = """
    date dates datetime tradedate tradingdate traddt pricedate caldt dlycaldt mthcaldt datadate asof
    asofdate observationdate timestamp day time period month monthend week quarter yyyymm yyyymmdd datum
    handelstag tag monat fecha data dato jour séance tarih
    tanggal дата 日付 日付け 年月日 日期 交易日期 날짜 일자 ngày trddt datpre datapregão refdate pricingdate
    exchangedate navdate dtyyyymmdd opentime windowstart unix unixtime epoch year jahr
"""
_ASSETS = """
    permno asset assetid ticker tickers symbol symbols tickersymbol stocksymbol tic tckrsymb ric secid
    tscode stkcd codneg codnegociação code stockcode dscd mnemonic instrument security
    securities isin wkn cusip sedol gvkey kürzel
    símbolo symbole simbolo código тикер コード 銘柄コード 代码 股票代码
    종목코드 id identifier stock fund aktie wertpapier
    activo ativo titre name company companyname nombre nome nom
"""
_CONTENT: dict[Content, str] = {
    "benchmark": "benchmarks?",
    "volumes": "vols?|volumes?|volumen|wolumen|umsatze|vo",
    "returns": "rets?|returns?|renditen?|rendements?|retornos?",
    "prices": "prices?|adj|adjusted|adjclose|kurse?|preise|precios|precos|cours|prix|prezzi",
    "closes": "closes?|closing|unadjusted",
}
_OTHER_TABLES = re.compile(
    r"(open|high|low|bid|ask|dividend|split|weight|yield|turnover|mcap|marketcap|marketvalue|sharesoutstanding"
    r"|dollarvolume|tradedvalue|log|logclose|cum(ulative)?(ret|return))s?"
)
_NAME_NOISE = re.compile(
    r"(?<![^\W_])(historical ?(data|prices|quotes)|(stock )?price history|da[td]os hist[oó]ricos( del?)?"
    r"|historische daten|donn[eé]es historiques|quote-equity|daily|weekly|monthly|adjusted|download data"
    r"|history|stock|prices?|volumes?|returns|data|raw|export|[a-z]{3}\d{4}[_ ]to[_ ][a-z]{3}\d{4}"
    r"|(eq-)?\d\d-\d\d-\d{4}|\d{4}-\d\d-\d\d|(19|20)\d\d[01]\d[0-3]\d)(?![^\W_])"
    r"|(?<=[_ ])(19|20)\d\d([-_](19|20)\d\d)?$| ?\(\d+\)$|(_|, )1(d|wk?|mo)$|(?<=_)[a-z]{2}_x[a-z]{3}_",
    re.IGNORECASE,
)
_EXTENSIONS = re.compile(
    r"(\.(csv|tsv|tab|txt|dat|prn|xls[xm]?|parquet|pq|gz|zip))+( \(\d+\))?$", re.IGNORECASE
)
_DEFAULT_SHEET = re.compile(
    r"(sheet|worksheet|tabelle|feuil|hoja|planilha|foglio|blad|arkusz|лист) ?\d*", re.I
)
_PRICE_WORDS = {"close", "closing", "price", "prices", "nav"}
_ADJUSTED = {"adj", "adjusted", "adjustment", "adjust"}
_UNADJUSTED = {"unadj", "unadjusted", "raw", "not"}
_ADJUSTED_FOR = {"split", "splits", "dividend", "dividends"}
_QUALIFIERS = {"and", "for", "fully", "daily", "stock", "share", "value", "traded"}
_LAST_RANK = 1000
# Copied from Yahoo's web page, a header brings its tooltip along.
_EXPLAINED = re.compile(r"(Adj Close|Close)\s+(Adjusted c|C)lose price adjusted for")
_CALENDAR_PARTS = {
    word: words.split()[0]
    for words in (
        "year yr jahr annee ano anno",
        "month monat mois mes mese",
        "day tag jour dia giorno",
        "other week weekday dayofweek dayofyear quarter hour minute",
    )
    for word in words.split()
}
_SCALES = {
    1e2: "手",
    1e3: r"thousands?|'?000s?|k|tsd",
    1e6: r"millions?|mn?|mm|mio|mln",
    1e9: r"billions?|bn?|mrd",
}


def key(header: str) -> str:
    """A header without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", plain(header))


_FIELD_OF = {
    key(word): (field, rank) for field, words in _FIELDS.items() for rank, word in enumerate(words.split())
}
_DATE_RANK, _ASSET_RANK = (
    {key(w): rank for rank, w in enumerate(words.split())} for words in (_DATES, _ASSETS)
)


@lru_cache(maxsize=1 << 16)
def _keys(header: str) -> tuple[str, str]:
    """The key of the whole header, and of what is left without a unit, a remark or a list number."""
    bare = re.sub(rf"[(\[].*?[)\]]|^\d\. |^TR\.|[ _](in )?((?i:{CURRENCY})|%)$", "", header)
    return key(header), key(bare)


@lru_cache(maxsize=1 << 16)
def field_of(header: str) -> tuple[Field, int] | None:
    """What a column of numbers holds, and its rank among the words for that."""
    whole, bare = _keys(header)
    found = _FIELD_OF.get(whole) or _field_in_words(header) or _FIELD_OF.get(bare)
    if found and "%" in header and found[0] not in ("return", "total_return", "benchmark"):
        return "other", 0
    if found and found[0] == "volume" and re.search(rf"[(\[ _](?:{CURRENCY})\w{{0,2}}[)\]]?$", header):
        return "other", 0  # money traded, not shares
    return found


def _field_in_words(header: str) -> tuple[Field, int] | None:
    """A header such as "split_adjusted_close", none of whose words could name an asset."""
    if explained := _EXPLAINED.match(header):
        return field_of(explained[1])
    words = set(words_of(header)) - _QUALIFIERS
    if re.search(r"\d", header) or not words:
        return None
    if words == {"volume"} and "value" not in header.lower():
        return "volume", _LAST_RANK
    if not (words & _PRICE_WORDS and words <= _PRICE_WORDS | _ADJUSTED | _UNADJUSTED | _ADJUSTED_FOR):
        return None
    if words & _UNADJUSTED:
        return "unadjusted", _LAST_RANK
    if words & _ADJUSTED:
        # Prices adjusted for splits alone leave out dividends.
        return "adjusted", _LAST_RANK + (words & _ADJUSTED_FOR in ({"split"}, {"splits"}))
    closing = words & {"close", "closing"} and not words & _ADJUSTED_FOR
    return ("close", _LAST_RANK) if closing else None


def calendar_part(header: str) -> str | None:
    """Whether a column holds the year, the month or another part of a date."""
    return _CALENDAR_PARTS.get(key(header))


def date_rank(header: str) -> int | None:
    return next((_DATE_RANK[word] for word in _keys(header) if word in _DATE_RANK), None)


def asset_rank(header: str) -> int | None:
    return None if header.startswith("#NAME") else _ASSET_RANK.get(_keys(header)[0])


def could_be_ticker(header: str) -> bool:
    """LOW, OPEN, NAV and DATA are companies as well as headers."""
    return re.fullmatch(r"[A-Z]{1,4}", header) is not None


def is_known(text: str) -> bool:
    """Whether a cell is a header word, a number or a date: a sign that it was decoded rightly."""
    text = text.strip()
    as_header = field_of(text) or date_rank(text) is not None or asset_rank(text) is not None
    return bool(
        (as_header and not re.search(r"[^\w\s.()%/<>€£-]", text)) or is_number(text) or written_date(text)
    )


def split_header(header: str) -> tuple[str, str] | None:
    """The asset and the field in "AAPL.Close", "Close_AAPL", "('Close', 'AAPL')", "IBM(P)" and the like."""
    if found := re.fullmatch(r"\('(.*)', '(.*)'\)", header):
        pairs = [(found[1], found[2]), (found[2], found[1])]
    elif found := re.fullmatch(r"(.+?) ?\(([^()]+)\)(?:~\S+)?", header):
        pairs = [(found[1], found[2])]
    else:
        cuts = [cut.span() for cut in re.finditer(r" - |: |[ ._:|/-]", header)]
        pairs = [(header[:start], header[end:]) for start, end in cuts]
        pairs += [(header[end:], header[:start]) for start, end in reversed(cuts)]
    # A single letter after a dot is a share class or an exchange.
    fits = (pair for pair in pairs if pair[0] and field_of(pair[1]) and (len(pair[1]) > 2 or "(" in header))
    return next(fits, None)


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


def content_named(text: str) -> Content | None:
    """What a file's name or a table's title says that the numbers are, if it says one thing."""
    words = words_of(text)
    named = [kind for kind, pattern in _CONTENT.items() if any(re.fullmatch(pattern, word) for word in words)]
    if "benchmark" in named:
        return "benchmark"
    if named == ["returns"] and "index" in words:
        return None
    if named == ["prices", "closes"] or (named == ["prices"] and "raw" in words):
        return "prices" if {"adj", "adjusted"} & set(words) else "closes"
    return named[0] if len(named) == 1 else None


def names_other_field(text: str) -> bool:
    """Whether a file is called "open_prices", "Market cap" or the like."""
    words = [
        word
        for word in words_of(text)
        if word not in ("price", "prices", "daily", "weekly", "monthly", "adj")
    ]
    return not could_be_ticker(text) and _OTHER_TABLES.fullmatch("".join(words)) is not None


def scale_named(header: str) -> float:
    """The factor in "Market cap ($M)" or "Volume in thousands"."""
    for factor, words in _SCALES.items():
        if re.search(
            rf"([(\[_$€£]|\bin |\b[a-z]{{3}} (?=\w+[)\]]))({words})\.?( ?\w{{3}}| ?[$€£])?[)\]]?$",
            header.lower(),
        ):
            return factor
    return 1.0


def stem_of(file: str) -> str:
    """The part of a file's name that says what it holds: no folder, extension or default sheet name."""
    parts = [_EXTENSIONS.sub("", part) for part in re.split(r"[/\\]", file)]
    return next((part for part in reversed(parts) if part and not _DEFAULT_SHEET.fullmatch(part)), file)


def asset_named(file: str) -> str:
    """The asset that a file is named after: AAPL for "HistoricalData_AAPL.csv"."""
    stem = stem_of(file)
    if stooq := re.fullmatch(r"([\w^-]+?)(?:_([a-z]{2}))?_[dwmqy](?: ?\(\d+\))?", stem):
        return ".".join(filter(None, stooq.groups())).upper()
    name = _NAME_NOISE.sub("", stem).strip(" _-.")
    folder = re.split(r"[/\\]", file)[:-1]
    return name or (asset_named("/".join(folder)) if folder and not could_be_ticker(stem) else stem)
