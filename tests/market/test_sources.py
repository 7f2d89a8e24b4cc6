"""One history, in the layouts of many sources. Each must give back its dates, prices and volumes."""

import io
from datetime import UTC, datetime, time

import numpy as np
import pandas as pd
import pytest

from tests.market.files import column, read, refused, walk, warned, wide, zipped

DAYS = np.busday_offset("2024-02-12", np.arange(25)).tolist()
PRICES = {"AAA": walk(25), "BBB": walk(25, 1, 40)}
VOLUMES = [100 * (5000 + 7919 * day % 9000) for day in range(25)]


def written(header, row):
    """In `row`, p is the price that returns must come from and u another one. With s, both assets appear."""
    lines = [header] if header else []
    for at, day in enumerate(DAYS):
        unix = int(datetime.combine(day, time(), UTC).timestamp())
        for number, (asset, prices) in enumerate(list(PRICES.items())[: 1 + ("{s}" in row or "{n}" in row)]):
            p, v = prices[at], VOLUMES[at]
            others = {"u": p + 9, "o": p + (-1) ** at / 8, "h": p + 10, "l": p - 1, "b": PRICES["BBB"][at]}
            cells = {"d": day, "s": asset, "n": 7203 + number, "p": p, "v": v, "lots": v // 100, "m": p * v}
            lines.append(row.format(**cells, **others, unix=unix, tokyo=unix - 9 * 3600))
    return {"AAA.csv": "\n".join(lines)}


LAYOUTS = {
    "metatrader": ("", "{d:%Y.%m.%d},00:00,{o},{h},{l},{p},{v}"),
    "abc bourse": ("Cours du jour", "{s};{d:%d/%m/%y};{o};{h};{l};{p};{v}"),
    "finam": ("<TICKER>;<PER>;<DATE>;<CLOSE>;<VOL>", "{s};D;{d:%y%m%d};{p};{v}"),
    "metastock": ("<TICKER>,<DTYYYYMMDD>,<CLOSE>,<VOL>", "{s},{d:%Y%m%d},{p},{v}"),
    "boursorama": ("date\touv\thaut\tbas\tclot\tvol", "{d:%d/%m/%Y} 00:00\t{o}\t{h}\t{l}\t{p}\t{v}"),
    "ariva": ("Datum;Schlusskurs;Stuecke;Volumen", "{d};{p};{v};{m}"),
    "b3": ("DATPRE,CODNEG,PREABE,PREULT,QUATOT,VOLTOT", "{d},{s},{o},{p},{v},{m}"),
    "polygon": ("ticker,volume,close,window_start", "{s},{v},{p},{unix}000000000"),
    "capital iq": ("Pricing Date,AAA - Share Pricing,AAA - Volume", "{d:%b-%d-%Y},{p},{v}"),
    "norgate": ("Date,Close,Volume,Unadjusted Close", "{d},{p},{v},{u}"),
    "datastream": ("Date,AAA(P),AAA(UP),AAA(VO)", "{d},{p},{u},{v}"),
    "j-quants": ("Date,Code,Close,Volume,AdjustmentClose", "{d},{n},{u},{v},{p}"),
    "adjusted twice": ("date,close,split_adjusted_close,fully_adjusted_close,volume", "{d},{u},{o},{p},{v}"),
    "tooltips": (
        "Date\tClose Close price adjusted for splits.\tAdj Close Adjusted close price adjusted for\tVolume",
        "{d:%b %d, %Y}\t{u}\t{p}\t{v}\n{d:%b %d, %Y}\t0.24 Dividend",
    ),
    "r": ('"AAA.Close","AAA.Volume","AAA.Adjusted"', '"{d}",{u},{v},{p}'),
    "field and value": (
        "date,ticker,field,value",
        "{d},{s},close,{u}\n{d},{s},adj_close,{p}\n{d},{s},volume,{v}",
    ),
    "melted": ("Date,Price,Ticker,value", "{d},Close,{s},{p}\n{d},Open,{s},{o}\n{d},Volume,{s},{v}"),
    "melted alone": ("date,name,value", "{d},Close,{p}\n{d},Open,{o}\n{d},Volume,{v}"),
    "stacked": ("Date,Field,AAA,BBB", "{d},PX_LAST,{p},{b}\n{d},PE_RATIO,9,8\n{d},PX_VOLUME,{v},1"),
    "numbered assets": ("date,company_id,close_value,volume_traded", "{d},{n},{p},{v}"),
    "money and shares": ("Date,Close,Volume (USD),Volume (shares)", "{d},{p},{m},{v}"),
    "lots": ("日期,收盘价(元),成交量(手)", "{d},{p},{lots}"),
    "date in parts": ("Year,Month,Day,Close,Volume", "{d.year},{d.month},{d.day},{p},{v}"),
    "compact time": ("datetime,close,volume", "{d:%Y%m%d}1600,{p},{v}"),
    "compact day": ("date,close,volume", "{d:%d%m%Y},{p},{v}"),
    "named zone": ("date,close,volume", "{d:%Y%m%d} 16:00:00 US/Eastern,{p},{v}"),
    "midnight in tokyo": ("time,close,volume", "{tokyo},{p},{v}"),
}


@pytest.mark.parametrize("source", LAYOUTS)
def test_the_history_comes_back(source):
    reading = read(written(*LAYOUTS[source]))
    asset = reading.dataset.assets[0]
    assert set(reading.dataset.assets) <= {"AAA", "BBB", "7203", "7204"}
    assert reading.dataset.dates.tolist() == DAYS
    assert (column(reading, asset), column(reading, asset, "volumes")) == (PRICES["AAA"], VOLUMES)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Year,Month,Day,AAA,BBB", "{d.year},{d.month},{d.day},{p},{b}"),
        ("Date,Year,Month,Weekday,AAA,BBB", "{d},{d.year},{d.month},{d:%a},{p},{b}"),
        ('"AAA","BBB"', '"{d}",{p},{b}'),
    ],
)
def test_only_assets_are_assets(header, row):
    reading = read(written(header, row))
    assert {asset: column(reading, asset) for asset in reading.dataset.assets} == PRICES


