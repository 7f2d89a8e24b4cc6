"""Layouts of known sources, as look-alikes with invented numbers, and layouts that must not be guessed at."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from steerfolio.market.summary import csv_rows
from tests.market.files import column, dates, read, refused, walk, warned, wide, workbook, zipped


def lookalike(name, options=None):
    return read({name: (Path(__file__).parent / "lookalikes" / name).read_bytes()}, options)


@pytest.mark.parametrize(
    ("file", "asset", "price", "volume"),
    [
        ("ABC.NS.csv", "ABC.NS", "18.45", "1200"),
        ("yfinance.csv", "XYZ", "7.25", "90"),
        ("HistoricalData_ABC.csv", "ABC", "20.5", "1200"),
        ("Dados Históricos - ABC.csv", "ABC", "20500", "77030"),
        ("other.us.txt", "ABC.US", "20.5", "1200.25"),
        ("Quote-Equity-ABC-EQ-13-03-2024-14-03-2024.csv", "ABC", "2050", "1200000"),
        ("bloomberg_fields.csv", "ABC US Equity", "20.5", "1200"),
        ("bloomberg_pairs.csv", "XYZ US Equity", "7.25", "90"),
        ("bloomberg_side_by_side.csv", "ABC US Equity", "20.5", "1200"),
        ("bloomberg_side_by_side.csv", "XYZ US Equity", "7.25", "90"),
        ("datastream.csv", "U:ABC", "20.5", "1.2"),
        ("datastream_names.csv", "XYZ", "7.25", ""),
        ("quantmod.csv", "ABC", "20.5", "1200"),
    ],
)
def test_lookalikes(file, asset, price, volume):
    assert (asset, "2024-03-13", price, volume) in [row[:4] for row in csv_rows(lookalike(file).dataset)]


def test_crsp_is_keyed_by_permno_and_uses_its_returns():
    reading = lookalike("crsp.csv")
    assert reading.dataset.assets == ("90001", "90002")
    assert column(reading, "90001", "returns") == [None, 0.004, 0.02439]
    assert column(reading, "90002", "returns") == [0.01, None, 0.034483]
    assert column(reading, "90001", "closes") == [41, 20.5, 21]
    assert reading.dataset.labels["name"] == ("ABC WORKS INC", "ANOTHER ABC CO")


def test_a_column_of_a_long_table_can_be_the_benchmark():
    reading = lookalike("crsp.csv", {"files": {"crsp.csv": {"columns": {"sprtrn": "benchmark"}}}})
    assert reading.dataset.benchmark.tolist() == [0.001, -0.002, 0.003]


def test_datastream_padding_after_a_delisting_is_named():
    (warning,) = warned(lookalike("datastream.csv"), "stale")
    assert (warning.asset, warning.date) == ("U:XYZ", "2024-03-08")


def test_one_of_several_tables_is_read_and_another_can_be_chosen():
    first = lookalike("industries.csv")
    assert column(first, "Toys", "returns") == [None, 0.0305, -0.045]
    second = lookalike("industries.csv", warned(first, "several_tables")[0].remedies[0].options)
    assert (second.dataset.frequency, column(second, "Farms", "returns")) == ("yearly", [0.211, -0.08])


@pytest.mark.parametrize(
    "content",
    [
        "Dates,PX_LAST,PX_VOLUME\n#NAME?,#NAME?,#NAME?\n#NAME?,#NAME?,#NAME?\n",
        "Dates,PX_LAST\n2024-03-13,#NAME?\n2024-03-14,#NAME?\n",
        workbook({"Sheet1": [["Dates", "PX_LAST"], ["#NAME?", "#NAME?"], ["#NAME?", "#NAME?"]]}),
        workbook({"Sheet1": [["", "ABC US Equity"], ["Dates", "PX_LAST"], ['=BDH("ABC US Equity")']]}),
    ],
)
def test_a_sheet_saved_without_values_says_so(content):
    assert "#NAME?" in refused(content)[0]["message"]


@pytest.mark.parametrize(
    "names", [("LOW", "OPEN", "ABC"), ("NAV", "DATA"), ("ID", "CODE"), ("7203", "1925"), ("VOL", "A")]
)
def test_tickers_that_look_like_headers_or_numbers(names):
    assert read(wide(**{name: walk(9, k) for k, name in enumerate(names)})).dataset.assets == names


def test_a_file_for_each_day():
    files = {
        f"{day}.csv": f"SYMBOL,CLOSE,TIMESTAMP\nA,{day}.5,{day}-MAR-2024\nB,2{day},{day}-MAR-2024\n"
        for day in (13, 14, 15)
    }
    assert column(read(files), "A") == [13.5, 14.5, 15.5]


def test_what_pandas_writes(tmp_path):
    index = pd.DatetimeIndex(["2024-03-13", "2024-03-14"], name="Date")
    columns = pd.MultiIndex.from_product([["Close", "Volume"], ["A", "B"]], names=["Price", "Ticker"])
    frame = pd.DataFrame([[1.125, 2.5, 10, 20], [1.25, 2.75, 30, 40]], index, columns)
    frame.to_excel(tmp_path / "merged.xlsx")
    frame.tz_localize("Asia/Tokyo").to_parquet(tmp_path / "zoned.parquet")
    frame.stack().reset_index().to_csv(tmp_path / "numbered.csv")
    frame.T.to_csv(tmp_path / "turned.csv")
    for path in tmp_path.iterdir():
        reading = read({path.name: path.read_bytes()})
        assert dates(reading) == ["2024-03-13", "2024-03-14"], path.name
        assert (column(reading, "A"), column(reading, "B", "volumes")) == ([1.125, 1.25], [20, 40]), path.name


def test_true_numbers_and_decimal_commas_in_one_sheet():
    rows = [["Datum", "A"], [date(2024, 3, 13), 1.234], ["14.03.2024", "1,25"]]
    reading = read({"kurse.xlsx": workbook({"Notes": [["Made up"]], "Tabelle1": rows})})
    assert column(reading, "A") == [1.234, 1.25]
    assert [item.name for item in reading.preview.left_out] == ["kurse.xlsx/Notes"]


def test_columns_aligned_by_spaces():
    reading = read(
        "Date         Adj Close   Volume\n2024-03-13   20.5        1200\n2024-03-14   21.0        1300\n"
    )
    assert column(reading, "table") == [20.5, 21]


def test_a_header_repeated_on_each_page_and_a_row_of_totals():
    reading = read("date,A\n2024-03-13,1.5\ndate,A\n2024-03-14,1.6\nAverage,1.55\n")
    assert column(reading, "A") == [1.5, 1.6]
    assert "Average" in warned(reading, "rows_left_out")[0].message


def test_fields_in_an_unknown_language_are_not_taken_for_assets():
    close = np.array(walk(30))
    opening = np.r_[100, close[:-1]]
    high, low = np.maximum(opening, close) + 0.25, np.minimum(opening, close) - 0.25
    files = {"ABC.csv": wide(Avaus=opening, Ylin=high, Alin=low, Päätös=close)}
    choices = {choice["label"]: choice["options"] for choice in refused(files)[0]["choices"]}
    assert column(read(files, choices["Päätös is the price"]), "ABC") == close.tolist()
    assert len(read(files, choices["Each column is an asset"]).dataset.assets) == 4


def test_a_long_table_with_unknown_headers():
    reading = read(
        "päivä,yhtiö,hinta\n"
        + "".join(f"2024-03-{d},{a},{p}.{d}\n" for d in (13, 14) for a, p in ("A1", "B2"))
    )
    assert column(reading, "B") == [2.13, 2.14]


def test_opening_prices_are_not_taken_for_adjusted_ones():
    files = {"open.csv": wide(A=walk(9, 1)), "close.csv": wide(A=walk(9))}
    (fault,) = refused(files)
    assert column(read(files, fault["choices"][0]["options"]), "A") == walk(9)


def test_adjusted_and_unadjusted_tables():
    reading = read({"close.csv": wide(A=[10.5, 11.5]), "adj_close.csv": wide(A=[9.5, 10.4])})
    assert (column(reading, "A"), column(reading, "A", "closes")) == ([9.5, 10.4], [10.5, 11.5])


@pytest.mark.parametrize(
    ("cells", "unit"),
    [
        ([0.012, -0.004, 0.007], "fraction"),
        ([1.2, -0.4, 0.7], "percent"),
        (["1.2%", "-0.4%", "0.7%"], "percent"),
    ],
)
def test_returns_in_either_unit(cells, unit):
    reading = read(wide(A=cells))
    assert (column(reading, "A", "returns"), reading.preview.files[0].return_unit) == (
        [0.012, -0.004, 0.007],
        unit,
    )


def test_returns_of_doubtful_size_are_a_question():
    text = wide(A=[0.08, -0.06, 0.07])
    (fault,) = refused(text)
    assert fault["option"] == "return_unit"
    assert column(read(text, {"return_unit": "percent"}), "A", "returns") == [0.0008, -0.0006, 0.0007]


def test_log_returns_become_simple():
    assert (
        column(read({"log_returns.csv": wide(A=[0.02, -0.01])}), "A", "returns")
        == np.expm1([0.02, -0.01]).tolist()
    )


def test_a_name_that_contradicts_the_numbers_is_a_question():
    assert refused({"returns.csv": wide(A=walk(9))})[0]["option"] == "content"
    assert refused({"prices.csv": wide(A=[0.01, -0.02, 0.004, -0.011, -0.002])})[0]["option"] == "content"


@pytest.mark.parametrize(
    ("files", "options"),
    [
        ({"p.csv": wide(A=[1.5, 1.6, 1.7], IDX=[100, 101, 99])}, {"benchmark": "IDX"}),
        ({"p.csv": wide(A=[1.5, 1.6, 1.7], Benchmark=[100, 101, 99])}, {}),
        (
            {"p.csv": wide(A=[1.5, 1.6, 1.7]), "benchmark.csv": wide("2023-12-29", Close=[98, 100, 101, 99])},
            {},
        ),
        (
            {"returns.csv": wide("2024-01-02", A=[0.01, -0.01]), "benchmark.csv": wide(Close=[100, 101, 99])},
            {},
        ),
        (
            {"p.csv": wide(A=[1.5, 1.6, 1.7]), "benchmark.csv": wide("2024-01-02", IDX=[0.01, 99 / 101 - 1])},
            {},
        ),
    ],
)
def test_a_benchmark_is_no_asset(files, options):
    dataset = read(files, options).dataset
    assert dataset.assets == ("A",)
    np.testing.assert_allclose(dataset.history().benchmark, [0.01, 99 / 101 - 1])


def test_members_of_an_archive_have_options_of_their_own():
    members = {
        "x/A.csv": wide(Close=[1.5, 1.6]),
        "x/B.csv": "junk",
        "__MACOSX/._A.csv": "\0",
        "README.txt": "Hi",
    }
    reading = read({"all.zip": zipped(members)}, {"files": {"all.zip/x/A.csv": {"asset": "Z"}}})
    assert reading.dataset.assets == ("Z",)
    assert [item.name for item in reading.preview.left_out] == ["README.txt", "all.zip/x/B.csv"]
