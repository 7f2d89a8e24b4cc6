import gzip
import json
import socket
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

from steerfolio.errors import BadDataError
from steerfolio.market.options import Limits, Upload
from steerfolio.market.reading import Finding
from tests.api.helpers import answer, files, market, refusal, start, step, upload


def post(api, parts, query="", **fields):
    return api.post(f"/datasets{query}", data={"name": "Market", **fields}, files=parts)


@pytest.mark.one_database
def test_the_demo_is_first_simulated_and_runs_every_preset(api):
    demo = answer(api.get("/datasets"))["items"][0]
    assert (demo["simulated"], demo["asset_count"], "assets" in demo) == (True, 300, False)
    choices = answer(api.get(f"/datasets/{demo['id']}/choices"))
    assert {"variance", "return", "illiquidity", "cvar"} <= {offer["id"] for offer in choices["objectives"]}
    assert sum(sector["count"] for sector in choices["labels"]["sector"]) == len(choices["assets"]) == 300
    assert len(choices["presets"]) >= 4
    for preset in choices["presets"]:
        session = start(api, preset["problem"], name=preset["name"])
        assert (session["problem"], session["dataset"]) == (preset["problem"], demo)
    download = api.get(f"/sessions/{session['id']}/weights.csv?iteration=0&candidate=0")
    assert "simulated" in download.headers["content-disposition"]


def test_a_dry_run_gives_the_answer_of_an_upload_and_stores_nothing(api, nothing_stored):
    parts = files(*market())
    with nothing_stored():
        dry = answer(post(api, parts, "?dry_run=true"), 201)
    real = upload(api, parts)
    assert dry == real | {"id": None, "created_at": None}
    assert (real["assets"], real["frequency"]) == ([f"A{index}" for index in range(8)], "daily")
    assert [file["content"] for file in real["preview"]["files"]] == ["prices", "volumes"]
    assert answer(api.get(f"/datasets/{real['id']}")) | {"preview": real["preview"]} == real


def test_a_warning_is_kept_and_its_remedy_is_an_option(api):
    prices, _ = market()
    prices.iloc[60:, 2] /= 10
    dataset = upload(api, files(prices))
    warning = next(warning for warning in dataset["warnings"] if warning["asset"] == "A2")
    assert warning["date"] == str(prices.index[60].date())
    kept = {name: warning[name] for name in ("code", "message", "asset", "date")}
    assert kept in answer(api.get(f"/datasets/{dataset['id']}"))["warnings"]
    mended = answer(
        post(api, files(prices), "?dry_run=true", options=json.dumps(warning["remedies"][0]["options"])), 201
    )
    assert warning not in mended["warnings"]


@pytest.mark.parametrize(
    "content", [b"", b"nothing to see", b"date,A,B\n", b"PK\x03\x04broken", bytes(range(256))]
)
def test_a_malformed_file_is_refused_by_name(api, nothing_stored, content):
    with nothing_stored():
        response = post(api, [("files", ("mine.csv", content))])
    assert "mine.csv" in refusal(response, 422, "bad_data")


@pytest.mark.parametrize(
    ("query", "fields", "cause"),
    [
        ("?dryrun=true", {}, "dryrun"),
        ("", {"dry_run": "true"}, "dry_run"),
        ("", {"name": ""}, "name"),
        ("", {"options": "{"}, "options"),
        ("", {"options": '{"decimals": ","}'}, "options.decimals"),
        ("", {"options": '{"files": {"prices.csv": {"decimal": ";"}}}'}, "prices.csv.decimal"),
    ],
)
def test_a_bad_form_is_refused(api, nothing_stored, query, fields, cause):
    with nothing_stored():
        assert cause in refusal(post(api, files(*market()), query, **fields), 422, "bad_request")


def test_an_upload_needs_files_in_a_form(api):
    assert "files" in refusal(post(api, None))
    assert "files" in refusal(post(api, None, files="prices.csv"))
    refusal(api.post("/datasets", json={"name": "Market"}))
    refusal(api.post("/datasets", content=b"--", headers={"Content-Type": "multipart/form-data"}))


def test_more_than_a_thousand_files_reach_the_reader(api, monkeypatch):
    def count(uploads, *_):
        raise BadDataError(f"{len({upload.name for upload in uploads})} files")

    monkeypatch.setattr("steerfolio.market.reader.read_files", count)
    assert refusal(post(api, [("files", (f"T{index}.csv", "x")) for index in range(1001)])) == "1001 files"


