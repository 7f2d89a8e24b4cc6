"""The public names outside the REST API: Python's, the command line's and the settings."""

import dataclasses
import inspect

import typer.main

import steerfolio
from steerfolio.cli import app
from steerfolio.engine.portfolio import Portfolio
from steerfolio.methods.frontier import Frontier
from steerfolio.methods.scalar import Solution
from steerfolio.methods.wishes import Candidate, Step
from steerfolio.outcome.trades import Trades
from steerfolio.settings import Settings

_RESULTS = (Portfolio, Solution, Frontier, Step, Candidate, Trades)


def public_names():
    """`calls` lists parameters in order, with = after one that has a default."""
    commands = typer.main.get_command(app).commands
    names = [f"STEERFOLIO_{name.upper()}" for name in Settings.model_fields]
    names += [f"{kind.__name__}.{field.name}" for kind in _RESULTS for field in dataclasses.fields(kind)]
    for name, command in commands.items():
        flags = [flag for one in command.params for flag in one.opts + one.secondary_opts if flag[0] == "-"]
        names += [f"steerfolio {name}", *(f"steerfolio {name} {flag}" for flag in flags)]
    calls = {name: _parameters(getattr(steerfolio, name)) for name in steerfolio.__all__}
    return {"calls": calls, "names": sorted(names)}


def _parameters(function):
    parameters = inspect.signature(function).parameters.values()
    return " ".join(one.name + "=" * (one.default is not one.empty) for one in parameters)


def breaks(old, new):
    found = [f"{name} is gone" for name in old["names"] if name not in new["names"]]
    for name, parameters in old["calls"].items():
        was, now = parameters.split(), new["calls"].get(name, "gone").split()
        kept = len(now) >= len(was) and all(b in (a, f"{a}=") for a, b in zip(was, now, strict=False))
        if not kept or any(not added.endswith("=") for added in now[len(was) :]):
            found.append(f"{name}({parameters}) is now {name}({' '.join(now)})")
    return found
