"""Writes down the public surface, unless that would hide a breaking change."""

import json
import sys
import tempfile
from pathlib import Path

from steerfolio.api.app import create_app
from steerfolio.services.install import open_install
from steerfolio.settings import Settings
from tests.contract import names, openapi


def document():
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(database_url=f"sqlite:///{folder}/contract.db", dask_url=None)
        with open_install(settings) as install:
            return json.loads(json.dumps(create_app(install, settings).openapi()))


DOCUMENT = Path(__file__).parents[2] / "docs" / "openapi.json"
NAMES = Path(__file__).with_name("names.json")
RECORDS = {DOCUMENT: (document, openapi.breaks), NAMES: (names.public_names, names.breaks)}

if __name__ == "__main__":
    for path, (current, breaks) in RECORDS.items():
        now = current()
        if path.exists() and (broken := breaks(json.loads(path.read_text()), now)):
            sys.exit("\n".join(["This breaks programs that work today:", *broken]))
        path.write_text(json.dumps(now, indent=1, ensure_ascii=False) + "\n")
