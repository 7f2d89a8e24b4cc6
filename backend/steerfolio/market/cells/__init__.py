"""From bytes to cells, numbers and dates, with no knowledge of what a table is about."""
