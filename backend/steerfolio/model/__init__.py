"""A problem as the investor states it, and the numbers that it stands for."""
