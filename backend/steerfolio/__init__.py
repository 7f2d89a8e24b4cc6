"""Steer a portfolio along its frontier."""
