import csv
import io
from pathlib import Path

import pytest
from openpyxl import Workbook

from steerfolio.errors import SteerfolioError
from steerfolio.market.holdings.sorting import Match
from steerfolio.market.options import Upload
from steerfolio.outcome.holdings import HoldingsOptions, read_holdings
from tests.market.files import read as read_market
from tests.market.files import walk, wide
from tests.outcome.markets import priced

MARKET = priced(
    {"ALFA": 100, "BET.B": 50, "GAMA": 20, "CASH": 10},
    labels={"name": ("Alfa Mills Inc.", "Beta Brewers", "Gamma Glass", "Cash Bank")},
)
BROKERS = sorted((Path(__file__).parent / "brokers").iterdir())
STATEMENT = BROKERS[2].read_text()


def read(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return read_holdings(Upload("holdings", data), MARKET, HoldingsOptions(**options))


def without(*starts):
    return "\n".join(line for line in STATEMENT.splitlines() if not line.startswith(starts))


def reversed_columns(text):
    written = io.StringIO()
    csv.writer(written).writerows(row[::-1] for row in csv.reader(text.splitlines()))
    return written.getvalue()


def codes(holdings):
    return {notice.code for notice in holdings.notices}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("path", BROKERS, ids=lambda path: path.stem)
def test_every_broker_layout_gives_the_same_account(path, encoding):
    holdings = read(path.read_text().replace("\n", "\r\n").encode(encoding))
    assert (holdings.shares, holdings.cash) == ({"ALFA": 30, "BET.B": 30}, 1250.5)
    assert holdings.weights == pytest.approx({"ALFA": 3000 / 5750.5, "BET.B": 1500 / 5750.5})
    assert [(other.shares, other.value) for other in holdings.untouched] == [(7, 700)]
    assert "untouched" in codes(holdings)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("ALFA 30\nbet-b 20\nCash 1000", {}),
        ("ALFA,30\nBET.B,20\ncash,1000\nTotal,5000", {}),
        ("ALFA\t10\nALFA\t20\nBeta Brewers\t20\nUSD cash\t1,000.00", {}),
        ("ALFA: $3,000.00\nBET B: $1,000\nCash: $1,000", {}),
        ("ALFA 3000\nBET.B 1000\nCash 1000", {"kind": "values"}),
        ("ALFA;3.000\nBET.B;1.000\nCash;1.000", {"kind": "values", "decimal": ","}),
        ("ALFA 60%\nBET.B 20%", {"total": 5000}),
        ("ALFA 0.6\nBET.B 0.2", {"total": 5000}),
        ("ALFA 30%\nBET.B 10%\nZZZZ 50%\nCash 10%", {"total": 10_000}),
        ("ticker,weight\nALFA,60\nBET.B,20\nTotal,80", {"total": 5000}),
        ("Asset;Amount\nALFA;3000,00\nBET.B;1000,00\nCash;1000,00", {}),
        ("ALFA 30 shares\n20 shares of BET.B\nUSD 1000", {}),
        ("My account:\n- ALFA - 30\n# sold GAMA\n20 BET.B\nCash: $1,000", {}),
        ("ALFA 30, BET.B 20; Cash 1000", {}),
        ("ALFA,BET.B\n0.6,0.2", {"total": 5000}),
        (",weight\nALFA,0.6\nBET.B,0.2", {"total": 5000}),
        ("Symbol,Amount\nALFA,30\nBET.B,20\nCash,1000", {"kind": "shares"}),
        ("Holding,Units\nAlfa Mills (ALFA),30\nNYSE:BET.B,20\nCash,1000", {}),
        ("| Symbol | Qty （Quantity） |\n|---|---|\n| ALFA | 30 |\n| BET.B | 20 |\n| Cash | 1000 |", {}),
        ("Symbol,Value\nALFA,3000\nBET.B,1000\nTotal Stocks,4000\nUSD Cash,1000\nTotal Cash,1000", {}),
        (
            "Symbol,Qty,Change,Value\nALFA,30,1,3000\nBET.B,20,1,1000\nCORE**,,,1050\nPending Activity,,-50,",
            {},
        ),
        ("Symbol,Qty,Type\nALFA,30,Equity\nBET.B,20,Equity\nIFMXX,1000,Cash and Money Market", {}),
        ("Symbol,Current Price,Trade Date,Quantity\nALFA,100,20230102,30\nBET.B,50,,20\n$CASH,,,1000", {}),
        ("Stück/Nom.;Wertpapier;Kurs\n30;Alfa Mills;100,00\n20;Beta Brewers;50,00\n1.000;Guthaben;1,00", {}),
        ("XX0000000011 30\nBET.B 20\nCash 1000", {"matches": {"XX0000000011": "ALFA"}}),
    ],
)
def test_shares_values_and_weights_as_people_type_them(text, options):
    holdings = read(text, **options)
    assert holdings.weights == pytest.approx({"ALFA": 0.6, "BET.B": 0.2})
    assert holdings.shares == pytest.approx({"ALFA": 30, "BET.B": 20})
    assert holdings.cash == pytest.approx(1000)


