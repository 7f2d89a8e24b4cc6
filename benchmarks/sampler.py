"""Memory of the sequential sampler: 65,536 particles in one group, on 66 assets and six objectives."""

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor

from benchmarks._common import report
from steerfolio.engine.landscape import survey
from steerfolio.market.demo import demo_market
from steerfolio.methods.bayes.posterior import PosteriorPlan
from steerfolio.model.catalog import SIX_OBJECTIVES
from steerfolio.model.model import build_model
from steerfolio.model.problem import Problem
from steerfolio.plan import unwatched

PARTICLES = 65_536
DATES = 184  # the paper has 183 returns


def main() -> None:
    # A process of its own, because a peak cannot be reset after other benchmarks.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        peak = pool.submit(_peak_bytes).result()
    report(f"Peak memory of a process with {PARTICLES:,} particles on 66 assets, GB", peak / 1e9, at_most=1)


def _peak_bytes() -> int:
    dataset = demo_market(assets=66, dates=DATES)
    landscape = survey(build_model(Problem(dataset, SIX_OBJECTIVES)))
    plan = PosteriorPlan(particles=2 * PARTICLES, groups=2)
    plan.run(landscape, plan.parts()[0], unwatched)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
