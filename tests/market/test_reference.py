"""The reader on real files, against figures that were not read by it."""

import csv

import numpy as np
import pandas as pd
import pytest

from steerfolio.errors import BadDataError
from steerfolio.market.options import Upload
from steerfolio.market.reader import read_files
from steerfolio.market.summary import csv_rows
from tests.market.files import warned


def read(*paths, least_assets=1):
    return read_files([Upload(path.name, path.read_bytes()) for path in paths], least_assets=least_assets)


def test_every_stated_cell_of_the_real_exports(reference_data):
    with (reference_data / "exports/expected.csv").open(encoding="utf-8") as file:
        cases = [case for case in csv.DictReader(file) if case["price"]]
    assert len(cases) >= 20
    for case in cases:
        rows = list(csv_rows(read(reference_data / "exports" / case["file"]).dataset))[1:]
        ((_, _, price, volume, _),) = [
            row for row in rows if row[1].startswith(case["date"]) and case["asset"] in ("", row[0])
        ]
        assert (float(price), volume) == (float(case["price"]), case["volume"]), case["file"]


@pytest.mark.parametrize(
    ("file", "frequency", "periods"),
    [
        ("yahoo_weekly/AAPL_Jan2000_to_Dec2007.csv", "weekly", 52),
        ("investing_de/eurostoxx_raw.csv", "monthly", 12),
        ("nasdaq/HistoricalData_AAPL.csv", "daily", 252),
    ],
)
def test_frequency(reference_data, file, frequency, periods):
    dataset = read(reference_data / "exports" / file).dataset
    assert (dataset.frequency, dataset.periods_per_year) == (frequency, periods)


@pytest.mark.parametrize(
    ("file", "code", "day"),
    [
        ("yfinance_100x/AET-L-1d-100x-error.csv", "unit_flip", "2022-05-20"),
        ("stooq_pl/nke_us_d.csv", "split", "2015-12-24"),
        ("wide/stock_prices.csv", "late_listing", "2014-09-19"),
        ("yahoo/EICHERMOT.NS.csv", "gap", "2012-09-08"),
    ],
)
def test_real_faults_are_named(reference_data, file, code, day):
    assert day in [warning.date for warning in warned(read(reference_data / "exports" / file), code)]


def test_stripped_quotes_are_refused(reference_data):
    with pytest.raises(BadDataError, match=r"row 2: The row has more fields \(12\) than the header \(7\)"):
        read(reference_data / "exports/investing_de/euro_stoxx_50_raw.csv")


def test_first_of_the_french_tables(reference_data):
    dataset = read(reference_data / "exports/french/49_Industry_Portfolios.CSV").dataset
    assert (dataset.returns.shape, dataset.frequency) == ((72, 49), "monthly")
    assert dataset.returns[0, dataset.assets.index("Agric")] == 0.1136
    assert np.isnan(dataset.returns[0, dataset.assets.index("Hlth")])


def test_traded_value_uses_the_unadjusted_price(reference_data):
    dataset = read(*sorted((reference_data / "exports/alphavantage").iterdir())).dataset
    row = dataset.dates.tolist().index(np.datetime64("2014-06-06").item())
    assert dataset.assets == ("AAPL", "AMZN", "MSFT")
    assert (dataset.prices[row, 0], dataset.traded_prices[row, 0]) == (85.8134, 645.57)


@pytest.mark.parametrize(
    ("file", "name", "value", "better"),
    [
        ("constituents-financials_2018_percent.csv", "dividend_yield", 0.015795412, "high"),
        ("constituents-financials_fraction.csv", "dividend_yield", 0.0035, "high"),
        ("SP 500 ESG Risk Ratings.csv", "esg_risk", 17, "low"),
    ],
)
def test_real_attributes(reference_data, file, name, value, better):
    exports = reference_data / "exports"
    dataset = read(exports / "wide/stock_prices.csv", exports / "attributes" / file).dataset
    place = dataset.assets.index("AAPL")
    assert (dataset.attributes[name].values[place], dataset.attributes[name].better) == (value, better)
    assert dataset.labels["name"][place].startswith("Apple")


def test_us300_has_exactly_the_numbers_given(reference_data):
    paths = [reference_data / "us300" / f"{name}.csv" for name in ("prices", "volumes", "attributes")]
    prices, volumes, facts = (
        pd.read_csv(path, index_col=0, dtype=str, keep_default_na=False) for path in paths
    )
    dataset = read(*paths, least_assets=2).dataset
    assert dataset.assets == tuple(prices.columns)
    assert dataset.dates.astype(str).tolist() == prices.index.tolist()
    np.testing.assert_array_equal(dataset.prices, prices.to_numpy(object).astype(float))
    np.testing.assert_array_equal(dataset.volumes, volumes.to_numpy(object).astype(float))
    for name in ("dividend_yield", "pe", "market_cap", "esg_risk"):
        np.testing.assert_array_equal(dataset.attributes[name].values, [float(text) for text in facts[name]])
    assert dataset.labels["sector"] == tuple(facts["sector"])


@pytest.mark.parametrize("file", ["orlib/port1.txt", "orlib/port4.txt", "cardinality/eurostoxx48.txt"])
def test_moment_files(reference_data, file):
    lines = [line.split() for line in (reference_data / file).read_text().splitlines() if line.strip()]
    count, dataset = int(lines[0][0]), read(reference_data / file).dataset
    mean, sd = np.array(lines[1 : count + 1], dtype=float).T
    assert (dataset.assets[-1], dataset.frequency) == (str(count), "weekly")
    np.testing.assert_array_equal(dataset.moments.mean, mean)
    for first, second, correlation in lines[count + 1 :]:
        i, j = int(first) - 1, int(second) - 1
        assert dataset.moments.covariance[j, i] == float(correlation) * (sd[i] * sd[j])


def test_the_faulty_assets_of_us3258_are_named(reference_data):
    paths = [reference_data / "us3258" / name for name in ("prices.csv.gz", "volumes.csv.gz")]
    reading = read(*paths, least_assets=2)
    prices, volumes = (pd.read_csv(path, index_col=0) for path in paths)

    def named(*codes):
        return {warning.asset for warning in reading.warnings if warning.code in codes}

    doubling = set(prices.columns[(prices.pct_change() > 1).any()]) - {"VATE"}
    assert named("impossible_price") == set(prices.columns) - set(reading.dataset.assets) == {"VATE"}
    assert named("zero_volume") == set(volumes.columns[volumes.median() == 0])
    assert len(doubling) >= 170
    assert doubling <= named("jump", "split", "unit_flip")
    np.testing.assert_allclose(reading.dataset.prices, prices.drop(columns="VATE"), rtol=1e-14)