@pytest.mark.parametrize("path", BROKERS, ids=lambda path: path.stem)
def test_a_file_in_capitals_gives_the_same_account(path):
    holdings = read(path.read_text().upper())
    assert (holdings.shares, holdings.cash) == ({"ALFA": 30, "BET.B": 30}, 1250.5)


@pytest.mark.parametrize(
    ("text", "accounts"),
    [
        (reversed_columns(STATEMENT), 1),
        (without("Cash Report"), 1),
        (without("Cash Report").replace("Prior Total,", "").replace("Cash ,900,", "Cash ,"), 1),
        (STATEMENT * 2, 2),
    ],
)
def test_a_statement_is_read_by_its_headers(text, accounts):
    holdings = read(text)
    assert holdings.shares == {"ALFA": 30 * accounts, "BET.B": 30 * accounts}
    assert holdings.cash == 1250.5 * accounts
    assert "no_cash" not in codes(holdings)


def test_a_statement_without_cash_says_so():
    assert "no_cash" in codes(read(without("Cash Report", "Net Asset Value")))


def test_a_match_is_listed_and_can_be_undone_or_changed():
    text = "Alfa Mills,3\nGAMA,5"
    assert read(text).matched == [Match("Alfa Mills", "", "ALFA")]
    undone = read(text, matches={"Alfa Mills": None})
    assert (undone.shares, undone.matched, codes(undone)) == ({"GAMA": 5}, [], {"untouched"})
    assert [(other.symbol, other.shares) for other in undone.untouched] == [("Alfa Mills", 3)]
    changed = read(text, matches={"Alfa Mills": "BET.B"})
    assert (changed.shares, changed.matched) == ({"BET.B": 3, "GAMA": 5}, [Match("Alfa Mills", "", "BET.B")])


def test_a_workbook():
    book, buffer = Workbook(), io.BytesIO()
    for row in (["My account"], [], ["Ticker", "Units"], ["ALFA", 1.125], ["GAMA", 3]):
        book.active.append(row)
    book.save(buffer)
    assert read(buffer.getvalue()).shares == {"ALFA": 1.125, "GAMA": 3}


def test_an_isin_is_found_in_the_uploaded_attributes():
    files = {
        "prices.csv": wide(A=walk(5), B=walk(5, 1)),
        "about.csv": "Ticker,ISIN\nA,NL0000000011\nB,NL0000000029",
    }
    holdings = read_holdings(Upload("holdings", (BROKERS[0]).read_bytes()), read_market(files).dataset)
    assert holdings.shares == {"A": 30, "B": 30}


def test_weights_alone_give_no_shares():
    holdings = read("Symbol,Weight %\nALFA,0.5\nGAMA,1")
    assert (holdings.weights, holdings.shares, holdings.cash) == ({"GAMA": 0.01, "ALFA": 0.005}, None, None)


def test_a_company_called_cash_is_not_cash():
    holdings = read("CASH 5\nCash 7")
    assert (holdings.shares, holdings.cash) == ({"CASH": 5}, 7)


