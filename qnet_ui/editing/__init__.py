"""The ways to edit the one model."""
