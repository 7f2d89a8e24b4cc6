"""The wheel, installed with its pinned dependencies in a clean environment outside the checkout."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from tests.api.helpers import FIRST, answer, start, step
from tests.server import clean_environment, serving

ROOT = Path(__file__).parents[1]
PINS = ROOT / "requirements" / "run.txt"


def run(folder, *command):
    result = subprocess.run(command, cwd=folder, env=clean_environment(), capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def install_wheel(folder):
    """With uv if it is there, which links packages from its cache in seconds."""
    environment = folder / "environment"
    uv = shutil.which("uv")
    run(folder, sys.executable, "-m", "venv", "--without-pip", environment)
    run(
        folder,
        sys.executable,
        "-m",
        "build",
        "--wheel",
        "--installer",
        "uv" if uv else "pip",
        "-o",
        folder,
        ROOT,
    )
    target = ["--python", environment / "bin" / "python"]
    pip = (
        [uv, "pip", "install", *target]
        if uv
        else [sys.executable, "-m", "pip", *target, "install", "--no-compile"]
    )
    run(folder, *pip, "--constraint", PINS, *folder.glob("*.whl"))
    return environment / "bin" / "steerfolio"


def test_an_installed_wheel_serves_the_page_and_runs_a_session(tmp_path):
    with serving(tmp_path, {"PYTHONPATH": ""}, install_wheel(tmp_path)) as server:
        api = server.api
        page = api.get(f"{server.url}/").text
        linked = re.findall(r'(?:src|href)="(/[^"]+)"', page)
        assert "/static/main.js" in linked
        for path in [*linked, "/vendor/plotly.min.js", "/docs", "/openapi.json"]:
            assert api.get(server.url + path).status_code == 200, path
        for file in (ROOT / "frontend").rglob("*.js"):
            assert (
                api.head(f"{server.url}/static/{file.relative_to(ROOT / 'frontend')}").status_code == 200
            ), file

        demo = answer(api.get("/datasets"))["items"][0]
        session = start(api, answer(api.get(f"/datasets/{demo['id']}/choices"))["presets"][0]["problem"])
        before = session["iterations"][0]["candidates"][0]["portfolio"]["values"]["return"]
        assert answer(step(api, session), 201)["candidates"][0]["portfolio"]["values"]["return"] > before
        assert answer(api.put(f"/sessions/{session['id']}/decision", json=FIRST))["decision"] == FIRST

        body = {"problem": {"dataset": demo["id"]}, "method": {"name": "asf"}, "solver": "gurobi"}
        assert "Gurobi is not installed" in answer(api.post("/solve", json=body), 422)["detail"]
