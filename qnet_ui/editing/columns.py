"""The columns of the four tables that edit a model."""

from typing import NamedTuple, get_args

from qnet_core.model.parts import Discipline
from qnet_core.model.routing import SINK, SOURCE
from qnet_ui.editing.cells import EXAMPLES
from qnet_ui.editing.rows import Tables, stop_name
from qnet_ui.terms import tooltip

_SCV = "Squared coefficient of variation of the service time: 0 is constant, 1 exponential, more is erratic."


class Column(NamedTuple):
    field: str
    label: str
    help: str
    holds: type | tuple[str, ...] = float  # or the choices
    rare: bool = False  # hidden until asked for or used


def columns(tables: Tables, time_unit: str) -> dict[str, list[Column]]:
    stations, classes = (_names([row.get("name") for row in tables[t]]) for t in ("stations", "classes"))
    stops = _names([*stations, *map(stop_name, tables["stops"])])
    job_class = Column("class", "Class", tooltip("class"), classes)
    return {
        "stations": [
            Column("name", "Name", tooltip("station"), str),
            Column("kind", "Kind", "At a delay nobody waits, as when users think.", ("queue", "delay")),
            Column("servers", "Servers", "How many jobs are served at once."),
            Column(
                "discipline",
                "Discipline",
                f"{tooltip('discipline')} If empty: FCFS, or PS where the classes' times differ.",
                get_args(Discipline),
            ),
            Column("adaptive", "Adaptive", "a: with k jobs it works at rate k / (1 − a + a·k).", rare=True),
            _listed("rates", "Rates", "Its speed with 1, 2, … jobs. The last repeats."),
            Column("scv", "SCV", _SCV, rare=True),
            Column("capacity", "Capacity", "The most jobs that it lets in.", rare=True),
            _listed("class_capacity", "Class capacity", "The most jobs of a class that it lets in."),
            _listed("accept", "Accept", "The chance of being let in with 0, 1, … jobs there."),
            _listed("class_accept", "Class accept", "The same, by the count of the job's own class."),
            _listed("position", "Position", "x and y in the drawing."),
        ],
        "classes": [
            Column("name", "Name", tooltip("class"), str),
            Column("population", "Population", tooltip("population")),
            Column("arrival_rate", f"Arrivals per {time_unit}", tooltip("arrival_rate")),
            Column("reference", "Reference", "In a closed class, each visit here counts one job.", stops),
            Column("priority", "Priority", "At priority and HOL stations, 1 is served first.", rare=True),
            Column(
                "max_jobs", "Most jobs", "An arrival that finds this many of its class is lost.", rare=True
            ),
            Column(
                "routing_slope", "Routing slope", "Added to a route's weight for each job there.", rare=True
            ),
        ],
        "stops": [
            job_class,
            Column("station", "Station", tooltip("station"), stations),
            Column("stage", "Stage", tooltip("stage"), str, rare=True),
            Column("service", f"Time per visit ({time_unit})", "Mean service time, without any waiting."),
            Column(
                "visits", "Visits", "Visits per job, 1 if empty. Leave it empty for a class with routing."
            ),
            Column("scv", "SCV", f"{_SCV} If empty: the station's.", rare=True),
        ],
        "routes": [
            job_class,
            Column("from", "From", "Open classes start at source.", (*stops, SOURCE)),
            Column("to", "To", "Open classes end at sink.", (*stops, SINK)),
            Column("chance", "Probability", "A class's probabilities out of one station add to 1."),
        ],
    }


def _listed(field: str, label: str, help: str) -> Column:
    return Column(field, label, f"{help} Write it like `{EXAMPLES[field]}`.", str, rare=True)


def _names(cells: list[str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(cell for cell in cells if cell))
