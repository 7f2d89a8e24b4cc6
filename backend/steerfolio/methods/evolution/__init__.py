"""Evolutionary searches for a frontier."""
