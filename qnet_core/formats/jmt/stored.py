"""The results that JMVA saved in a file. They are only ever compared with ours."""

import math
from collections.abc import Mapping
from contextlib import suppress
from xml.etree.ElementTree import Element

from qnet_core.errors import ModelError
from qnet_core.formats.document import StoredResults
from qnet_core.formats.jmt import common

_COLUMNS = {
    "queue length": "queue_length",
    "number of customers": "queue_length",
    "throughput": "throughput",
    "residence time": "residence_time",
    "utilization": "utilization",
}


def results(root: Element, stations: Mapping[str, str]) -> list[StoredResults]:
    """Those of the model, or of each point of its what-if. Damaged ones are no reason to refuse a model."""
    points = [_point(each, stations) for each in root.findall("solutions")]
    return points if any(points) else []


def _point(solutions: Element, stations: Mapping[str, str]) -> StoredResults:
    runs = sorted(solutions.findall("algorithm"), key=lambda each: each.get("name") != "MVA") or [solutions]
    found = {}
    for station in runs[0].findall("stationresults"):
        name = stations.get(station.get("station", ""), "")
        for own in station.findall("classresults"):
            for measure in own.findall("measure"):
                with suppress(ModelError, KeyError):
                    column = _COLUMNS[measure.get("measureType", "").casefold()]
                    if math.isfinite(value := common.number(measure.get("meanValue"), "A result")):
                        found[name, own.get("customerclass", ""), column] = value
    return found
