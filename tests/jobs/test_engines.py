"""Real studies on real servers and a real Dask cluster, with processes killed in the middle."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from uuid import UUID

import psutil
import pytest
from pydantic import TypeAdapter

from steerfolio.market.demo import demo_market
from steerfolio.plan import unwatched
from steerfolio.services.accounts import FIRST_ADMIN
from steerfolio.services.datasets import DEMO
from steerfolio.services.install import open_install
from steerfolio.services.schemas.accounts import User
from steerfolio.services.schemas.jobs import AnyJobIn
from steerfolio.services.studies import FileProblem, options_for, study
from steerfolio.settings import Settings
from steerfolio.store import jobs
from tests.api.helpers import answer
from tests.jobs.waiting import ended, gone, job_when, until
from tests.server import clean_environment, serving

ADMIN = User(id=FIRST_ADMIN, username="admin", role="admin")
DASK = Path(sys.executable).with_name("dask")
ASSETS = list(demo_market().assets[:6])
BODY = {
    "kind": "comparison",
    "problem": {"dataset": str(DEMO), "assets": ASSETS},
    "options": {"evaluations": 500, "runs": 2, "points": 20, "seed": 7},
}


@contextmanager
def serving_here(folder, **settings):
    settings = Settings(data_dir=folder, database_url=None, **{"dask_url": None, **settings})
    with open_install(settings) as install, install.jobs.runner.running():
        yield install


def start(install, body):
    return looking(install, install.jobs.start(ADMIN, TypeAdapter(AnyJobIn).validate_python(body)).id)


def looking(install, job_id):
    return lambda: install.jobs.get(ADMIN, job_id).model_dump(mode="json")


def under_way(job):
    return 0 < job["parts"]["done"] < job["parts"]["total"]


@pytest.fixture(scope="module")
def expected():
    """The result of no engine at all: every part in turn, in this process."""
    problem = FileProblem(assets=ASSETS)
    options = options_for("comparison").model_validate(BODY["options"])
    result = json.loads(study(demo_market(), problem, options, unwatched)[0])
    assert [row["runs"] for row in result["table"]] == [1, 2, 2, 2, 2]
    return result


def test_a_job_on_local_workers_survives_the_death_of_its_server(tmp_path, expected, monkeypatch):
    with serving(tmp_path, {"STEERFOLIO_WORKERS": "1"}) as server:
        parent = psutil.Process(server.process.pid)
        assert parent.children() == []
        job_id = answer(server.api.post("/jobs", json=BODY), 202)["id"]
        (worker,) = until(parent.children)
        job_when(lambda: answer(server.api.get(f"/jobs/{job_id}")), under_way)
        server.process.kill()
        until(lambda: gone(worker.pid))
    monkeypatch.setattr(jobs, "CLAIM", timedelta(seconds=2))
    with serving_here(tmp_path / "data", workers=1) as install:
        look = looking(install, UUID(job_id))
        assert under_way(look())
        assert job_when(look, ended)["result"] == expected


@contextmanager
def dask(folder, *arguments):
    with (folder / "dask.log").open("a") as log:
        process = subprocess.Popen(
            [DASK, *arguments, "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
            env=clean_environment(DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED="False"),
            cwd=folder,
            stdout=log,
            stderr=log,
        )
    try:
        yield psutil.Process(process.pid)
    finally:
        process.kill()
        process.wait()


def end(process):
    with suppress(psutil.NoSuchProcess):
        process.kill()


def scheduler_address(file):
    return (
        file.exists() and file.read_text().rstrip().endswith("}") and json.loads(file.read_text())["address"]
    )


def test_dask_gives_the_local_result_though_a_worker_is_killed(tmp_path, expected):
    file = tmp_path / "scheduler.json"
    with ExitStack() as stack:
        stack.enter_context(dask(tmp_path, "scheduler", "--port", "0", "--scheduler-file", file))
        url = until(lambda: scheduler_address(file))
        worker = ("worker", url, "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path)
        victim, survivor = (stack.enter_context(dask(tmp_path, *worker)) for _ in range(2))
        until(lambda: (tmp_path / "dask.log").read_text().count("Registered to") == 2)
        install = stack.enter_context(serving_here(tmp_path, dask_url=url))

        # The victim's part is frozen, so the job cannot end until that part is run elsewhere.
        look = start(install, BODY)
        (orphan,) = until(victim.children)
        stack.callback(end, orphan)
        orphan.suspend()
        job_when(look, under_way)
        victim.kill()
        job = job_when(look, ended)
        assert (job["state"], job["result"]) == ("done", expected)

        # Progress comes from inside a part, and cancelling reaches it.
        endless = {"method": "nsga2", "evaluations": 1_000_000}
        look = start(install, BODY | {"kind": "frontier", "options": endless})
        job = job_when(look, lambda job: job["progress"] > 0)
        (busy,) = survivor.children()
        assert install.jobs.cancel(ADMIN, UUID(job["id"])).parts.done == 0
        until(lambda: gone(busy.pid))


def test_a_job_says_when_the_cluster_cannot_be_reached(tmp_path, monkeypatch):
    monkeypatch.setattr("steerfolio.jobs.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with serving_here(tmp_path, dask_url=f"tcp://127.0.0.1:{deaf.getsockname()[1]}") as install:
            job = job_when(start(install, BODY | {"time_limit": 0.5}), ended)
    assert (job["state"], job["error"]["code"]) == ("failed", "time_limit")
    assert "STEERFOLIO_DASK_URL" in job["error"]["detail"]
