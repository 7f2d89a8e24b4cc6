"""A posterior in plain words."""

from collections.abc import Mapping

from steerfolio.checks import listed
from steerfolio.methods.bayes.density import Density, Gamma
from steerfolio.methods.bayes.pooling import Diagnostics, doubts
from steerfolio.methods.bayes.results import Posterior
from steerfolio.model.display import Display

EVEN = 0.03  # mean weights that differ by less than this are told as equal
CORNERED = 0.9  # weights whose spread is this near its largest possible lie in the simplex's corners


def warnings_of(posterior: Posterior, density: Density, effort: str) -> list[str]:
    """`effort` is the option that buys more draws."""
    found = _unsettled(posterior.diagnostics, effort)
    if isinstance(density.kernel, Gamma) and density.kernel.a < 1:
        found.append(
            f"With a = {density.kernel.a:g} this density is nearly flat, so the result is nearly the prior "
            "and says little of the market. Raise a, or choose the exponential density."
        )
    if density.prior.name == "lasso":
        found.append(
            "Weights that are never negative and sum to 1 all have the same LASSO penalty, so this prior is "
            "the flat one. For sparse portfolios, choose the Dirichlet prior with a concentration below 1."
        )
    squares = sum(weight.mean**2 + weight.sd**2 for weight in posterior.alpha.values())
    if density.alpha is None and squares > CORNERED:
        found.append(
            "Nearly all the weight falls on one objective at a time, as it does when the density is sharp. "
            "Lower h, or a, to see compromises."
        )
    return found


def _unsettled(diagnostics: Diagnostics, effort: str) -> list[str]:
    reasons = doubts(diagnostics.effective_sample_size, diagnostics.geweke, diagnostics.r_hat)
    remedy = "Wait for more groups" if diagnostics.groups == 1 else f"Raise {effort}, or lower h"
    return [f"The sampler has not converged: {listed(reasons)}. {remedy}."] if reasons else []


def explanation_of(posterior: Posterior, density: Density, displays: Mapping[str, Display]) -> list[str]:
    free = density.alpha is None
    values = listed(
        f"{displays[id].word} {displays[id].text(v)}" for id, v in posterior.portfolio.values.items()
    )
    sentences = [
        *(_compromise(posterior, displays) if free else [_fixed(posterior, displays)]),
        _holdings(posterior),
        f"The portfolio to start from meets every limit, and is the best found at these weights: {values}.",
    ]
    if not posterior.mean.feasible:
        sentences.append(
            f"The mean of the sampled portfolios holds {len(posterior.mean.weights)} assets and breaks the "
            "limits on holdings, so it is a summary and not a portfolio to buy."
        )
    return sentences


def _compromise(posterior: Posterior, displays: Mapping[str, Display]) -> list[str]:
    means = {displays[id].word: weight.mean for id, weight in posterior.alpha.items()}
    most, least = max(means, key=means.__getitem__), min(means, key=means.__getitem__)
    at = "" if posterior.h is None else f"At h = {posterior.h:g}, "
    finding = (
        f"the objectives get about equal weight, {1 / len(means):.0%} each."
        if means[most] - means[least] < EVEN
        else f"the largest weight goes to {most} ({means[most]:.0%}) and the smallest to {least} "
        f"({means[least]:.0%}): a sampled portfolio comes near the best {most} more easily."
    )
    return [
        at + finding if at else finding[0].upper() + finding[1:],
        "These weights say which compromises this market makes cheap. They are not your preferences.",
    ]


def _fixed(posterior: Posterior, displays: Mapping[str, Display]) -> str:
    weights = listed(f"{displays[id].word} {weight.mean:.0%}" for id, weight in posterior.alpha.items())
    return (
        f"The weights are fixed at {weights}. The sharper the density, the nearer the draws lie to the best."
    )


def _holdings(posterior: Posterior) -> str:
    above = f" at more than {posterior.held_above:.0%}" if posterior.held_above else ""
    likeliest = [f"{one.asset} ({one.probability:.0%})" for one in posterior.assets[:3] if one.probability]
    return f"Most often held{above}: {listed(likeliest)}." if likeliest else f"No asset is ever held{above}."
