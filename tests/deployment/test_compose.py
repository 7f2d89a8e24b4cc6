"""docker-compose.yml and the Dockerfile, as far as they can be tested without Docker."""

import json
import os
import re
import socket
import subprocess
import sys
from contextlib import ExitStack
from importlib.resources import files
from pathlib import Path

import httpx
import jsonschema
import psutil
import yaml
from sqlalchemy import make_url

from steerfolio.services.datasets import DEMO
from steerfolio.settings import Settings
from tests.api.helpers import answer
from tests.jobs.waiting import ended, job_when, until
from tests.server import clean_environment
from tests.store.databases import empty_database

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "docker-compose.yml").read_text()
COMPOSE = yaml.safe_load(TEXT)
SERVICES = COMPOSE["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
TOKEN = "a-token-for-the-first-admin-in-tests"


def test_the_file_follows_the_compose_schema():
    schema = files("check_jsonschema") / "builtin_schemas" / "vendor" / "compose-spec.json"
    jsonschema.validate(COMPOSE, json.loads(schema.read_text()))


def test_there_is_no_default_password_no_root_and_no_way_in_but_the_app():
    passwords = re.findall(r"PASSWORD: (.*)", TEXT)
    assert [password.startswith("${POSTGRES_PASSWORD:?") for password in passwords] == [True, True]
    user = re.search(r"^USER (\d+)$", DOCKERFILE, re.MULTILINE)[1]
    assert {service["user"] for service in SERVICES.values() if "build" in service} == {user} != {"0"}
    for name in ("database", "scheduler", "worker"):
        assert "ports" not in SERVICES[name]
        assert all(COMPOSE["networks"][network]["internal"] for network in SERVICES[name]["networks"])
    assert not set(SERVICES["worker"]["networks"]) & set(SERVICES["database"]["networks"])
    assert SERVICES["database"]["volumes"][0].partition(":")[0] in COMPOSE["volumes"]


def test_every_setting_is_passed_on_and_documented():
    settings = {f"STEERFOLIO_{name.upper()}" for name in Settings.model_fields}
    unused = {"STEERFOLIO_DATA_DIR", "STEERFOLIO_WORKERS"}
    assert set(SERVICES["app"]["environment"]) == settings - unused | {"PGPASSWORD"}
    manual = (ROOT / "docs" / "deployment.md").read_text()
    assert [name for name in settings if f"`{name}`" not in manual] == []


def test_the_image_is_given_all_that_it_copies():
    lines = re.findall(r"^COPY (?!--from)(.*)", DOCKERFILE, re.MULTILINE)
    copied = {source for line in lines for source in line.split()[:-1]}
    assert copied == set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert all((ROOT / source).exists() for source in copied)
    assert json.loads(re.search(r"^CMD (.*)", DOCKERFILE, re.MULTILINE)[1]) == SERVICES["app"]["command"]


def free_ports(count):
    with ExitStack() as stack:
        taken = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [str(listener.getsockname()[1]) for listener in taken]


def on_loopback(url, app_port, dask_port):
    """The services with their variables filled in, and with addresses of this machine."""
    given = {"POSTGRES_PASSWORD": url.password or "p@ss/word", "STEERFOLIO_ADMIN_TOKEN": TOKEN}
    addresses = {
        "steerfolio@database:5432/steerfolio": f"{url.username}@{url.host}:{url.port or 5432}/{url.database}",
        "//scheduler:": "//127.0.0.1:",
        "--host, scheduler": "--host, 127.0.0.1",
        "0.0.0.0": "127.0.0.1",
        "8000": app_port,
        "8786": dask_port,
    }
    text = re.sub("|".join(map(re.escape, addresses)), lambda found: addresses[found[0]], TEXT)
    text = re.sub(r"\$\{(\w+):[-?](.*?)}", lambda found: json.dumps(given.get(found[1], found[2])), text)
    return yaml.safe_load(text.replace('app,""', "app,"))["services"]


def test_the_same_commands_and_settings_run_a_job_as_local_processes(tmp_path):
    with ExitStack() as stack:
        url, ports = stack.enter_context(empty_database(None, "postgresql")), free_ports(2)
        services, log = on_loopback(make_url(url), *ports), stack.enter_context((tmp_path / "log").open("a"))
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

        def run(name, command):
            env = clean_environment(PATH=path, TMPDIR=str(tmp_path), **services[name].get("environment", {}))
            process = subprocess.Popen(command, env=env, cwd=tmp_path, stdout=log, stderr=log)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        def healthy():
            return run("app", services["app"]["healthcheck"]["test"][1:]).wait() == 0

        assert not healthy()
        started = [run(name, services[name]["command"]) for name in ("app", "scheduler", "worker")]
        until(lambda: '"started"' in (tmp_path / "log").read_text() or any(p.poll() for p in started))
        assert healthy(), (tmp_path / "log").read_text()

        headers = {"Authorization": f"Bearer {TOKEN}", "Host": "app"}
        site = f"http://127.0.0.1:{ports[0]}/api/v1"
        api = stack.enter_context(httpx.Client(base_url=site, headers=headers, timeout=120, trust_env=False))
        problem = {"dataset": str(DEMO), "objectives": ["variance", "return"]}
        body = {"kind": "frontier", "problem": problem, "options": {"method": "grid", "points": 5}}
        address = f"/jobs/{answer(api.post('/jobs', json=body), 202)['id']}"
        assert job_when(lambda: answer(api.get(address)), ended)["state"] == "done"
        assert [len(psutil.Process(process.pid).children()) for process in started] == [0, 0, 1]
        assert "/signin" not in (tmp_path / "log").read_text()
