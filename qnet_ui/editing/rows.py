"""A model as the rows of four tables, and back. The rows may be half filled in, as a model can't be."""

from typing import Any

from qnet_core import Model, ModelError
from qnet_core.errors import suggest
from qnet_ui.editing import cells

Row = dict[str, Any]
Tables = dict[str, list[Row]]

KNOWN_AS = (
    "known as"  # the name by which the other tables know a station or class, whatever its cell now says
)
PER_STOP = ("service", "visits", "scv")


def tables_of(model: Model) -> Tables:
    tables: Tables = {"stations": [], "classes": [], "stops": [], "routes": []}
    for station in model.stations:
        row = {key: cells.write(v) if key in cells.EXAMPLES else v for key, v in station.to_dict().items()}
        servers = {} if station.is_delay or station.rates or station.adaptive is not None else {"servers": 1}
        tables["stations"].append({"kind": station.kind, **servers, **row, KNOWN_AS: station.name})
    for job_class in model.classes:
        name, row = job_class.name, job_class.to_dict()
        by_stop = {field: row.pop(field, {}) for field in PER_STOP}
        for stop in model.stops[name]:
            values = {field: by_stop[field].get(stop.name) for field in PER_STOP}
            tables["stops"].append({"class": name, "station": stop.station, "stage": stop.stage, **values})
        for start, onward in row.pop("routing", {}).items():
            tables["routes"] += [
                {"class": name, "from": start, "to": to, "chance": p} for to, p in onward.items()
            ]
        tables["classes"].append(row | {KNOWN_AS: name})
    return tables


def model_of(tables: Tables, heading: Model) -> Model:
    """The model in the tables, with the name, description and time unit of `heading`."""
    stations = [_station(row) for _, row in _filled(tables["stations"])]
    classes: list[Row] = [row | {"service": {}} for _, row in _filled(tables["classes"])]
    by_name = {row.get("name"): row for row in classes}
    for row in classes:
        if "arrival_rate" in row and "population" not in row:
            row.pop("reference", None)  # left from when it was closed
    if len(by_name) == len(classes) and None not in by_name:  # otherwise the names are the fault to report
        _add_stops(tables["stops"], by_name)
        _add_routes(tables["routes"], by_name)
        for row in classes:
            if not row["service"]:
                raise ModelError(
                    f"Class '{row['name']}' visits no station. Give it a row under Service times."
                )
    else:
        names = [row.get("name") for row in classes]
        twice = next((name for name in names if name and names.count(name) > 1), None)
        raise ModelError(f"Two classes are named '{twice}'. Rename one." if twice else "A class has no name.")
    return heading.replace(stations=stations, classes=classes)


def stop_name(row: Row) -> str:
    station, stage = row.get("station") or "", row.get("stage")
    return f"{station}@{stage}" if station and not is_blank(stage) else station


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _filled(rows: list[Row]) -> list[tuple[int, Row]]:
    """The rows that aren't empty, with their numbers and without their empty cells."""
    given = ({key: v for key, v in row.items() if key != KNOWN_AS and not is_blank(v)} for row in rows)
    return [(number, row) for number, row in enumerate(given, 1) if row]


def _station(row: Row) -> Row:
    try:
        return {key: cells.read(key, value) if key in cells.EXAMPLES else value for key, value in row.items()}
    except ModelError as error:
        raise ModelError(f"Station '{row.get('name', '')}': {error}.") from None


def _add_stops(rows: list[Row], classes: dict[Any, Row]) -> None:
    for number, row in _filled(rows):
        where = f"Service times, row {number}"
        owner = _owner(row, classes, where, {"station": "the station", "service": "the time per visit"})
        if (stop := stop_name(row)) in owner["service"]:
            raise ModelError(f"{where}: '{row['class']}' already has a time at '{stop}'. Remove one row.")
        for field in PER_STOP:
            if field in row:
                owner.setdefault(field, {})[stop] = row[field]


def _add_routes(rows: list[Row], classes: dict[Any, Row]) -> None:
    for number, row in _filled(rows):
        where = f"Routing, row {number}"
        owner = _owner(row, classes, where, {"from": "From", "to": "To", "chance": "the probability"})
        onward = owner.setdefault("routing", {}).setdefault(row["from"], {})
        if row["to"] in onward:
            raise ModelError(f"{where}: the route from '{row['from']}' to '{row['to']}' is given twice.")
        onward[row["to"]] = row["chance"]


def _owner(row: Row, classes: dict[Any, Row], where: str, needed: dict[str, str]) -> Row:
    for column, words in ({"class": "the class"} | needed).items():
        if column not in row:
            raise ModelError(f"{where}: fill in {words}.")
    if row["class"] not in classes:
        raise ModelError(f"{where}: there is no class '{row['class']}'. {suggest(row['class'], classes)}")
    return classes[row["class"]]
