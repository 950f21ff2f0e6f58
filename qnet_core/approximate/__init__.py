"""Approximate methods and bounds, one a file."""
