"""Our three evolutionary methods against pymoo's NSGA-II, for 25,000 evaluations."""

from functools import partial

import numpy as np

from benchmarks._common import report, timed
from steerfolio.engine.landscape import survey
from steerfolio.market.demo import demo_market
from steerfolio.methods.evolution.portfolios import ground_of
from steerfolio.methods.evolution.run import evolve
from steerfolio.methods.repair import Feasible
from steerfolio.methods.tracing import LABELS
from steerfolio.model.model import build_model
from steerfolio.model.problem import Problem

EVALUATIONS = 25_000


def main() -> None:
    dataset = demo_market()
    for assets, objectives in ((10, ("variance", "return")), (66, ("variance", "return", "illiquidity"))):
        landscape = survey(build_model(Problem(dataset, objectives, assets=dataset.assets[:assets])))
        ground, rng = ground_of(Feasible(landscape), np.ones(len(objectives), bool)), np.random.default_rng(0)
        evolve("nsga2", ground, 100, [500], rng)  # Importing pymoo is not its time.
        seconds = {
            method: timed(partial(evolve, method, ground, 100, [EVALUATIONS], rng), repeats=3)[0]
            for method in ("nsga2", "mocell", "fastpga", "abyss")
        }
        theirs = seconds.pop("nsga2")
        for method, ours in seconds.items():
            what = f"{LABELS[method]} over NSGA-II in time, {assets} assets and {len(objectives)} objectives"
            report(what, ours / theirs, at_most=1)
