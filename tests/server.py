"""A real `steerfolio serve` process on a free loopback port."""

import os
import re
import secrets
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

PATIENCE = 120  # seconds
COMMAND = Path(sys.executable).with_name("steerfolio")


@dataclass(frozen=True)
class Server:
    url: str
    link: str
    token: str
    api: httpx.Client
    process: subprocess.Popen
    log: Path

    def output(self):
        return self.log.read_text()


def clean_environment(**variables):
    """Without the developer's own settings, which may name a real database."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("STEERFOLIO_")}
    # Without cached bytecode, every start compiles all the libraries again.
    inherited.pop("PYTHONDONTWRITEBYTECODE", None)
    return inherited | variables


@contextmanager
def serving(folder, env=None, command=COMMAND):
    """Keeps its database in `folder`, so a second server on the same folder finds the first one's data."""
    token = secrets.token_urlsafe(32)
    log = folder / f"server-{secrets.token_hex(4)}.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [command, "serve", "--port", "0", "--data-dir", folder / "data"],
            env=clean_environment(STEERFOLIO_ADMIN_TOKEN=token) | (env or {}),
            cwd=folder,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        link, url = _printed_link(process, log)
        headers = {"Authorization": f"Bearer {token}"}
        with httpx.Client(
            base_url=f"{url}/api/v1", headers=headers, timeout=PATIENCE, trust_env=False
        ) as api:
            api.get(f"{url}/healthz").raise_for_status()
            yield Server(url, link, token, api, process, log)
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _printed_link(process, log):
    deadline = time.monotonic() + PATIENCE
    while process.poll() is None and time.monotonic() < deadline:
        if found := re.search(r"(http://\S+)/signin\S+(?=\n)", log.read_text()):
            return found[0], found[1]
        time.sleep(0.05)
    raise RuntimeError(f"The server did not start:\n{log.read_text()}")
