"""Work that loads no library, and misbehaves to order. Each start of a part leaves its process id."""

import ctypes
import json
import os
import time
from pathlib import Path

from steerfolio.errors import InfeasibleError


class Toy:
    def __init__(self, order, dataset):
        self._folder, self._acts = Path(order["folder"]), order["acts"]

    def run(self, number, checkpoint):
        act, trace = self._acts[number], self._folder / str(number)
        first = not trace.exists()
        checkpoint(0.5)
        with trace.open("a") as starts:
            print(os.getpid(), file=starts)
        print("Chatter, as from a solver", flush=True)
        if act == "die" or (act == "die once" and first):
            os._exit(1)
        if act == "refuse":
            raise InfeasibleError("No portfolio. Loosen a limit.", [{"limit": "max_weight"}])
        if act == "crash":
            raise KeyError("private")
        if act == "hang":
            ctypes.PyDLL(None).sleep(600)  # with the GIL held, as SCIP does
        while act == "wait" and not (self._folder / "go").exists():
            time.sleep(0.05)
        if act == "slow":
            time.sleep(0.2)
        return json.dumps(number**2)

    def combine(self, records):
        return json.dumps({"squares": [json.loads(records[number]) for number in sorted(records)]})


def starts(folder, number):
    trace = folder / str(number)
    return [int(line) for line in trace.read_text().split()] if trace.exists() else []
