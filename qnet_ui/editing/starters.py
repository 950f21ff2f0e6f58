"""Small networks to start a model from."""

from itertools import pairwise
from typing import Any

from qnet_core import Model


def central_server(disks: int = 2, terminals: bool = True) -> Model:
    """Jobs alternate between a CPU and one of the disks. With terminals, every tenth turn ends a job."""
    names = [f"Disk {number}" for number in range(1, disks + 1)]
    stations: list[dict[str, Any]] = [
        {"name": "CPU", "discipline": "ps"},
        *({"name": name} for name in names),
    ]
    service = {"CPU": 0.01} | dict.fromkeys(names, 0.02)
    to_disks = dict.fromkeys(names, float(f"{(0.9 if terminals else 1) / disks:.9g}"))
    routing = {"CPU": to_disks} | {name: {"CPU": 1.0} for name in names}
    if terminals:
        stations.insert(0, {"name": "Terminals", "kind": "delay"})
        service = {"Terminals": 5.0} | service
        routing = {"Terminals": {"CPU": 1.0}} | routing | {"CPU": to_disks | {"Terminals": 0.1}}
    jobs = {"name": "Jobs", "population": 20 if terminals else 4, "service": service, "routing": routing}
    return Model.from_dict({"name": "My central server", "stations": stations, "classes": [jobs]})


def mixed_network(disks: int = 2) -> Model:
    """A central server with terminals, and an open stream that shares its CPU and disks."""
    closed = central_server(disks)
    names = [each.name for each in closed.stations[2:]]
    stream = {
        "name": "Stream",
        "arrival_rate": 2,
        "service": {"CPU": 0.02} | dict.fromkeys(names, 0.02),
        "routing": {
            "source": {"CPU": 1},
            "CPU": dict.fromkeys(names, float(f"{0.75 / disks:.9g}")) | {"sink": 0.25},
            **{name: {"CPU": 1} for name in names},
        },
    }
    return closed.replace(name="My mixed network", classes=[*closed.classes, stream])


def chain_of_tiers(tiers: int = 3) -> Model:
    """An open stream that passes each tier once."""
    names = ["Web", "Application", "Database"] if tiers == 3 else [f"Tier {k}" for k in range(1, tiers + 1)]
    requests = {
        "name": "Requests",
        "arrival_rate": 20,
        "service": {name: round(0.02 + 0.05 * k / max(tiers - 1, 1), 3) for k, name in enumerate(names)},
        "routing": {start: {to: 1} for start, to in pairwise(["source", *names, "sink"])},
    }
    stations = [{"name": name, "servers": 2} for name in names]
    return Model.from_dict({"name": "My tiers", "stations": stations, "classes": [requests]})
