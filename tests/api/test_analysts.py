"""The walk-throughs of docs/analysts.md run as they are written."""

import csv
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.api.helpers import market

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), flags=re.DOTALL)


@pytest.fixture
def folder(api, site, tmp_path, monkeypatch):
    for name, table in zip(("prices", "volumes"), market(), strict=True):
        table.to_csv(tmp_path / f"{name}.csv")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("API", f"{site}/api/v1")
    monkeypatch.setenv("STEERFOLIO_ADMIN_TOKEN", api.headers["authorization"].split()[1])
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return tmp_path


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_with_curl(folder):
    script = blocks("api.md", "sh")[1] + blocks("analysts.md", "sh")[0]
    subprocess.run(["sh", "-ec", script], env=os.environ, check=True)
    orders = list(csv.DictReader((folder / "orders.csv").read_text().splitlines()))
    assert 49_000 < sum(float(order["value"]) + float(order["cost"]) for order in orders) <= 50_000
    assert "What this test cannot remove" in (folder / "report.html").read_text()


def test_python_over_rest_and_on_the_core_give_the_same_orders(folder):
    rest, core = {}, {}
    for code, names in zip(blocks("analysts.md", "python"), (rest, core), strict=True):
        exec(code, names)
    orders = {order["asset"]: order["shares"] for order in rest["trades"]["orders"]}
    assert len(orders) >= 4
    assert orders == {order.asset: order.shares for order in core["trades"].orders}
    assert rest["job"]["result"]["summary"] == core["backtest"].summary
