"""The means, covariance and scenarios of a problem, by the estimators that it names."""

from functools import cached_property

import numpy as np

from steerfolio.arrays import Mask, Vector
from steerfolio.checks import listed, require
from steerfolio.market.dataset import Notice
from steerfolio.model import estimators
from steerfolio.model.covariance import Covariance, squares
from steerfolio.model.sample import Sample, sample_of, wild
from steerfolio.model.universe import Universe, among


class Estimates:
    """Each is computed when an objective first asks for it."""

    def __init__(self, universe: Universe) -> None:
        self._universe, self._problem = universe, universe.problem
        self._moments = universe.problem.dataset.moments
        self.sample = None if self._moments else sample_of(universe.facts.history, universe.columns)
        if self.sample is not None:
            universe.tell(
                "incomplete_history",
                universe.named(self.sample.incomplete & universe.usable),
                "Estimated from their own dates, and taken to follow the market on the dates they lack",
            )
            universe.tell(
                "wild_returns",
                universe.named(self._wild & universe.usable),
                "Jumps that may be faults of the data rule the estimates of",
            )

    @cached_property
    def _wild(self) -> Mask:
        return wild(self._universe.facts.history.returns)[self._universe.columns]

    @cached_property
    def _fitted(self) -> Sample:
        """What shrinkage is fitted to. A wild asset that is only held, and will be sold, has no say."""
        assert self.sample is not None
        chosen = self._problem.assets or self._universe.assets
        outside = self._wild & ~among(self._universe.assets, chosen)
        return self.sample.of(~outside) if outside.any() else self.sample

    def _require_tame(self, sample: Sample) -> None:
        """Shrinking toward a mean that a few assets set would give every asset their variance."""
        tame = squares(sample.deviations)[~self._wild]
        require(
            not len(tame) or squares(self._fitted.deviations).mean() <= 20 * tame.mean(),
            f"Ledoit-Wolf shrinks toward the mean variance, which the jumps of "
            f"{listed(self._universe.named(self._wild))} swamp. Leave them out of the problem's assets, "
            "as the Practical preset does, or use the sample covariance.",
        )

    def returns_for(self, what: str) -> Sample:
        require(self.sample, f"{what} needs a history, and this dataset holds only moments. Choose another.")
        assert self.sample is not None
        return self.sample

    @cached_property
    def covariance(self) -> Covariance:
        choice = self._problem.estimator
        if choice.covariance == "sample":
            return self._given() if self.sample is None else estimators.sample_covariance(self.sample)
        sample = self.returns_for(f"The estimator {choice.covariance}")
        if choice.covariance == "ledoit_wolf":
            self._require_tame(sample)
            return estimators.ledoit_wolf(sample, self._fitted)
        half_a_year = max(self._problem.dataset.periods_per_year / 2, 6)
        return estimators.exponential_covariance(sample, choice.half_life or half_a_year)

    @cached_property
    def mean(self) -> Vector:
        prior, views, assets = self._prior(), self._problem.estimator.views, self._universe.assets
        if not views:
            return prior
        priced = {asset for asset, mean in zip(assets, prior, strict=True) if np.isfinite(mean)}
        absent = sorted({name for view in views for name in (view.asset, view.versus) if name} - priced)
        require(not absent, f"A view names {listed(absent)}, which this problem leaves out. Remove the view.")
        posterior = estimators.black_litterman(
            np.nan_to_num(prior), self.covariance, assets, views, self._unit
        )
        return np.where(np.isfinite(prior), posterior, np.nan)

    @property
    def _unit(self) -> float:
        """One of the investor's own return figures, per return period."""
        problem = self._problem
        return problem.horizon / problem.dataset.periods_per_year if problem.estimator.yearly else 1.0

    def _prior(self) -> Vector:
        universe, choice = self._universe, self._problem.estimator
        if name := choice.mean_attribute:
            return self._unit * universe.complete(name, universe.facts.attribute(name), -1.0)
        if choice.mean == "bayes_stein":
            means = self.returns_for("The estimator bayes_stein").mean
            return estimators.bayes_stein(means, self._fitted, self._problem.horizon)
        if choice.mean == "black_litterman":
            return estimators.equilibrium(self.covariance, self._market())
        return self._moments.mean[universe.columns] if self._moments else self.returns_for("Return").mean

    def _market(self) -> Vector:
        """Weights by market cap if the dataset has it, else equal."""
        universe, caps = self._universe, self._problem.dataset.attributes.get("market_cap")
        sizes = np.ones(len(universe.assets)) if caps is None else caps.values[universe.columns]
        known = sizes > 0
        universe.tell(
            "filled_attribute", universe.named(~known), "Given the median market_cap for having none"
        )
        sizes = np.where(known, sizes, np.median(sizes[known]) if known.any() else 1.0)
        return np.asarray(sizes / sizes.sum())

    def _given(self) -> Covariance:
        assert self._moments is not None
        columns = self._universe.columns
        given = self._moments.covariance[np.ix_(columns, columns)]
        repaired = Covariance.of(given)
        deviations = np.sqrt(np.where(np.diag(given) > 0, np.diag(given), 1.0))
        change = np.abs(
            (repaired.block(np.arange(len(given))) - given) / np.outer(deviations, deviations)
        ).max()
        if change > 1e-10:
            message = (
                "The covariance was not positive semidefinite, and was repaired: the variances are kept, "
                f"and no correlation changed by more than {change:.2g}."
            )
            self._universe.notices.append(Notice("covariance_repaired", message))
        return repaired
