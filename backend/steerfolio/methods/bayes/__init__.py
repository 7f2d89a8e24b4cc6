"""Bayesian weights (Tsionas 2017): sample a decision and the Pareto weights together."""
