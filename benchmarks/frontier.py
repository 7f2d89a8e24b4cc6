"""Our frontiers beside PyPortfolioOpt's and skfolio's, both on Clarabel, and cvxcla's critical line."""

from collections.abc import Callable
from functools import partial

import numpy as np
from cvxcla import CLA
from pypfopt import EfficientFrontier
from skfolio.optimization import MeanRisk

from benchmarks._common import reference_data, reference_dataset, report, timed
from steerfolio import Bounded, Problem, adjustable_weights, prepare
from steerfolio.arrays import Matrix, Vector
from steerfolio.engine.landscape import Landscape, survey

HORIZON = 5
PEERS_POINTS = 30
PLANE = ("variance", "return")


def main() -> None:
    small, clean = reference_dataset("us300"), (reference_data() / "us3258" / "clean.txt").read_text().split()
    solid, plane = prepare(Problem(small, horizon=HORIZON)), prepare(Problem(small, PLANE, HORIZON))
    for name, trace in (("PyPortfolioOpt", _pyportfolioopt), ("skfolio", _skfolio)):
        # In turns, so that a change in the machine's pace falls on both alike.
        ours, theirs = np.median([(_point(solid), _traced(plane, trace)) for _ in range(5)], axis=0)
        print(f"A point on 300 assets: ours {1e3 * ours:.2f} ms, {name} with Clarabel {1e3 * theirs:.0f} ms")
        report("  times faster", theirs / ours, at_least=200)
    _beside_critical_line(plane, repeats=9)
    _beside_critical_line(prepare(Problem(reference_dataset("us3258"), PLANE, HORIZON, assets=clean)), 3)


def _point(landscape: Landscape) -> float:
    """Our seconds for each of 1,000 points."""
    seconds, frontier = timed(partial(adjustable_weights, landscape, 1000), 3)
    return seconds / len(frontier.portfolios)


def _returns(landscape: Landscape) -> Matrix:
    dataset = landscape.model.problem.dataset
    return dataset.history(HORIZON).returns[:, np.isin(dataset.assets, landscape.model.assets)]


def _pyportfolioopt(returns: Matrix, levels: Vector) -> Matrix:
    """One instance for all levels, so that it compiles its problem once."""
    frontier = EfficientFrontier(returns.mean(axis=0), np.cov(returns.T), solver="CLARABEL")
    return np.array([[*frontier.efficient_return(float(level)).values()] for level in levels])


def _skfolio(returns: Matrix, levels: Vector) -> Matrix:
    return np.asarray(MeanRisk(min_return=levels, solver="CLARABEL").fit(returns).weights_)


def _traced(landscape: Landscape, trace: Callable[[Matrix, Vector], Matrix]) -> float:
    """A peer's seconds for each point. Its least variances must agree with ours."""
    levels = np.linspace(landscape.nadir["return"], landscape.ideal["return"], PEERS_POINTS + 2)[1:-1]
    seconds, weights = timed(partial(trace, _returns(landscape), levels))
    ours = [Bounded("variance", {"return": level}).solve(landscape).portfolio.values for level in levels]
    assert np.abs(landscape.scaled(weights) - [*map(landscape.point, ours)]).max() < 1e-4
    return seconds / PEERS_POINTS


def _beside_critical_line(landscape: Landscape, repeats: int) -> None:
    """Both start from the estimates: our time includes the ideal and nadir."""
    returns, count = _returns(landscape), len(landscape.model.assets)
    bounds = {"lower_bounds": np.zeros(count), "upper_bounds": np.ones(count)}
    moments = {"mean": returns.mean(axis=0), "covariance": np.cov(returns.T)}
    theirs, line = timed(partial(CLA, **moments, **bounds, a=np.ones((1, count)), b=np.ones(1)), repeats)
    turns = np.array([point.weights for point in line.turning_points])
    exact = np.vstack(
        [landscape.scaled(turns[1:] + s * (turns[:-1] - turns[1:])) for s in np.linspace(0, 1, 21)]
    )
    points = next((n for n in (100, 200, 400) if _farthest(exact, _curve(landscape, n)) <= 1e-4), 800)
    ours, curve = timed(lambda: _curve(survey(landscape.model), points), repeats)
    print(f"Risk and return on {count} assets: our {points} points {ours:.3f} s, cvxcla {theirs:.3f} s")
    report("  times faster", theirs / ours, at_least=1)
    report("  its curve's distance from our polyline, in ranges", _farthest(exact, curve), at_most=1e-4)


def _curve(landscape: Landscape, points: int) -> Matrix:
    return np.array([landscape.point(p.values) for p in adjustable_weights(landscape, points).portfolios])


def _farthest(points: Matrix, polyline: Matrix) -> float:
    offsets, edges = points[:, None] - polyline[:-1], np.diff(polyline, axis=0)
    along = np.clip((offsets * edges).sum(axis=2) / (edges * edges).sum(axis=1), 0, 1)
    return float(np.linalg.norm(offsets - along[..., None] * edges, axis=2).min(axis=1).max())
