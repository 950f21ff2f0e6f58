"""Demands from measurements: a monitoring export, or a load test."""
