"""How much faster a comparison runs on two local workers than on one, as a stored job."""

import statistics
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from pydantic import TypeAdapter

from benchmarks._common import report, timed
from steerfolio.services.accounts import FIRST_ADMIN
from steerfolio.services.datasets import DEMO
from steerfolio.services.install import Install, open_install
from steerfolio.services.schemas.accounts import User
from steerfolio.services.schemas.jobs import AnyJobIn
from steerfolio.settings import Settings

ASSETS = 10  # as in the paper's experiment
RUNS = 10  # the default of a comparison
ROUNDS = 5

_ADMIN = User(id=FIRST_ADMIN, username="admin", role="admin")


def main() -> None:
    with ExitStack() as stack:
        one, two = (_install(stack, workers) for workers in (1, 2))
        for install in (one, two):
            _compare(install, 1, 2000)  # starts the workers
        ratios = []
        for _ in range(ROUNDS):
            alone, first = timed(lambda: _compare(one, RUNS, 25_000))
            together, second = timed(lambda: _compare(two, RUNS, 25_000))
            if first != second:
                raise RuntimeError("One worker and two gave different results.")
            ratios.append(alone / together)
    what = f"Two workers against one on {1 + 4 * RUNS} parts, times as fast (median of {ROUNDS})"
    report(what, statistics.median(ratios), at_least=1.6)


def _install(stack: ExitStack, workers: int) -> Install:
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    settings = Settings(data_dir=folder, database_url=None, dask_url=None, workers=workers)
    install = stack.enter_context(open_install(settings))
    stack.enter_context(install.jobs.runner.running())
    return install


def _compare(install: Install, runs: int, evaluations: int) -> object:
    problem = {"dataset": DEMO, "assets": install.datasets.get(DEMO).assets[:ASSETS]}
    body = {"kind": "comparison", "problem": problem, "options": {"runs": runs, "evaluations": evaluations}}
    job = install.jobs.start(_ADMIN, TypeAdapter(AnyJobIn).validate_python(body))
    while not install.jobs.get(_ADMIN, job.id, result=False).finished_at:
        time.sleep(0.1)
    job = install.jobs.get(_ADMIN, job.id)
    if job.error:
        raise RuntimeError(job.error.detail)
    return job.result
