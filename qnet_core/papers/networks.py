"""The small networks on which the papers work their examples."""

from collections.abc import Sequence

from qnet_core.model import Model
from qnet_core.solve import solve

JOBS = "Jobs"


def cycle(times: Sequence[float], jobs: int, name: str = "A cycle of queues") -> Model:
    """Single servers with these mean times, which each job visits in turn."""
    service = {f"Queue {i}": time for i, time in enumerate(times, 1)}
    return Model.from_dict(
        {
            "name": name,
            "stations": [{"name": each, "discipline": "fcfs"} for each in service],
            "classes": [{"name": JOBS, "population": jobs, "service": service}],
        }
    )


def terminals(*classes: tuple[int, float, float], name: str = "Terminals and a processor") -> Model:
    """Each class is its population, its think time and its time at the shared processor."""
    return Model.from_dict(
        {
            "name": name,
            "stations": [{"name": "Think", "kind": "delay"}, {"name": "CPU", "discipline": "ps"}],
            "classes": [
                {
                    "name": JOBS if len(classes) == 1 else f"Class {r}",
                    "population": jobs,
                    "service": {"Think": think, "CPU": work},
                }
                for r, (jobs, think, work) in enumerate(classes, 1)
            ],
        }
    )


def waiting_room(rate: float, scv: float = 1.0, jobs: int = 11) -> Model:
    """M/G/1 with room for `jobs` in all, as two queues in a cycle (Whitt 1984, section 12.1)."""
    model = cycle([1, 1 / rate], jobs, "A finite waiting room, as a cycle")
    return model.with_station("Queue 1", scv=scv)


def throughput(model: Model, method: str = "exact") -> float:
    """Of a model with one class."""
    return float(solve(model, method).classes["throughput"].iloc[0])
