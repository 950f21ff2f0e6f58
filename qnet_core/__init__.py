"""Queueing networks: exact and approximate answers for closed, open and mixed models."""

from qnet_core.errors import ModelError, NotApplicableError, TooLargeError, UnstableError
from qnet_core.formats.files import load, read, save
from qnet_core.formats.link import from_link, to_link
from qnet_core.model import Model
from qnet_core.model.parameters import (
    ArrivalRate,
    ArrivalScale,
    Mix,
    Population,
    PopulationScale,
    Servers,
    ServiceTime,
    Speed,
)

__all__ = [
    "ArrivalRate",
    "ArrivalScale",
    "Mix",
    "Model",
    "ModelError",
    "NotApplicableError",
    "Population",
    "PopulationScale",
    "Servers",
    "ServiceTime",
    "Speed",
    "TooLargeError",
    "UnstableError",
    "from_link",
    "load",
    "read",
    "save",
    "to_link",
]
