import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from steerfolio.market.cells.numbers import parse_number, parse_numbers
from tests.market.files import column, dates, read, refused, warned, wide


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("$1,234.50", ".", 1234.5),
        ("1.234,5 €", ",", 1234.5),
        ("1\u202f234,5 zł", ",", 1234.5),
        ("CHF 1'234.5", ".", 1234.5),
        ("15,65,59,32,416.20", ".", 15655932416.2),
        ("77.03M", ".", 77030000),
        ("１，２３４．５", ".", 1234.5),
        ("2,04 Mrd.", ",", 2040000000),
        ("(3.2)", ".", -3.2),
        ("−$3.2", ".", -3.2),
        ("3,2-", ",", -3.2),
        ("1,5E-3", ",", 0.0015),
        ("2.5%", ".", 0.025),
        (".5", ".", 0.5),
        ("1,5", ".", None),
        ("1.5", ",", None),
        ("0,123", ".", None),
        ("12,34,5", ".", None),
        ("1.2.3", ".", None),
        ("--3", ".", None),
        ("0x10", ".", None),
        ("1_000", ".", None),
        ("$", ".", None),
        ("7203.T", ".", None),
    ],
)
def test_numbers(text, decimal, value):
    assert parse_number(text, decimal) == value


@given(st.text("0123456789.,-+eE% ", min_size=1, max_size=8).map(str.strip), st.sampled_from(".,"))
def test_the_bulk_path_agrees_with_the_single_one(text, decimal):
    value = parse_number(text, decimal)
    expected = np.nan if value is None or np.isinf(value) else value
    for others in ([], ["text"]):
        numbers = parse_numbers(pa.array([text, *others], pa.large_string()), decimal)
        np.testing.assert_equal(numbers.values[0], expected)


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        (["45364", "45365"], ["2024-03-13", "2024-03-14"]),
        (["1710288000", "1710374400"], ["2024-03-13", "2024-03-14"]),
        (["2024年3月13日", "2024年3月14日"], ["2024-03-13", "2024-03-14"]),
        (["13 de marzo de 2024", "14 de marzo de 2024"], ["2024-03-13", "2024-03-14"]),
        (["Wed Mar 13 16:00:00 EDT 2024", "Thu Mar 14 16:00:00 EDT 2024"], ["2024-03-13", "2024-03-14"]),
        (["01.02.2024", "02.02.2024"], ["2024-02-01", "2024-02-02"]),
        (["Jan 24", "Feb 24"], ["2024-01-31", "2024-02-29"]),
        (["2024-01", "2024-02"], ["2024-01-31", "2024-02-29"]),
        (["2023Q4", "2024Q1"], ["2023-12-31", "2024-03-31"]),
        (
            ["24-01-30", "24-01-31", "24-02-01", "24-02-02"],
            ["2024-01-30", "2024-01-31", "2024-02-01", "2024-02-02"],
        ),
    ],
)
def test_dates(days, expected):
    assert dates(read(wide(days=days, Close=[1.5] * len(days)))) == expected


def test_day_or_month_first_is_asked_and_the_answer_taken():
    text = wide(days=["01/02/2024", "01/03/2024", "01/04/2024"], Close=[1.5, 1.6, 1.7])
    (fault,) = refused(text)
    readings = [read(text, choice["options"]) for choice in fault["choices"]]
    assert fault["option"] == "date_order"
    assert [(dates(r)[0], r.dataset.frequency) for r in readings] == [
        ("2024-02-01", "monthly"),
        ("2024-01-02", "daily"),
    ]


def test_first_days_of_the_months_of_two_years_are_not_twelve_days_of_january():
    days = [f"01/{month:02}/{year}" for year in (2022, 2023) for month in range(1, 13)]
    assert dates(read(wide(days=days, Close=[1.5] * 24)))[:2] == ["2022-01-01", "2022-02-01"]


def test_days_without_a_year_are_refused():
    assert "no year" in refused(wide(days=["Jan-10", "Jan-11", "Jan-12"], Close=[1.5] * 3))[0]["message"]


def test_the_decimal_mark_is_asked_and_the_answer_taken():
    text = "date;Close\n2024-03-13;1.234\n2024-03-14;1.240\n"
    (fault,) = refused(text)
    assert [column(read(text, choice["options"]), "table")[0] for choice in fault["choices"]] == [1.234, 1234]


def test_one_late_cell_settles_the_decimal_mark():
    days = np.busday_offset("2000-01-03", np.arange(6000))
    text = "date;Close\n" + "".join(f"{day};1.002\n" for day in days[:-1]) + f"{days[-1]};999,5\n"
    assert column(read(text), "table")[-2:] == [1002, 999.5]


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("cp1250", "Data;Zamknięcie"),
        ("cp1251", "Дата;Закрытие"),
        ("cp932", "日付;終値"),
        ("gbk", "日期;收盘"),
    ],
)
def test_legacy_code_pages_are_told_by_their_headers(encoding, header):
    reading = read({"A.csv": f"{header}\n2024-03-13;1,5\n2024-03-14;1,6\n".encode(encoding)})
    assert (column(reading, "A"), reading.warnings) == ([1.5, 1.6], ())


def test_a_doubtful_code_page_warns_and_can_be_set():
    data = wide(Nestlé=[1.5, 1.6], Łódź=[2.5, 2.6]).encode("cp1250")
    remedies = {remedy.label: remedy.options for remedy in warned(read(data), "encoding")[0].remedies}
    assert read(data, remedies["Read as Central European"]).dataset.assets == ("Nestlé", "Łódź")


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\ndate;0700\n2024-03-13;1,5\n2024-03-14;1,6\n",
        '"date,0700"\n"2024-03-13,1.5"\n"2024-03-14,1.6"\n',
        'date,="0700"\n2024-03-13,1.5\n2024-03-14,1.6\n',
        "date , 0700 ,\n2024-03-13 , 1.5 ,\n2024-03-14 , 1.6 ,\n",
        "date 0700\n2024-03-13 1,5\n2024-03-14 1,6\n",
        ",,\n,date,0700\n,2024-03-13,1.5\n,2024-03-14,1.6\n",
    ],
)
def test_what_spreadsheets_do_to_a_file(text):
    assert column(read(text), "0700") == [1.5, 1.6]


def test_a_stray_byte_does_not_spoil_the_rest_of_utf8():
    reading = read(wide(Électricité=[1.5, 1.6], Nestlé=[2.5, 2.6], Ørsted=[3.5, 3.6]).encode() + b"\xff")
    assert reading.dataset.assets == ("Électricité", "Nestlé", "Ørsted")
    assert "row 4" in warned(reading, "encoding")[0].message


def test_names_that_differ_only_in_case_are_pointed_out():
    assert warned(read(wide(ABC=[1.5, 1.6], abc=[2.5, 2.6])), "similar_assets")[0].asset == "abc"
