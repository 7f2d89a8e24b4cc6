"""SIGKILL a server at random moments under writes, then look for what is lost or half there."""

import random
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from threading import Event
from typing import Any
from uuid import UUID

import httpx
import numpy as np
import pandas as pd

from benchmarks._common import report
from benchmarks._server import Server, each_database, serving
from steerfolio.arrays import Matrix
from steerfolio.errors import SteerfolioError
from steerfolio.services.accounts import FIRST_ADMIN
from steerfolio.services.datasets import DEMO
from steerfolio.services.install import Install, open_install
from steerfolio.services.schemas.accounts import User
from steerfolio.services.schemas.datasets import DatasetPaging
from steerfolio.services.schemas.sessions import SessionPaging
from steerfolio.settings import Settings

KILLS = 50
LONGEST_WAIT = 0.5  # seconds from the first acknowledged writes to the kill
STEPS_IN_A_SESSION = 20

_ADMIN = User(id=FIRST_ADMIN, username="admin", role="admin")
_PROBLEM = {"dataset": str(DEMO), "objectives": ["variance", "return"]}
_PAGE = 100


@dataclass
class Acknowledged:
    """What the server said it had stored. An upload is named by the seed of its prices."""

    iterations: dict[tuple[str, int], Any] = field(default_factory=dict)
    uploads: dict[str, str] = field(default_factory=dict)


Writer = Callable[[httpx.Client, Acknowledged], None]


def main() -> None:
    for name, url in each_database():
        told = kill_under_writes(url, KILLS)
        print(f"{name}: {KILLS} kills after {len(told.iterations)} steps and {len(told.uploads)} uploads")
        found = faults(url, told)
        print(*(f"  {fault}\n" for fault in found[:20]), sep="", end="")
        report("  lost or partial", len(found), at_most=0)


def kill_under_writes(url: str, kills: int, seed: int = 0) -> Acknowledged:
    told, generator = Acknowledged(), random.Random(seed)
    writers: list[Writer] = [_steer, _steer, partial(_upload, generator=random.Random(seed))]
    for _ in range(kills):
        with ThreadPoolExecutor(len(writers)) as pool, serving(url) as server:
            events = [Event() for _ in writers]
            writing = [pool.submit(_write, server, w, told, e) for w, e in zip(writers, events, strict=True)]
            for event in events:
                event.wait()
            time.sleep(generator.uniform(0, LONGEST_WAIT))
            if server.process.poll() is not None:
                raise RuntimeError("The server died by itself.")
            server.process.kill()
        for writer in writing:
            writer.result()
    return told


def _write(server: Server, writer: Writer, told: Acknowledged, began: Event) -> None:
    """Until the server dies."""
    try:
        with server.client() as api, suppress(httpx.TransportError):
            while True:
                writer(api, told)
                began.set()
    finally:
        began.set()


def _steer(api: httpx.Client, told: Acknowledged) -> None:
    session = api.post("/sessions", json={"problem": _PROBLEM}).raise_for_status().json()
    told.iterations[session["id"], 0] = session["iterations"][0]
    for number in range(STEPS_IN_A_SESSION):
        marks = dict(zip(("variance", "return")[:: (-1) ** number], ("improve", "impair"), strict=True))
        body = {"from": {"iteration": number, "candidate": 0}, "marks": marks}
        step = api.post(f"/sessions/{session['id']}/iterations", json=body).raise_for_status().json()
        told.iterations[session["id"], step["number"]] = step


def _upload(api: httpx.Client, told: Acknowledged, generator: random.Random) -> None:
    name = str(generator.getrandbits(32))
    prices = _prices(name)
    dates = pd.bdate_range("2021-01-04", periods=len(prices), name="date")
    text = pd.DataFrame(prices, dates, [f"A{index}" for index in range(prices.shape[1])]).to_csv()
    stored = api.post("/datasets", data={"name": name}, files={"files": ("prices.csv", text)})
    told.uploads[stored.raise_for_status().json()["id"]] = name


def _prices(name: str) -> Matrix:
    returns = np.random.default_rng(int(name)).normal(0.0005, 0.01, (120, 8))
    return np.asarray(50 * np.cumprod(1 + returns, axis=0), float).round(4)


def faults(url: str, told: Acknowledged) -> list[str]:
    """A write that was never acknowledged may be there or not, but only whole."""
    with open_install(Settings(database_url=url, dask_url=None)) as install:
        return [*_session_faults(install, told), *_dataset_faults(install, told)]


def _session_faults(install: Install, told: Acknowledged) -> Iterator[str]:
    stored: dict[tuple[str, int], Any] = {}
    for offset in range(0, install.sessions.page(_ADMIN, SessionPaging()).total, _PAGE):
        for summary in install.sessions.page(_ADMIN, SessionPaging(limit=_PAGE, offset=offset)).items:
            session = install.sessions.get(_ADMIN, summary.id).model_dump(mode="json", by_alias=True)
            if [step["number"] for step in session["iterations"]] != [*range(summary.iteration_count or 1)]:
                yield f"Session {summary.id} is partial."
            stored |= {(session["id"], step["number"]): step for step in session["iterations"]}
    for (session_id, number), step in told.iterations.items():
        if stored.get((session_id, number)) != step:
            yield f"Step {number} of session {session_id} is lost or changed."


def _dataset_faults(install: Install, told: Acknowledged) -> Iterator[str]:
    stored: dict[str, str] = {}
    for offset in range(0, install.datasets.page(DatasetPaging()).total, _PAGE):
        page = install.datasets.page(DatasetPaging(limit=_PAGE, offset=offset))
        stored |= {str(summary.id): summary.name for summary in page.items if summary.id != DEMO}
    yield from (f"Upload {id} is lost." for id, name in told.uploads.items() if stored.get(id) != name)
    yield from (f"Upload {id} is partial." for id, name in stored.items() if not _whole(install, id, name))


def _whole(install: Install, dataset_id: str, name: str) -> bool:
    try:
        prices = install.datasets.load(UUID(dataset_id)).prices
    except SteerfolioError:
        return False
    return prices is not None and np.array_equal(prices, _prices(name))