def test_tickers_that_spell_fields_or_dates_stay_assets():
    assert read(written("Date,DAY,AAA", "{d},{p},{b}")).dataset.assets == ("DAY", "AAA")
    assert read(written("date,x,value", "{d},LOW,{p}\n{d},NAV,{b}")).dataset.assets == ("LOW", "NAV")


@pytest.mark.parametrize("row", ["{d},{p},{m}", "{d},{p},0.2{lots}"])
def test_money_traded_and_volatility_are_no_volumes(row):
    header = "Date,Close,Volume ($)" if "{m}" in row else "Date,Close,Vol"
    assert read(written(header, row)).dataset.volumes is None


@pytest.mark.parametrize(
    ("header", "row", "code"),
    [
        ("", "{d},{o},{h},{l},{p},{v}", "no_header"),
        ("time,close", "{tokyo},{p}", "dates_shifted"),
        ("date,close", "{tokyo}.0,{p}", "odd_weekdays"),
        ("date,close,adj_factor", "{d},{p},{o}", "adjustment_unused"),
        ("ts_code,trade_date,close,vol", "{s},{d:%Y%m%d},{p},{lots}", "volume_unit"),
    ],
)
def test_a_doubt_is_told(header, row, code):
    assert len(warned(read(written(header, row)), code)) == 1


def test_four_assets_without_a_header_are_not_taken_for_one():
    assert "no header" in refused(written("", "{d},{p},{b},{u},{o}"))[0]["message"]


def test_a_fault_among_fields_and_values_names_its_line():
    (fault,) = refused("date,field,value\n2024-01-02,close,1.5\n2024-01-03,close,oops\n2024-01-04,close,1.6")
    assert fault["row"] == 3


@pytest.mark.parametrize("outer", ["Date", "Ticker"])
def test_merged_cells_of_a_long_workbook(outer):
    long = (
        pd.DataFrame(PRICES, pd.Index(DAYS, name="Date"))
        .rename_axis(columns="Ticker")
        .stack()
        .rename("Close")
    )
    buffer = io.BytesIO()
    (long if outer == "Date" else long.swaplevel().sort_index()).to_excel(buffer)
    reading = read({"book.xlsx": buffer.getvalue()})
    assert {asset: column(reading, asset) for asset in reading.dataset.assets} == PRICES


def test_an_empty_file_in_an_archive_is_named_and_left_out():
    reading = read({"all.zip": zipped({**written("Date,Close", "{d},{p}"), "BBB.csv": ""})})
    assert reading.dataset.assets == ("AAA",)
    assert [warning.file for warning in warned(reading, "file_left_out")] == ["all.zip/BBB.csv"]


@pytest.mark.parametrize("name", ["AAA_1d.csv", "AAA, 1D.csv", "Download Data - STOCK_US_XNAS_AAA.csv"])
def test_the_asset_in_a_files_name(name):
    assert read({name: written("Date,Close", "{d},{p}")["AAA.csv"]}).dataset.assets == ("AAA",)


@pytest.mark.parametrize(
    ("name", "made", "cause"),
    [
        ("data.csv", lambda prices: prices[1:] / prices[:-1], "gross returns"),
        ("data.csv", lambda prices: prices / prices.mean() - 1, "cumulative returns"),
        ("log_prices.csv", np.log, "By its name"),
    ],
)
def test_numbers_made_from_prices_are_not_taken_for_prices_or_returns(name, made, cause):
    series = {asset: made(np.array(walk(100, seed))) for seed, asset in enumerate("ABC")}
    assert cause in refused({name: wide(**series)})[0]["message"]


def test_prices_that_start_at_one_are_prices():
    series = {asset: walk(100, seed, 1) for seed, asset in enumerate("ABC")}
    assert column(read(wide(**series)), "A") == series["A"]
