"""The schema, its checks, and the arrays that solvers read."""

from qnet_core.model.parts import JobClass, Station
from qnet_core.model.schema import Model

__all__ = ["JobClass", "Model", "Station"]
