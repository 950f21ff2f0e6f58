"""Queueing networks: exact and approximate answers for closed, open and mixed models."""

from qnet_core.approximate.bounds import bounds
from qnet_core.approximate.queue_bounds import queue_bounds
from qnet_core.errors import ModelError, NotApplicableError, TooLargeError, UnstableError
from qnet_core.formats.files import load, read, save
from qnet_core.formats.link import from_link, to_link
from qnet_core.method import Budget
from qnet_core.model import Model
from qnet_core.model.parameters import (
    ArrivalRate,
    ArrivalScale,
    Capacity,
    Mix,
    Population,
    PopulationScale,
    Servers,
    ServiceTime,
    Speed,
)
from qnet_core.planning.aggregate import aggregate
from qnet_core.planning.calibration.load_test import fit_load_test
from qnet_core.planning.calibration.monitoring import fit_monitoring
from qnet_core.planning.capacity import max_load
from qnet_core.planning.loads import LoadScale
from qnet_core.planning.plan import plan
from qnet_core.planning.scenarios import compare
from qnet_core.planning.sizing import cheapest_servers
from qnet_core.planning.sweep import Sweep, sweep
from qnet_core.planning.targets import Target
from qnet_core.planning.upgrades import rank_upgrades
from qnet_core.planning.verdicts import Effort, check_targets
from qnet_core.plots import charts
from qnet_core.plots.report import report
from qnet_core.results.solution import Solution
from qnet_core.simulation.result import Simulation
from qnet_core.simulation.simulate import simulate
from qnet_core.solve import solve

__all__ = [
    "ArrivalRate",
    "ArrivalScale",
    "Budget",
    "Capacity",
    "Effort",
    "LoadScale",
    "Mix",
    "Model",
    "ModelError",
    "NotApplicableError",
    "Population",
    "PopulationScale",
    "Servers",
    "ServiceTime",
    "Simulation",
    "Solution",
    "Speed",
    "Sweep",
    "Target",
    "TooLargeError",
    "UnstableError",
    "aggregate",
    "bounds",
    "charts",
    "cheapest_servers",
    "check_targets",
    "compare",
    "fit_load_test",
    "fit_monitoring",
    "from_link",
    "load",
    "max_load",
    "plan",
    "queue_bounds",
    "rank_upgrades",
    "read",
    "report",
    "save",
    "simulate",
    "solve",
    "sweep",
    "to_link",
]
