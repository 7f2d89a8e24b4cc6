"""The demo market, the stored form of a dataset, the samples and the preview."""

import io
import json
from dataclasses import asdict, replace

import numpy as np
import pytest

from steerfolio.errors import BadDataError
from steerfolio.market import archive
from steerfolio.market.dataset import Dataset
from steerfolio.market.demo import demo_market
from steerfolio.market.reader import read_dataset, read_files
from steerfolio.market.samples import SAMPLES, sample_file
from steerfolio.market.summary import csv_rows, summary
from tests.market.files import read, walk, wide


def test_the_demo_market_is_seeded_and_spread_like_a_real_one():
    market = demo_market()
    returns = market.history().returns
    risk = returns.std(axis=0) * np.sqrt(252)
    standard = (returns - returns.mean(axis=0)) / returns.std(axis=0)
    assert market.simulated
    assert len(set(market.assets)) == 300
    assert (
        archive.fingerprint(market)
        == archive.fingerprint(demo_market())
        != archive.fingerprint(demo_market(seed=1))
    )
    assert 0.1 < risk.min() < 0.2 < np.median(risk) < 0.3 < risk.max() < 0.7
    assert 0.2 < np.median(np.corrcoef(returns.T)) < 0.4
    assert np.median((standard**4).mean(axis=0)) > 4
    assert np.ptp(np.log10(np.median(market.volumes, axis=0))) > 2


@pytest.mark.parametrize(
    "make",
    [
        lambda: demo_market(5, 20),
        lambda: read("2\n.01 .1\n.02 .2\n1 2 .5\n").dataset,
        lambda: (
            read(
                {
                    "r.csv": wide(A=[0.01, None, -0.01], Benchmark=[0.01, -0.02, 0]),
                    "f.csv": "ticker,P/B ä\nA,2\n",
                }
            ).dataset
        ),
    ],
)
def test_a_dataset_comes_back_from_bytes(make):
    dataset = make()
    np.testing.assert_equal(asdict(archive.from_bytes(archive.to_bytes(dataset))), asdict(dataset))


def test_the_fingerprint_follows_content_and_not_memory():
    prices = np.array([[1.0, np.nan], [2.0, 3.0]])
    dataset = Dataset(("A", "B"), "daily", 252, np.array(["2024-01-01", "2024-01-02"], "M8[D]"), prices)
    same = replace(dataset, prices=np.asfortranarray([[1.0, -np.nan], [2.0, 3.0]]), periods_per_year=252.0)
    others = [
        replace(dataset, prices=prices.T),
        replace(dataset, assets=("B", "A")),
        replace(dataset, dates=dataset.dates + 1),
    ]
    # Stored decisions cite fingerprints, so this one must never change.
    assert (
        archive.fingerprint(dataset)
        == archive.fingerprint(same)
        == "08fcb596775dc541ac93cfdd44a71e29772a90874803b4f57b749188f85c47e3"
    )
    assert archive.fingerprint(dataset) not in map(archive.fingerprint, others)


def test_pickles_damage_and_newer_formats_are_refused(monkeypatch):
    pickled = io.BytesIO()
    np.savez(pickled, header=np.array([{}], dtype=object))
    with monkeypatch.context() as patch:
        patch.setattr(archive, "FORMAT", archive.FORMAT + 1)
        newer = archive.to_bytes(demo_market(2, 3))
    for data in (pickled.getvalue(), newer, newer[:-40], b""):
        with pytest.raises(BadDataError):
            archive.from_bytes(data)


def test_all_samples_hold_the_same_market():
    groups = [["prices.csv", "volumes.csv", "attributes.csv"], ["long.csv"], ["per-asset.zip"]]
    assert sorted(name for group in groups for name in group) == sorted(SAMPLES)
    market = demo_market(assets=12, dates=260)
    for group in groups:
        dataset = read_files([sample_file(name) for name in group]).dataset
        assert dataset.assets == market.assets
        np.testing.assert_array_equal([dataset.prices, dataset.volumes], [market.prices, market.volumes])


def test_rows_and_summary_for_inspect():
    reading = read({"A.csv": wide(Close=[2, 2.5, None, 3], Volume=[10, None, None, 30])})
    assert list(csv_rows(reading.dataset)) == [
        ("asset", "date", "price", "volume", "return"),
        ("A", "2024-01-01", "2", "10", ""),
        ("A", "2024-01-02", "2.5", "", "0.25"),
        ("A", "2024-01-03", "", "", ""),
        ("A", "2024-01-04", "3", "30", ""),
    ]
    assert "date = date, Close = price, Volume = volume" in summary(reading)


def test_the_preview_is_json_and_its_charts_keep_a_spike():
    spiked = walk(500)
    spiked[333] = 9999.5
    reading = read(wide(**{f"T{k}": walk(500, k) for k in range(60)}, Z=[None, *spiked[1:]]))
    charts = json.loads(json.dumps(asdict(reading.preview), allow_nan=False))["charts"]
    assert (len(charts), charts[0]["asset"], charts[0]["values"][0]) == (48, "Z", None)
    assert 9999.5 in charts[0]["values"]
    assert len(charts[0]["values"]) < 90


def test_a_notebook_hears_of_warnings(tmp_path):
    (tmp_path / "prices.csv").write_text(wide(A=walk(4), B=[None, *walk(3)]))
    with pytest.warns(UserWarning, match="B starts late"):
        assert read_dataset(tmp_path / "prices.csv").assets == ("A", "B")
