"""The textbook model of a problem: the whole market in cvxpy, from the raw tables alone."""

import functools
import warnings

import cvxpy as cp
import numpy as np

PRECISE = {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10}


class Oracle:
    """For complete data and sample estimates. Limits on holdings are left to `holding`."""

    def __init__(self, problem):
        self.problem, dataset = problem, problem.dataset
        self.assets = list(dataset.assets)
        self.x = cp.Variable(len(self.assets), nonneg=True)
        self.signs = np.array(
            [-1.0 if id == "return" or id[:4] == "max:" else 1.0 for id in problem.objectives]
        )
        self.holdings = self.vector(problem.holdings or {})
        if dataset.moments is None:
            self.returns = dataset.prices[problem.horizon :] / dataset.prices[: -problem.horizon] - 1
            self.mean, self.covariance = self.returns.mean(axis=0), np.cov(self.returns, rowvar=False)
        else:
            self.mean, self.covariance = dataset.moments.mean, dataset.moments.covariance

    def vector(self, weights):
        return np.array([weights.get(asset, 0.0) for asset in self.assets])

    @functools.cached_property
    def factor(self):
        values, vectors = np.linalg.eigh(self.covariance)
        kept = values > 1e-13 * values[-1]
        return (vectors[:, kept] * np.sqrt(values[kept])).T

    def column(self, name):
        dataset = self.problem.dataset
        if name == "return":
            return self.mean
        if name == "illiquidity":
            traded = dataset.volumes * (dataset.prices if self.problem.liquidity == "value" else 1)
            return 1 / np.median(traded, axis=0)
        if name == "beta":
            return np.polyfit(self.returns.mean(axis=1), self.returns, 1)[0]
        return np.array(dataset.labels[name]) if name in dataset.labels else dataset.attributes[name].values

    def expression(self, id, scale=1.0):
        """The natural value over `scale`, which goes inside, where the solver needs it."""
        x = self.x
        if id == "variance":
            return cp.sum_squares(self.factor / np.sqrt(scale) @ x)
        if id == "turnover":
            return cp.norm1(x - self.holdings) / scale
        if id == "mad":
            return cp.mean(cp.abs((self.returns - self.mean) / scale @ x))
        if id == "semivariance":
            return cp.sum_squares(
                cp.neg((self.returns - self.mean) / np.sqrt(scale * (len(self.returns) - 1)) @ x)
            )
        if id == "cvar":
            tail, losses = (1 - self.problem.cvar_level) * len(self.returns), -self.returns / scale @ x
            whole = int(tail)
            more, fewer = (cp.sum_largest(losses, count) for count in (whole + 1, whole))
            return ((tail - whole) * more + (whole + 1 - tail) * fewer) / tail
        return self.column(id.split(":")[-1]) / scale @ x

    def values(self, weights):
        self.x.value = self.vector(weights)
        return {id: float(self.expression(id).value) for id in self.problem.objectives}

    def scaled(self, ideal, nadir):
        """Each objective's distance from the ideal, in ranges."""
        ids = self.problem.objectives
        ranges = [abs(nadir[id] - ideal[id]) or abs(ideal[id]) or 1.0 for id in ids]
        rows = zip(ids, self.signs, ranges, strict=True)
        return cp.hstack([sign * (self.expression(id, size) - ideal[id] / size) for id, sign, size in rows])

    def members(self, group):
        if group.assets is not None:
            return np.isin(self.assets, group.assets)
        values = self.column(group.attribute)
        tests = [(group.equals, np.equal), (group.above, np.greater), (group.below, np.less)]
        return np.all([test(values, level) for level, test in tests if level is not None], axis=0)

    def constraints(self):
        x, limits = self.x, self.problem.constraints
        rows = [cp.sum(x) == 1] + [x[self.assets.index(asset)] == 0 for asset in limits.exclude]
        rows += [x <= limits.max_weight] if limits.max_weight is not None else []
        for asset, (least, most) in limits.bounds.items():
            rows += [x[self.assets.index(asset)] >= least, x[self.assets.index(asset)] <= most]
        for group in limits.groups:
            total = self.members(group).astype(float) @ x
            rows += [total >= (group.min or 0), total <= (1 if group.max is None else group.max)]
        if limits.max_turnover is not None:
            rows.append(cp.norm1(x - self.holdings) <= limits.max_turnover)
        return rows

    def holding(self, chosen, least):
        """Constraints to hold exactly the chosen columns, each with at least that weight."""
        inside = np.isin(np.arange(len(self.assets)), chosen).astype(float)
        return [self.x <= inside, self.x >= least * inside]

    def minimum(self, goal, extra=(), solver="CLARABEL", options=PRECISE):
        """Infinite if nothing is feasible."""
        whole = cp.Problem(cp.Minimize(goal), [*self.constraints(), *extra])
        with warnings.catch_warnings(action="ignore"):
            try:
                whole.solve(solver=solver, **options)
            except cp.SolverError:  # It may stall. Shorter steps reach the same tolerances.
                whole.solve(solver=solver, **options, max_step_fraction=0.8)
        return whole.value

    def miss(self, weights):
        """The most by which a portfolio misses any constraint, those on holdings included."""
        limits, self.x.value = self.problem.constraints, self.vector(weights)
        misses = [np.max(row.violation()) for row in self.constraints()]
        misses += [
            (limits.min_assets or 1) - len(weights),
            len(weights) - (limits.max_assets or len(weights)),
        ]
        return max(*misses, (limits.min_position or 0) - min(weights.values()))

    def beaten(self, portfolio, ideal, nadir):
        """Whether some portfolio loses nowhere and gains 1e-5 of a range in total.

        At the frontier's rim, where a multiplier is 0, a gain of g costs only about g². The solver
        resolves 1e-9, so there the gain tried is 1e-3.
        """
        by = 1e-5 if min(portfolio.multipliers.values()) > 1e-3 else 1e-3
        z, change = self.scaled(ideal, nadir), cp.Variable(len(ideal))
        self.x.value = self.vector(portfolio.weights)
        worst = cp.maximum(cp.max(change), (cp.sum(change) + by) / 100)
        return self.minimum(worst, [z - z.value <= change]) < 1e-9

    def inefficiency(self, portfolio, ideal, nadir):
        """The total that could be gained, in ranges, where any loss costs 10,000 times what a gain earns."""
        z = self.scaled(ideal, nadir)
        self.x.value = self.vector(portfolio.weights)
        change = z - z.value
        return -self.minimum(cp.sum(change) + 1e4 * cp.sum(cp.pos(change)), options={})
