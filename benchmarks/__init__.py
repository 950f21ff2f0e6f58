"""Measurements. Each module has `run()`, which yields rows for `python -m benchmarks`."""
