"""Two-sided bounds on the variance and return of the portfolio that τ leads to, before it is solved for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from steerfolio.checks import require, require_one_of
from steerfolio.engine.landscape import Landscape
from steerfolio.methods.concessions.certified import enclose, landmarks
from steerfolio.methods.concessions.ray import PLANE, Ray, check_tau, origin
from steerfolio.methods.concessions.shell import Corner, Market, Shell
from steerfolio.methods.frontier import adjustable_weights, points_to_draw

UpperShell = Literal["certified", "shifted"]

MOST_ROUNDS = 30
SHIFTED_ROUNDS = 2
ASSETS = 250  # mixed in the first round for the shifted shell
CLOSE, FAR = 30, 30  # portfolios mixed in its later rounds


@dataclass(frozen=True)
class Box:
    """lower ≤ value ≤ upper, for variance and return. The ray leaves `origin` in the direction `tau`."""

    lower: Mapping[str, float]
    upper: Mapping[str, float]
    origin: Mapping[str, float]
    tau: Mapping[str, float]
    certified: bool


def bounds(
    landscape: Landscape, tau: Mapping[str, float], rounds: int | None = None, shell: UpperShell = "certified"
) -> Box:
    """Bounds after some rounds of mixing. The shifted upper shell is the paper's, and proves nothing."""
    check_tau(tau)
    landscape.model.check_ids(tau, "tau")
    require(
        tau.keys() == PLANE,
        "Bounds are for variance and return. Have both as objectives, and give tau for just those two.",
    )
    require_one_of(shell, get_args(UpperShell), "The upper shell")
    require(rounds is None or 1 <= rounds <= MOST_ROUNDS, f"rounds is {rounds}. Give 1 to {MOST_ROUNDS}.")
    ray, start = Ray.of(landscape, tau), origin(landscape)
    if shell == "certified":
        found = enclose(landscape, ray, rounds)
        worst, best = found.worst, found.best
    else:
        worst, best = _shifted(landscape, ray, rounds or SHIFTED_ROUNDS)
    return Box(
        lower={"variance": min(max(best[0], 0.0), worst[0]), "return": worst[1]},
        upper={"variance": worst[0], "return": max(best[1], worst[1])},
        origin={id: start[id] for id in tau},
        tau=dict(tau),
        certified=shell == "certified",
    )


def _shifted(landscape: Landscape, ray: Ray, rounds: int) -> tuple[Corner, Corner]:
    """Shift the lower shell by β, its largest excess of variance over the true frontier."""
    market = Market.of(landscape)
    shell = Shell.of_assets(market, ray, ASSETS)
    plain = len(shell.weights) == min(ASSETS, (market.region.upper > 0).sum())
    shell = measured = (shell if plain else shell.joined(landmarks(landscape))).mixed()
    for _ in range(rounds - 1):
        shell = shell.near_ray(CLOSE, FAR).mixed()
        measured = shell.near_ray(CLOSE)
    frontier = adjustable_weights(landscape, points_to_draw(landscape, 2), sorted(PLANE)).portfolios
    curve = np.array(sorted((each.values["return"], each.values["variance"]) for each in frontier))
    beta = max(float((measured.variances - np.interp(measured.means, *curve.T)).max()), 0.0)
    variances, means = shell.variances - beta, shell.means
    cautious = ray.side(variances, means) <= 0
    return shell.pessimistic(), (
        float(variances[cautious].max(initial=0.0)),
        float(means[~cautious].min(initial=ray.top)),
    )
