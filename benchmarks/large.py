"""A session over HTTP on 20,000 simulated assets and 1,260 dates, beside one on 2,000."""

import tempfile
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks._common import report, timed
from benchmarks._investor import Investor
from benchmarks._server import Server, serving
from steerfolio.market.demo import demo_market


def main() -> None:
    (small, _), (large, peak) = _session(2000), _session(20_000)
    report("Peak memory of the server with a session on 20,000, GB", peak, at_most=2)
    report("A step on 20,000 over one on 2,000", large / small, at_most=10)


def _session(assets: int) -> tuple[float, float]:
    """The median seconds of a step, and the peak memory of a server that did not take the upload itself."""
    with tempfile.TemporaryDirectory() as name:
        with serving(f"sqlite:///{name}/db") as server:
            dataset = Investor(server.client()).upload(_files(Path(name), assets))
            print(f"{assets} assets: the upload peaks at {_peak_gigabytes(server):.2f} GB")
        with serving(f"sqlite:///{name}/db") as server:
            investor = Investor(server.client())
            start, session = timed(
                partial(investor.call, "POST", "/sessions", {"problem": {"dataset": dataset}})
            )
            frontier, _ = timed(partial(investor.call, "GET", f"/sessions/{session['id']}/frontier"))
            step = investor.walk(session)
            print(f"  start {start:.2f} s, frontier {frontier:.2f} s, step {1e3 * step:.1f} ms")
            steps = investor.call("GET", f"/sessions/{session['id']}")["iterations"]
            assert all(found["portfolio"]["gap"] < 1e-4 for step in steps for found in step["candidates"])
            return step, _peak_gigabytes(server)


def _peak_gigabytes(server: Server) -> float:
    """Linux only."""
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return 1024 * int(status.partition("VmHWM:")[2].split()[0]) / 1e9


def _files(folder: Path, assets: int) -> list[Path]:
    market = demo_market(assets, 1260)
    for name, table in (("prices", market.prices), ("volumes", market.volumes)):
        frame = pd.DataFrame(table, pd.DatetimeIndex(market.dates, name="date"), list(market.assets))
        frame.to_parquet(folder / f"{name}.parquet")
    return sorted(folder.glob("*.parquet"))
