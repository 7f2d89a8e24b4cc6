import numpy as np
import pytest

from tests.market.files import read, refused, walk, warned, wide

PRICES = wide(**{"NA": walk(5), "BRK-B": walk(5, 1), "0700": walk(5, 2)})


def described(text, options=None):
    return read({"prices.csv": PRICES, "facts.csv": text}, options)


def test_known_columns_get_standard_names_and_others_keep_theirs():
    reading = described("""
        Screen of 2024;;;;;;
        Company Name;Symbol;GICS Sector;P/E Ratio;Market Cap ($M);Carbon;Date added
        Zed;0700;Tech;n/a;1.500,5;12,5%;2001-02-03
        Nat;NA;Banks;9,5;20;3%;1999-01-05
        Berk;BRK.B;;21;900;-;1957-03-04
        Other;XYZ;Food;1;1;1%;2010-01-01
        """)
    numbers = {name: attribute.values for name, attribute in reading.dataset.attributes.items()}
    expected = {
        "pe": [9.5, 21, np.nan],
        "market_cap": [20e6, 900e6, 1500.5e6],
        "Carbon": [0.03, np.nan, 0.125],
    }
    np.testing.assert_equal(numbers, expected)
    assert reading.dataset.labels["name"] == ("Nat", "Berk", "Zed")
    assert reading.dataset.labels["sector"] == ("Banks", None, "Tech")
    assert [item.name for item in reading.preview.left_out] == ["XYZ"]


@pytest.mark.parametrize("cells", [("0.025", "0", "0.004"), ("2.5", "0", "0.4"), ("2.5%", "0", "0.4%")])
def test_yields_become_fractions(cells):
    reading = described("ticker,Dividend Yield\nNA,{}\nBRK-B,{}\n0700,{}\n".format(*cells))
    assert reading.dataset.attributes["dividend_yield"].values.tolist() == [0.025, 0, 0.004]


def test_a_doubtful_yield_is_a_question():
    text = "ticker,yield\nNA,0.2\nBRK-B,0.2\n"
    (fault,) = refused({"prices.csv": PRICES, "facts.csv": text})
    yields = [
        described(text, choice["options"]).dataset.attributes["dividend_yield"] for choice in fault["choices"]
    ]
    assert [attribute.values[0] for attribute in yields] == [0.002, 0.2]


def test_the_direction_of_a_score_is_stated_and_can_be_turned():
    text = "ticker,ESG Score,Total ESG Risk score,Quality\nNA,70,17,3\nBRK-B,50,25,4\n"
    reading = described(text)
    assert {name: a.better for name, a in reading.dataset.attributes.items()} == {
        "esg": "high",
        "esg_risk": "low",
        "Quality": None,
    }
    turned = described(text, warned(reading, "score_direction")[0].remedies[0].options)
    assert turned.dataset.attributes["esg"].better == "low"


def test_absent_and_repeated_assets_are_named():
    reading = described("ticker,pe\nNA,10\nNA,11\n0700,12\n")
    assert [(warning.code, warning.asset) for warning in reading.warnings] == [
        ("duplicate_asset", "NA"),
        ("no_attributes", "BRK-B"),
    ]


def test_text_among_the_numbers_of_a_known_attribute_is_refused():
    (fault,) = refused({"prices.csv": PRICES, "facts.csv": "ticker,pe\nNA,10\nBRK-B,cheap\n0700,12\n"})
    assert (fault["file"], fault["row"], fault["column"]) == ("facts.csv", 3, "pe")
