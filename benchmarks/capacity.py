"""The server's capacity in steps a second on us300, and how it behaves at half of that and at ten times."""

import asyncio
import resource
import secrets
import time
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import asynccontextmanager, closing
from typing import Any, TypeVar

import httpx
import numpy as np
import psutil

from benchmarks._common import reference_data, report
from benchmarks._load import Connections, Investor, Reply, at_rate, flat_out
from benchmarks._server import Server, each_database, serving

INVESTORS = 100
SECONDS = 10  # of each short phase
STEADY_PHASES = 30  # Memory settles only once every thread and connection has been used.
MOST_OPEN = 4000  # connections

Seen = TypeVar("Seen")


def main() -> None:
    # The server inherits the limit.
    resource.setrlimit(resource.RLIMIT_NOFILE, (2 * MOST_OPEN, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
    for name, url in each_database():
        print(name, flush=True)
        with serving(url) as server:
            asyncio.run(_measure(server))


async def _measure(server: Server) -> None:
    with server.client() as admin, closing(Connections(server.port)) as connections:
        problem = _us300(admin)
        investors = [Investor(connections, _token(server, admin, n), problem, n) for n in range(INVESTORS)]
        _require_stored([await investor.start() for investor in investors])
        await flat_out(investors, SECONDS / 5)  # warms the caches

        idle = _percentile(_require_stored(await flat_out(investors[:1], SECONDS)), 50)
        report("  Idle step, ms", 1e3 * idle)
        capacity = max([await _throughput(investors[:count]) for count in (1, 2, 4, 16)])
        report("  Capacity, steps a second", capacity)

        job = _start_job(admin, problem)
        await _at_half(server, investors, capacity, idle)
        if admin.get(job).json()["state"] != "running":
            raise RuntimeError("The job ended before the investors did.")
        admin.delete(job).raise_for_status()
        await _overloaded(connections, investors, capacity, idle)


async def _throughput(investors: Sequence[Investor]) -> float:
    began = time.perf_counter()
    return len(_require_stored(await flat_out(investors, SECONDS))) / (time.perf_counter() - began)


async def _at_half(server: Server, investors: Sequence[Investor], capacity: float, idle: float) -> None:
    process, seconds = psutil.Process(server.process.pid), STEADY_PHASES * SECONDS

    async def megabytes() -> float:
        return process.memory_info().rss / 1e6

    async with _sampling(megabytes, seconds / 100) as memory:
        replies = await at_rate(investors, capacity / 2, seconds, MOST_OPEN)
    print(f"  {len(investors)} investors at half of it beside a job: {len(replies):,} steps in {seconds:g} s")
    report("    errors", sum(reply.status != 201 for reply in replies), at_most=0)
    report("    95th percentile, in idle steps", _percentile(replies, 95) / idle, at_most=10)
    quarters = [float(part.max()) for part in np.array_split(np.array(memory), 4)]
    print(f"    most memory in each quarter, MB: {', '.join(f'{peak:.0f}' for peak in quarters)}")
    report("    last quarter's memory over the second's", quarters[3] / quarters[1], at_most=1.03)


async def _overloaded(
    connections: Connections, investors: Sequence[Investor], capacity: float, idle: float
) -> None:
    began = time.perf_counter()
    async with _sampling(lambda: connections.ask("GET", "/readyz"), SECONDS / 20) as probes:
        replies = await at_rate(investors, 10 * capacity, SECONDS, MOST_OPEN)
    seconds, statuses = time.perf_counter() - began, Counter(reply.status for reply in replies)
    shed = sum(reply.status in (429, 503) and reply.retry_after for reply in replies)
    print(f"  At ten times capacity for {SECONDS:g} s: statuses {dict(statuses)}")
    report("    sent, in capacities", len(replies) / SECONDS / capacity, at_least=9)
    report("    served, in capacities", statuses[201] / seconds / capacity)
    report("    share shed", shed / len(replies), at_least=0.5)
    report("    neither served nor shed with Retry-After", len(replies) - statuses[201] - shed, at_most=0)
    report("    slowest answer, s", _percentile(replies, 100))
    report("    failed readiness checks", sum(probe.status != 200 for probe in probes), at_most=0)
    report("    slowest readiness check, s", _percentile(probes, 100))
    report("    seconds to answer the last request after the flood", max(seconds - SECONDS, 0))
    after = _percentile(_require_stored(await flat_out(investors[:1], SECONDS)), 50)
    report("    a step straight afterwards, in idle steps", after / idle, at_most=1.5)


@asynccontextmanager
async def _sampling(look: Callable[[], Awaitable[Seen]], pause: float) -> AsyncIterator[list[Seen]]:
    seen, wanted = [], True

    async def sample() -> None:
        while wanted:
            seen.append(await look())
            await asyncio.sleep(pause)

    task = asyncio.create_task(sample())
    try:
        yield seen
    finally:
        wanted = False
        await task


def _us300(admin: httpx.Client) -> dict[str, Any]:
    folder = reference_data() / "us300"
    files = [("files", (name, (folder / name).read_bytes())) for name in ("prices.csv", "volumes.csv")]
    dataset = admin.post("/datasets", data={"name": "us300"}, files=files).raise_for_status().json()
    return {"dataset": dataset["id"], "horizon": 5}


def _token(server: Server, admin: httpx.Client, number: int) -> str:
    account = {"username": f"investor{number}", "password": secrets.token_hex(16)}
    admin.post("/users", json=account | {"role": "investor"}).raise_for_status()
    with server.client() as browser:
        del browser.headers["Authorization"]
        browser.post("/login", json=account).raise_for_status()
        return str(browser.post("/tokens", json={"name": "load"}).raise_for_status().json()["token"])


def _start_job(admin: httpx.Client, problem: dict[str, Any]) -> str:
    """One that keeps every worker busy for longer than it is needed. Gives its address."""
    body = {"kind": "comparison", "problem": problem, "options": {"evaluations": 200_000, "runs": 20}}
    return f"/jobs/{admin.post('/jobs', json=body).raise_for_status().json()['id']}"


def _require_stored(replies: list[Reply]) -> list[Reply]:
    if others := Counter(reply.status for reply in replies if reply.status != 201):
        raise RuntimeError(f"The server answered {dict(others)} without being overloaded.")
    return replies


def _percentile(replies: Sequence[Reply], percent: float) -> float:
    return float(np.percentile([reply.seconds for reply in replies], percent))
