"""Steps and a first session over HTTP, on 300 and 2,534 real stocks, beside textbook solves."""

import statistics
import tempfile
from functools import partial

import numpy as np

from benchmarks._common import dataset_files, reference_data, reference_dataset, report, timed
from benchmarks._investor import Investor, Json
from benchmarks._server import serving
from benchmarks._textbook import textbook_asf, textbook_step
from steerfolio import Problem, prepare
from steerfolio.engine.landscape import Landscape

HORIZON = 5
MARKS = [("improve", "impair", "keep"), ("impair", "improve", "keep"), ("keep", "impair", "improve")]


def main() -> None:
    clean = (reference_data() / "us3258" / "clean.txt").read_text().split()
    small, large = reference_dataset("us300"), reference_dataset("us3258")
    with tempfile.TemporaryDirectory() as folder, serving(f"sqlite:///{folder}/db") as server:
        investor = Investor(server.client())
        problems: list[Json] = [
            {"dataset": investor.upload(dataset_files("us300"))},
            {"dataset": investor.upload(dataset_files("us3258")), "assets": clean},
        ]
        at_300 = _start(investor, problems[0] | {"horizon": HORIZON})
        first, at_2534 = timed(partial(_start, investor, problems[1] | {"horizon": HORIZON}))
        sessions = [at_300, at_2534, *(_start(investor, _practical(investor, p) | p) for p in problems)]
        # In turns, so that a change in the machine's pace falls on all alike.
        rounds = [[investor.walk(session, walks=6) for session in sessions] for _ in range(5)]
        ours = np.median(rounds, axis=0)
        theirs = [
            _textbook(investor, at_300, prepare(Problem(small, horizon=HORIZON)), len(MARKS)),
            _textbook(investor, at_2534, prepare(Problem(large, horizon=HORIZON, assets=clean)), 1),
        ]
    for index, (count, target) in enumerate(((300, 25), (2534, 1000))):
        print(f"A step on {count} assets: ours {1e3 * ours[index]:.1f} ms, Clarabel {theirs[index]:.2f} s")
        report("  times faster", theirs[index] / ours[index], at_least=target)
        report("  the Practical preset's time over that", ours[2 + index] / ours[index], at_most=3)
    report("Our step on 2534 over ours on 300", ours[1] / ours[0], at_most=2.5)
    thousand = prepare(Problem(large, horizon=HORIZON, assets=clean[:1000]))
    one, _ = timed(partial(textbook_asf, thousand, np.ones(3), 1), 3)
    print(f"A first session and frontier on 2534: {first:.2f} s; one Clarabel solve on 1000: {one:.2f} s")
    report("  times faster", one / first, at_least=1)


def _start(investor: Investor, problem: Json) -> Json:
    session = investor.call("POST", "/sessions", {"problem": problem})
    investor.call("GET", f"/sessions/{session['id']}/frontier")
    return session


def _practical(investor: Investor, problem: Json) -> Json:
    presets = investor.call("GET", f"/datasets/{problem['dataset']}/choices")["presets"]
    return dict(next(preset["problem"] for preset in presets if preset["id"] == "practical"))


def _textbook(investor: Investor, session: Json, landscape: Landscape, steps: int) -> float:
    """The median time of three textbook solves of a step, whose answers must agree with the server's."""
    start, seconds = session["iterations"][0]["candidates"][0]["portfolio"]["values"], []
    for marks in MARKS[:steps]:
        wish = {"from": {"iteration": 0, "candidate": 0}, "marks": dict(zip(start, marks, strict=True))}
        step = investor.call("POST", f"/sessions/{session['id']}/iterations", wish)
        emphasis = landscape.scale * [step["lambda"][id] for id in start]
        values = [candidate["portfolio"]["values"] for candidate in step["candidates"]]
        seconds.append(textbook_step(landscape, start, marks, emphasis, values, "CLARABEL"))
    return statistics.median(seconds)
