"""Concessions from the ideal, and bounds on their outcome (Juszczuk, Kaliszewski and Miroforidis 2017)."""

from steerfolio.methods.concessions.box import Box, bounds
from steerfolio.methods.concessions.method import Concessions
from steerfolio.methods.concessions.ray import base_point_tau, slider_tau

__all__ = ["Box", "Concessions", "base_point_tau", "bounds", "slider_tau"]
