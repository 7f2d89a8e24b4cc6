"""Faults and limits: each refusal names its place, and nothing else ever escapes the reader."""

import contextlib
import gzip
import io
import random
import tracemalloc
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl import Workbook
from pydantic import ValidationError

from steerfolio.errors import BadDataError, OverLimitError
from steerfolio.market.options import Limits
from steerfolio.market.reader import read_files
from tests.market.files import column, read, refused, upload, walk, warned, wide, workbook, zipped

GOOD = wide(A=walk(8), B=walk(8, 1))


def test_all_faults_of_all_files_come_at_once():
    first = (
        "date,A,B\n2024-03-11,1.5,2.5\n2024-03-12,oops,2.5\n\n"
        "2024-02-30,1.5,2.5\n2024-03-14,1.5,2.5,9\n2024-03-15,1.5,2.5\n"
    )
    second = 'date,C\n2024-03-11,1.5\n2024-03-12,"1,6"\n2024-03-13,1.7\n'
    faults = refused({"first.csv": first, "good.csv": GOOD, "second.csv": second, "empty.csv": ""})
    assert {(fault["file"], fault["row"], fault["column"]) for fault in faults} == {
        ("first.csv", 3, "A"),
        ("first.csv", 5, "date"),
        ("first.csv", 6, None),
        ("second.csv", 3, "C"),
        ("empty.csv", None, None),
    }


@pytest.mark.parametrize("row", [0, 3, 7])
@pytest.mark.parametrize("day", ["2024-13-45", "2024-0l-03"])
def test_a_faulty_date_is_never_passed_over(row, day):
    lines = GOOD.splitlines()
    lines[row + 1] = day + lines[row + 1][10:]
    assert [fault["row"] for fault in refused("\n".join(lines))] == [row + 2]


def test_a_fault_in_a_turned_table_is_placed_as_in_the_file():
    (fault,) = refused("Name,2024-03-13,2024-03-14,2024-03-15\nA,1.5,1.6,1.7\nB,2.5,2.6,oops\n")
    assert (fault["row"], fault["column"]) == (3, "4")


@pytest.mark.parametrize("row", ["2024-03-12,1.6,halted", "2024-03-12,1.6"])
def test_a_refused_cell_or_row_can_be_accepted_as_missing(row):
    text = f"date,A,B\n2024-03-11,1.5,2.5\n{row}\n2024-03-13,1.7,2.7\n"
    assert column(read(text, refused(text)[0]["choices"][0]["options"]), "B") == [2.5, None, 2.7]


def test_very_many_faults_are_counted():
    faults = refused(wide(A=[1.5] + ["1x"] * 299))
    assert (len(faults), faults[-1]["message"][:15]) == (101, "199 more faults")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("date,A,B\n", "No table"),
        ("2024-03-13,1.5,2.5\n2024-03-14,1.6,2.6\n", "no header"),
        ("date,A\nsoon,1.5\nlater,1.6\n", "'soon' is not a date"),
        ('date,A\n2024-03-13,"1.5\n2024-03-14,1.6\n', "quotation mark"),
        ("date,Close,Close\n2024-03-13,1.5,2.5\n2024-03-14,1.6,2.6\n", "same field"),
        ("date,ticker,close\n2024-03-13,A,1.5\n2024-03-14,,1.6\n2024-03-15,A,1.6\n", "names no asset"),
        ("<!DOCTYPE html><html>", "web page"),
        ('{"Note": "call frequency"}', "JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (gzip.compress(GOOD.encode())[:-9], "damaged"),
        (zipped({"a.csv": GOOD})[:-30], "damaged"),
        (zipped({"xl/workbook.xml": "nonsense"}), "damaged"),
        (b"PAR1\0\0\0\0PAR1", "damaged"),
        ("2\n.01 .1\n.02 .2\n1 1 1\n2 2 1\n", "assets 1 and 2 is missing"),
        ("2\n.01 .1\n.02 .2\n1 2 1.5\n", "between -1 and 1"),
        ("3\n.01 .1\n.02 .2\n1 1 1\n1 2 .5\n2 2 1\n", "a mean and a standard deviation"),
        ("3\n.01 .1\n.02 .2\n.03 .3\n1 2 .9\n1 3 .9\n2 3 -.9\n", "contradict"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_causes(content, cause):
    assert cause in refused(content)[0]["message"]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({}, "no file"),
        ({"A.csv": wide(Close=walk(5))}, "needs at least 2"),
        ({"p.csv": wide(A=[1.5, 1.6], B=[2.5, 2.6])}, "too few"),
        ({"a.csv": "ticker,pe\nA,10\nB,12\n"}, "No file holds prices"),
        ({"volumes.csv": wide(A=[100, 300, 150], B=[200, 100, 400])}, "no file holds prices"),
        ({"p.csv": GOOD, "returns.csv": wide(C=[0.01, -0.01])}, "one or the other"),
        ({"p.csv": GOOD, "a.csv": "ticker,pe\nX,10\nY,12\n"}, "names none of the assets"),
    ],
)
def test_what_is_not_enough_for_a_stored_dataset(files, cause):
    with pytest.raises(BadDataError, match=cause):
        read_files([upload(name, text) for name, text in files.items()])


