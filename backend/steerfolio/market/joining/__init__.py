"""From what all sheets say to one dataset: one calendar, one table of each kind, and its faults named."""