@pytest.mark.parametrize(
    ("limits", "parts"),
    [
        (Limits(assets=7), files(*market())),
        (Limits(cells=500), files(*market())),
        (Limits(assets=2), files(market()[0]) * 5),
        (Limits(bytes=10**6), [("files", ("prices.csv.gz", gzip.compress(b"1,2\n" * 10**6)))]),
        (Limits(bytes=10**6), [("files", ("prices.csv", b"1,2\n" * 2 * 10**6))]),
    ],
    ids=["assets", "cells", "files", "unpacked bytes", "bytes"],
)
def test_an_upload_past_a_limit_is_413(api, install, nothing_stored, monkeypatch, limits, parts):
    monkeypatch.setattr(install.datasets, "limits", limits)
    with nothing_stored():
        refusal(post(api, parts), 413, "over_limit")


def test_a_huge_upload_is_refused_before_its_first_byte(api, site):
    address = urlsplit(site)
    head = [
        "POST /api/v1/datasets HTTP/1.1",
        f"Host: {address.netloc}",
        f"Authorization: {api.headers['authorization']}",
        "Content-Type: multipart/form-data; boundary=x",
        "Content-Length: 600000000",
    ]
    with socket.create_connection((address.hostname, address.port), timeout=30) as connection:
        connection.sendall("\r\n".join([*head, "", ""]).encode())
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_a_dataset_in_use_can_be_archived_but_not_deleted(api, nothing_stored):
    def listed(query):
        return dataset["id"] in [item["id"] for item in answer(api.get(f"/datasets?{query}"))["items"]]

    with nothing_stored("audit"):
        dataset = upload(api, files(*market()))
        address, problem = f"/datasets/{dataset['id']}", {"dataset": dataset["id"]}
        session = start(api, problem)
        assert "1 session uses it. Archive" in refusal(api.delete(address), 409, "conflict")
        assert answer(api.patch(address, json={"archived": True}))["name"] == "Market"
        assert answer(api.patch(address, json={"name": "Old"}))["archived"] is True
        assert (listed(""), listed("archived=true")) == (False, True)
        answer(step(api, session), 201)
        assert api.delete(f"/sessions/{session['id']}").status_code == 204
        assert api.delete(address).status_code == 204
    refusal(api.post("/solve", json={"problem": problem, "method": {"name": "asf"}}), 404)
    refusal(api.get(f"{address}/choices"), 404)


def test_every_sample_downloads(api):
    samples = answer(api.get("/samples"))
    assert len(samples["items"]) == samples["total"] > 0
    for sample in samples["items"]:
        download = api.get(f"/samples/{sample['name']}")
        assert download.content
        assert sample["name"] in download.headers["content-disposition"]


def test_prices_by_ticker_come_as_a_file_to_upload(api, monkeypatch):
    def fetch(tickers, *, period, start, end, interval):
        assert (tickers, period, start, end, interval) == (["A0", "GONE"], "2y", None, None, "1d")
        file = Upload("yahoo.csv", market()[0].to_csv().encode())
        return SimpleNamespace(files=(file,), warnings=(Finding("no_data", "GONE gave nothing.", "GONE"),))

    monkeypatch.setattr("steerfolio.market.yahoo.fetch_tickers", fetch)
    fetched = answer(api.post("/datasets/tickers", json={"tickers": ["A0", "GONE"], "period": "2y"}))
    assert [warning["asset"] for warning in fetched["warnings"]] == ["GONE"]
    assert (
        upload(api, [("files", (file["name"], file["text"])) for file in fetched["files"]])["asset_count"]
        == 8
    )


def test_us3258_uploads_as_it_is_and_runs_a_session(api, reference_data):
    folder = reference_data / "us3258"
    dataset = upload(api, [("files", (path.name, path.read_bytes())) for path in sorted(folder.glob("*.gz"))])
    left_out = [part["name"] for part in dataset["preview"]["left_out"] if part["kind"] == "asset"]
    assert len(dataset["assets"]) + len(left_out) == 3258
    assert set((folder / "clean.txt").read_text().split()) <= set(dataset["assets"])
    assert "VATE" in {warning["asset"] for warning in dataset["warnings"]}
    session = start(api, {"dataset": dataset["id"], "constraints": {"max_weight": 0.1}})
    assert session["notices"]
    before = session["iterations"][0]["candidates"][0]["portfolio"]["values"]["return"]
    moved = answer(step(api, session), 201)["candidates"][0]["portfolio"]
    assert moved["values"]["return"] > before
    assert moved["status"] == "optimal"
    assert max(moved["weights"].values()) <= 0.1 + 1e-9
