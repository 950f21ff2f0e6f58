"""Exact methods for stations that refuse jobs."""
