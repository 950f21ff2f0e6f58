"""A model as the canvas holds it: flat records by id, which may be half filled in, as a model can't be.

Records name each other by id, so a rename changes one field. Each has a `type` and an `order`:

- model: the name, description and time unit
- station: its fields, apart from those by class
- class: its own fields, `open`, `routed`, and `reference` as the id of a stop or station
- stop: `class`, `station`, `stage`, `service`, `visits`, `scv`
- route: `class`, `from` and `to` (a stop, the source or the sink), `chance`, and `fixed` if the user set it
- limit: `class`, `station`, `class_capacity`, `class_accept`
"""

from typing import Any

from qnet_core import Model
from qnet_core.model.routing import SINK, SOURCE
from qnet_ui.editing.cells import BY_CLASS
from qnet_ui.editing.rows import PER_STOP, stop_name

Record = dict[str, Any]
Sketch = dict[str, Record]
Patch = dict[str, Record | None]  # None deletes a record, or a field inside one

HEADING = ("name", "description", "time_unit")
_LINKS = ("class", "station", "from", "to")
_OURS = ("type", "order", "open", "routed", "reference")


def empty(time_unit: str) -> Sketch:
    return {"model": {"type": "model", "order": 0, "name": "My network", "time_unit": time_unit}}


def sketch_of(model: Model) -> Sketch:
    sketch: Sketch = {"model": {"type": "model", "order": 0} | {f: getattr(model, f) for f in HEADING}}

    def add(kind: str, fields: Record) -> str:
        key = f"{kind}{len(sketch)}"
        sketch[key] = {"type": kind, "order": len(sketch)} | {
            f: v for f, v in fields.items() if v is not None
        }
        return key

    stations = {s.name: add("station", s.to_dict() | dict.fromkeys(BY_CLASS)) for s in model.stations}
    for each in model.classes:
        fields = each.to_dict()
        by_stop, routing = {field: fields.pop(field, {}) for field in PER_STOP}, fields.pop("routing", {})
        owner = add("class", fields | {"open": each.is_open, "routed": bool(routing)})
        stops = {SOURCE: SOURCE, SINK: SINK}
        for stop in model.stops[each.name]:
            place = {"class": owner, "station": stations[stop.station], "stage": stop.stage or None}
            stops[stop.name] = add("stop", place | {f: by_stop[f].get(stop.name) for f in PER_STOP})
        if each.reference is not None:
            sketch[owner]["reference"] = (stations | stops)[each.reference]
        for route in route_records(routing, stops, owner):
            add("route", route)
        for station in model.stations:
            given = {field: (getattr(station, field) or {}).get(each.name) for field in BY_CLASS}
            if any(value is not None for value in given.values()):
                add("limit", {"class": owner, "station": stations[station.name], **given})
    return sketch


def route_records(routing: dict[str, dict[str, float]], stops: dict[str, str], owner: str) -> list[Record]:
    """Probabilities that are all alike go on being shared evenly."""
    return [
        {
            "class": owner,
            "from": stops[start],
            "to": stops[to],
            "chance": p,
            "fixed": len({*row.values()}) > 1,
        }
        for start, row in routing.items()
        for to, p in row.items()
    ]


def patched(sketch: Sketch, patch: Patch) -> Sketch:
    """A new sketch, in order, without the records that have lost what they belong to."""
    joined = dict(sketch)
    for key, change in patch.items():
        fields = {} if change is None else joined.get(key, {}) | change
        joined[key] = {field: value for field, value in fields.items() if value is not None}
    kept: Sketch = {}
    for kinds in (("model", "station", "class"), ("stop", "limit"), ("route",)):
        known = {*kept, SOURCE, SINK}
        kept |= {
            key: record
            for key, record in joined.items()
            if record.get("type") in kinds and all(record[f] in known for f in _LINKS if f in record)
        }
    return dict(sorted(kept.items(), key=lambda item: item[1]["order"]))


def records(sketch: Sketch, kind: str, owner: str | None = None) -> Sketch:
    return {
        key: record
        for key, record in sketch.items()
        if record["type"] == kind and (owner is None or record["class"] == owner)
    }


def stops_in_use(sketch: Sketch, owner: str) -> Sketch:
    """A routed class's stop without any arrow is not visited. It keeps its time for the next arrow."""
    stops = records(sketch, "stop", owner)
    if not sketch[owner].get("routed"):
        return stops
    joined = {route[end] for route in records(sketch, "route", owner).values() for end in ("from", "to")}
    return {key: stop for key, stop in stops.items() if key in joined}


def name_of(sketch: Sketch, key: str) -> str:
    """A station, class, stop or end, as a model names it."""
    record = sketch.get(key, {"name": key})
    if "station" in record:
        return stop_name(record | {"station": sketch[record["station"]]["name"]})
    return str(record["name"])


def reference_of(sketch: Sketch, owner: str) -> str | None:
    """The one chosen, while the class goes there. Otherwise its first delay, or else its first stop."""
    stops, chosen = stops_in_use(sketch, owner), sketch[owner].get("reference")
    if chosen in stops or any(stop["station"] == chosen for stop in stops.values()):
        return str(chosen)
    delays = [key for key, stop in stops.items() if sketch[stop["station"]].get("kind") == "delay"]
    return next(iter([*delays, *stops]), None)


def own_fields(record: Record) -> Record:
    return {field: value for field, value in record.items() if field not in _OURS}


def model_of(sketch: Sketch) -> Model:
    stations = {key: own_fields(record) for key, record in records(sketch, "station").items()}
    for limit in records(sketch, "limit").values():
        for field in (field for field in BY_CLASS if field in limit):
            stations[limit["station"]].setdefault(field, {})[name_of(sketch, limit["class"])] = limit[field]
    classes = [class_document(sketch, owner) for owner in records(sketch, "class")]
    return Model.from_dict(
        own_fields(sketch["model"]) | {"stations": [*stations.values()], "classes": classes}
    )


def class_document(sketch: Sketch, owner: str) -> Record:
    fields = own_fields(sketch[owner])
    for key, stop in stops_in_use(sketch, owner).items():
        for field in (field for field in PER_STOP if field in stop):
            fields.setdefault(field, {})[name_of(sketch, key)] = stop[field]
    for route in records(sketch, "route", owner).values():
        row = fields.setdefault("routing", {}).setdefault(name_of(sketch, route["from"]), {})
        row[name_of(sketch, route["to"])] = route["chance"]
    if not sketch[owner].get("open") and (reference := reference_of(sketch, owner)):
        fields["reference"] = name_of(sketch, reference)
    return fields
