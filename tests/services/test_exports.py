import csv
import io

import pytest

from steerfolio.services.exports import weights_csv


def rows(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2", "@SUM(A1)", "\t=1", "\r=1", "  =1", "＝1"])
def test_a_formula_stays_text(text):
    content = weights_csv({text: 1.0}, {text: {"name": text, "sector": text}})
    assert rows(content)[1] == [f"'{text}"] * 3 + ["1.0"]


def test_ordinary_text_and_every_digit_survive():
    content = weights_csv({"BRK-B": 1 / 3, "NESN": 2 / 3}, {"NESN": {"name": 'Nestlé, "SA"', "sector": None}})
    assert content.startswith(b"\xef\xbb\xbf")
    assert rows(content) == [
        ["asset", "name", "sector", "weight"],
        ["BRK-B", "", "", repr(1 / 3)],
        ["NESN", 'Nestlé, "SA"', "", repr(2 / 3)],
    ]