def test_options_that_fit_nothing_are_not_passed_over():
    options = {
        "files": {"x.csv": {}},
        "exclude": ["Z"],
        "repairs": [{"kind": "split"}],
        "attributes": {"q": {}},
    }
    assert len(warned(read(GOOD, options), "unused_option")) == 4
    with pytest.raises(ValidationError):
        read(GOOD, {"files": {"table.csv": {"decimals": ","}}})


@pytest.mark.parametrize(
    ("limits", "what"),
    [(Limits(bytes=100), "100 bytes"), (Limits(assets=1), "1 assets"), (Limits(cells=20), "20 cells")],
)
def test_limits(limits, what):
    with pytest.raises(OverLimitError, match=what):
        read(GOOD, limits=limits)


def test_exactly_the_limit_is_accepted():
    assert read(GOOD, limits=Limits(bytes=len(GOOD), assets=2, cells=27)).dataset.assets == ("A", "B")


def test_limits_hold_for_all_files_together():
    with pytest.raises(OverLimitError, match="3 assets"):
        read({"a.csv": GOOD, "b.csv": wide(C=walk(8), D=walk(8, 1))}, limits=Limits(assets=3))


def test_a_small_long_table_may_span_too_many_cells():
    days = np.busday_offset("2020-01-01", np.arange(400))
    text = "date,ticker,close\n" + "".join(f"{day},T{k // 2},1.5\n" for k, day in enumerate(days))
    with pytest.raises(OverLimitError, match="dates times assets"):
        read(text, limits=Limits(cells=10_000))


@pytest.mark.parametrize(
    "pack",
    [gzip.compress, lambda data: zipped({"a.gz": gzip.compress(data)}), lambda data: zipped({"a.csv": data})],
)
def test_an_archive_is_refused_before_it_expands(pack):
    archive = pack(bytes(30_000_000))
    read(GOOD)
    tracemalloc.start()
    try:
        with pytest.raises(OverLimitError):
            read(archive, limits=Limits(bytes=1_000_000))
        assert tracemalloc.get_traced_memory()[1] < 6_000_000
    finally:
        tracemalloc.stop()


def test_a_workbook_with_one_far_cell_is_refused_before_it_is_loaded():
    book, buffer = Workbook(), io.BytesIO()
    book.active["A1"], book.active["ZZ9000"] = "date", 1
    book.save(buffer)
    with pytest.raises(OverLimitError, match="cells"):
        read(buffer.getvalue(), limits=Limits(cells=1_000_000))


def test_parquet_texts_count_as_they_expand():
    buffer = io.BytesIO()
    pq.write_table(pa.table({"name": ["x" * 10_000] * 1000}), buffer)
    with pytest.raises(OverLimitError, match="bytes"):
        read(buffer.getvalue(), limits=Limits(bytes=1_000_000))


def damaged(data, pick):
    for _ in range(pick.randint(1, 4)):
        at = pick.randrange(len(data) + 1)
        noise = pick.choice(
            [b"", b",", b"\n", b'"', b"-", b"0", b"e9", b"%", b"\xff", b" ", b"Date", b"2024-03-13"]
        )
        data = data[:at] + noise + data[at + pick.choice([0, 1, 1, 8, 60]) :]
    return data


@pytest.mark.filterwarnings("error")
def test_damaged_files_are_read_or_refused_and_never_crash():
    samples = [path.read_bytes() for path in sorted((Path(__file__).parent / "lookalikes").iterdir())]
    samples += [
        GOOD.encode(),
        b"2\n.01 .1\n.02 .2\n1 1 1\n1 2 .5\n2 2 1\n",
        b"ticker,name,yield\nA,Abc,2.5\nB,Bcd,1.5\n",
    ]
    samples.append(workbook({"prices": [line.split(",") for line in GOOD.splitlines()]}))
    pick, accepted = random.Random(0), 0
    for _ in range(150):
        with contextlib.suppress(BadDataError):
            prices = read(damaged(pick.choice(samples), pick)).dataset.prices
            assert prices is None or (prices[~np.isnan(prices)] > 0).all()
            accepted += 1
    assert accepted > 10
