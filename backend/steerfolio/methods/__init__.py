"""Ways to choose a portfolio."""
