"""An investor who steers over HTTP."""

import itertools
import statistics
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import httpx

Json = dict[str, Any]


@dataclass(frozen=True)
class Investor:
    api: httpx.Client

    def call(self, method: str, path: str, body: Json | None = None) -> Json:
        return dict(self.api.request(method, path, json=body).raise_for_status().json())

    def upload(self, paths: Sequence[Path]) -> str:
        files = [("files", (path.name, path.read_bytes())) for path in paths]
        answer = self.api.post("/datasets", data={"name": paths[0].parent.name}, files=files)
        return str(answer.raise_for_status().json()["id"])

    def walk(self, session: Json, walks: int = 12, steps: int = 5) -> float:
        """The median seconds of a step, over short walks from the start with every order of the marks."""
        orders, seconds = itertools.cycle(itertools.permutations(("improve", "impair", "keep"))), []
        for _ in range(walks):
            place = {"iteration": 0, "candidate": 0}
            for _ in range(steps):
                wish = {"from": place, "marks": dict(zip(session["ideal"], next(orders), strict=True))}
                began = time.perf_counter()
                iteration = self.call("POST", f"/sessions/{session['id']}/iterations", wish)
                seconds.append(time.perf_counter() - began)
                place = {"iteration": iteration["number"], "candidate": 0}
        return statistics.median(seconds)
