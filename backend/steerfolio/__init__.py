"""Steer a portfolio along its frontier.

The names here are the public Python surface. Everything else in the package is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from steerfolio.engine.landscape import prepare as prepare
    from steerfolio.errors import SteerfolioError as SteerfolioError
    from steerfolio.market.demo import demo_market as demo_market
    from steerfolio.market.options import ReadOptions as ReadOptions
    from steerfolio.market.reader import read_dataset as read_dataset
    from steerfolio.methods.concessions.method import Concessions as Concessions
    from steerfolio.methods.frontier import adjustable_weights as adjustable_weights
    from steerfolio.methods.scalar import Asf as Asf
    from steerfolio.methods.scalar import Bounded as Bounded
    from steerfolio.methods.scalar import WeightedSum as WeightedSum
    from steerfolio.methods.steering import first_step as first_step
    from steerfolio.methods.steering import steer as steer
    from steerfolio.methods.utility.method import Utility as Utility
    from steerfolio.methods.wishes import Wish as Wish
    from steerfolio.model.problem import Constraints as Constraints
    from steerfolio.model.problem import Estimator as Estimator
    from steerfolio.model.problem import Group as Group
    from steerfolio.model.problem import Problem as Problem
    from steerfolio.model.problem import View as View
    from steerfolio.outcome.backtest import BacktestPlan as BacktestPlan
    from steerfolio.outcome.resample import ResamplePlan as ResamplePlan
    from steerfolio.outcome.trades import Account as Account
    from steerfolio.outcome.trades import plan_trades as plan_trades
    from steerfolio.plan import carry_out as carry_out

# Each is imported when first used, so that the command line starts without the solvers.
_HOMES = {
    "errors": ["SteerfolioError"],
    "market.demo": ["demo_market"],
    "market.options": ["ReadOptions"],
    "market.reader": ["read_dataset"],
    "model.problem": ["Problem", "Constraints", "Group", "Estimator", "View"],
    "engine.landscape": ["prepare"],
    "methods.scalar": ["Asf", "WeightedSum", "Bounded"],
    "methods.utility.method": ["Utility"],
    "methods.concessions.method": ["Concessions"],
    "methods.wishes": ["Wish"],
    "methods.steering": ["first_step", "steer"],
    "methods.frontier": ["adjustable_weights"],
    "outcome.trades": ["Account", "plan_trades"],
    "outcome.backtest": ["BacktestPlan"],
    "outcome.resample": ["ResamplePlan"],
    "plan": ["carry_out"],
}
__all__ = [name for names in _HOMES.values() for name in names]


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
