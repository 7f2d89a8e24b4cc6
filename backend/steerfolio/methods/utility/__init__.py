"""Beat a portfolio: maximise a utility of the gains over it."""

from steerfolio.methods.utility.method import Utility

__all__ = ["Utility"]
