"""The manual says what the server does."""

import csv
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.api.helpers import answer, market

DOCS = Path(__file__).parents[2] / "docs"
MANUAL = (DOCS / "api.md").read_text()


def test_the_manual_lists_exactly_the_routes_that_exist(api, site):
    paths = answer(api.get(f"{site}/openapi.json"))["paths"]
    routes = {
        f"{method.upper()} {re.sub(r'{[a-z]+_id}', '{id}', path.removeprefix('/api/v1'))}"
        for path, methods in paths.items()
        for method in methods
    }
    pages = " ".join(page.read_text() for page in DOCS.glob("*.md"))
    assert set(re.findall(r"`([A-Z]+ /[^\s?`]+)\S*`", pages)) == routes


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_walk_through_runs(api, site, tmp_path):
    for name, table in zip(("prices", "volumes"), market(), strict=True):
        table.to_csv(tmp_path / f"{name}.csv")
    token = api.headers["authorization"].split()[1]
    env = os.environ | {"API": f"{site}/api/v1", "STEERFOLIO_ADMIN_TOKEN": token, "no_proxy": "127.0.0.1"}
    script = re.findall(r"```sh\n(.*?)```", MANUAL, flags=re.DOTALL)[1]
    subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=env, check=True)
    rows = csv.DictReader((tmp_path / "weights.csv").read_text().splitlines())
    assert sum(float(row["weight"]) for row in rows) == pytest.approx(1)
