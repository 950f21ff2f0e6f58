"""What the browser needs to show a sketch: places, arrows and faces from the core's drawing, and results."""

from typing import Any

from pydantic import ValidationError

import qnet_core as qn
from qnet_core.model.parts import Station
from qnet_core.model.routing import SINK, SOURCE
from qnet_core.model.schema import SECONDS
from qnet_core.plots import arrows, layout, network, style
from qnet_ui import display, terms
from qnet_ui.canvas.sketch import Sketch, name_of, own_fields, records, reference_of

# What the browser shares with the rest of the app.
CONSTANTS = {
    "colours": style.CLASS_COLOURS,
    "neutral": style.NEUTRAL,
    "stationSize": arrows.STATION_SIZE,
    "endSize": arrows.END_SIZE,
    "mostLabels": network.MOST_LABELS,
    "seconds": SECONDS,
    "blanks": {kind: network.face(Station(name=kind, kind=kind)) for kind in ("queue", "delay")},
    "ends": {end: network.end_face(end) for end in (SOURCE, SINK)},
}


def scene(sketch: Sketch, model: qn.Model | None, solution: "qn.Solution | None") -> dict[str, Any]:
    graph = graph_of(sketch)
    stations = records(sketch, "station")
    return {
        "places": layout.arrange(graph),
        "shapes": {" ".join(pair): shape._asdict() for pair, shape in network.shapes(graph).items()},
        "faces": {key: network.face(_station(record), solution) for key, record in stations.items()},
        "shares": _shares(sketch, model) if model else {},
        "references": {owner: reference_of(sketch, owner) for owner in records(sketch, "class")},
        "numbers": _numbers(sketch, solution) if solution else {},
    }


def graph_of(sketch: Sketch) -> layout.Graph:
    stations, classes = records(sketch, "station"), records(sketch, "class")

    def node(key: str) -> str:
        return str(sketch.get(key, {}).get("station", key))

    return layout.Graph(
        tuple((key, tuple(s["position"]) if "position" in s else None) for key, s in stations.items()),
        tuple(key for key, each in stations.items() if each.get("kind") == "delay"),
        tuple(node(reference_of(sketch, key) or "") for key, each in classes.items() if not each.get("open")),
        tuple(dict.fromkeys((node(r["from"]), node(r["to"])) for r in records(sketch, "route").values())),
        (SOURCE, SINK) if any(each.get("open") and each.get("routed") for each in classes.values()) else (),
    )


def _station(record: dict[str, Any]) -> Station:
    try:
        return Station.model_validate(own_fields(record))
    except ValidationError:  # the gap says what is wrong
        return Station.model_construct(name=record["name"], kind=record.get("kind", "queue"))


def _shares(sketch: Sketch, model: qn.Model) -> dict[str, str]:
    """The labels of arrows by "from to class". With stages, they depend on the visits."""
    stations = {name_of(sketch, key): key for key in (*records(sketch, "station"), SOURCE, SINK)}
    classes = {name_of(sketch, key): key for key in records(sketch, "class")}
    return {
        f"{stations[start]} {stations[end]} {classes[name]}": network.chance_text(chance)
        for (start, end), chances in layout.arrows(model).items()
        for name, chance in chances.items()
    }


def _numbers(sketch: Sketch, solution: "qn.Solution") -> dict[str, list[list[str]]]:
    """For each station and class: label, value and tooltip of its main results."""
    found = {}
    for kind, table, quantities in (
        ("station", solution.stations, ("utilization", "queue_length")),
        ("class", solution.classes, ("throughput", "response_time")),
    ):
        rows = table.to_dict("index")
        for key, record in records(sketch, kind).items():
            shown = {q: terms.TERMS[q] for q in quantities[record.get("kind") == "delay" :]}
            found[key] = [
                [
                    t.label,
                    display.formatted(rows[record["name"]][q], t.kind, solution.model.time_unit),
                    t.help,
                ]
                for q, t in shown.items()
            ]
    return found