def test_a_price_far_from_the_datasets_is_pointed_out():
    assert "other_price" in codes(read("Symbol,Shares,Value\nALFA,10,250"))
    assert "other_price" not in codes(read("Symbol,Shares,Value\nALFA,10,1020"))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("ALFA 40\nGAMA 60", "shares_or_weights"),
        ("Alfa Mills\nGAMA 60", "heading"),
        ("Date,Symbol,Shares\n2024-01-31,ALFA,10\n2024-02-29,ALFA,12", "several_dates"),
        ("Symbol,Shares,Local value,Value in EUR\nALFA,10,USD 1000.00,920.00", "currencies"),
    ],
)
def test_a_reading_that_may_be_wrong_says_so(text, code):
    assert codes(read(text)) == {code}


@pytest.mark.parametrize(
    ("assets", "symbol", "asset"),
    [
        (["AB.US", "CD.US"], "AB", "AB.US"),
        (["AB", "CD"], "AB US Equity", "AB"),
        (["AB.L", "CD.DE"], "AB", "AB.L"),
        (["AB.L", "AB.DE"], "AB", None),
        (["AB.L", "CD"], "AB", None),
        (["AB", "CD"], "AB.L", None),
        (["A.L", "CD"], "AL", None),
        (["AB.A", "CD"], "AB.B", None),
    ],
)
def test_an_exchange_is_added_or_dropped_only_where_one_asset_can_be_meant(assets, symbol, asset):
    holdings = read_holdings(Upload("holdings", f"{symbol},3".encode()), priced(dict.fromkeys(assets, 10)))
    assert holdings.shares == ({asset: 3} if asset else {})
    assert codes(holdings) == {"likely_match" if asset else "untouched"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "No holdings were found"),
        ("Symbol,Shares\n", "not a name and one number"),
        ("ALFA 5\nGAMA -3", "row 2: GAMA is a short position"),
        ("Symbol,Shares\nALFA,ten", "row 2: 'ten' is not a number"),
        ("Symbol,Shares\nALFA,\nGAMA,1", "ALFA has no shares"),
        ("Symbol,Shares,Value\nALFA\nGAMA,1,20", "ALFA has no shares"),
        ("ALFA 10 150", "not a name and one number"),
        ("ALFA,10,150", "not a name and one number"),
        ("ALFA 70%\nGAMA 50%", "sum to 120.0%"),
        ("ALFA 70%\nGAMA 50", "weights for all, or for none"),
        ("Symbol,Side,Quantity\nALFA,Long,10\nGAMA,Short,5", "row 3: GAMA is a short position"),
        ("Account,Symbol,Quantity\nA,ALFA,10\nB,ALFA,-4", "row 3: ALFA is a short position"),
        ("Date,Type,Symbol,Quantity\n2024-01-02,Buy,ALFA,10\n2024-02-02,Sell,ALFA,4", "purchases and sales"),
        ("Settle Date,Instrument,Quantity\n1/2/2024,ALFA,10", "purchases and sales"),
        ("Symbol,Amount,Price\nALFA,10,100", "shares or money"),
        ("Symbol,Shares\n,10\n,5", "No row names a holding"),
        ("ALFA\nGAMA 5", "row 1: 'ALFA' is not a name and one number"),
        ("ALFA 60%\nGAMA 50%\nCash -10%", "borrowing"),
        ("ALFA;1.500", "can be read two ways"),
        ("Symbol;Shares;Price;Value\nALFA;30;100.25;3.007", "row 2: '3.007' fits the row's price only"),
        ("Symbol;Shares;Price;Value\nALFA;1,000;2,5;2500", "row 2: '1,000' fits .* a decimal point"),
        ("Symbol;Shares;Value\nALFA;1,5;150,25\nGAMA;2.5;50", "row 3: '2.5' is not .* a decimal comma"),
        (STATEMENT.replace(",3000,", ",3.000,"), "row 13: '3.000' fits the row's price only"),
        (without("Open Positions"), "lists no Open Positions"),
        (without("Open Positions,Data"), "lists no Open Positions"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(SteerfolioError, match=cause):
        read(text)
