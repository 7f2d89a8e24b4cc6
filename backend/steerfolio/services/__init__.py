"""Use cases: check who asks, load, call the core, store."""
