"""Other people's files, from the folder that QNET_JMT_FILES names, against the results stored in them."""

import os
from pathlib import Path
from xml.etree import ElementTree

import pytest

import qnet_core as qn

FOLDER = os.environ.get("QNET_JMT_FILES")
FILES = (
    sorted(path for path in Path(FOLDER).iterdir() if path.suffix in (".jmva", ".jsimg")) if FOLDER else []
)
REFUSED = {
    "jmt-mixed-ld": "'Station2', the classes' times change with the load in different proportions",
    "refuse-petri-net": "'Place 1' is part of a Petri net",
    "unfinished-no-classes": "no classes",
}
# Edited after they were solved. The last stores 0.41 jobs at an M/M/1 of load 0.5, which fits an even split.
STALE = ("lqns-closed-2class-6station", "open-tandem-source", "open-3class-sparse-ps")
COLUMNS = {
    "Queue length": "queue_length",
    "Queue Length": "queue_length",
    "Number of Customers": "queue_length",
    "Throughput": "throughput",
    "Residence time": "residence_time",
    "Utilization": "utilization",
}

pytestmark = pytest.mark.skipif(not FOLDER, reason="QNET_JMT_FILES names no folder")


def solved(suffix, mark):
    chosen = (path for path in FILES if path.suffix == suffix and path.stem not in (*REFUSED, *STALE))
    return pytest.mark.parametrize(
        "path", [path for path in chosen if mark in path.read_bytes()], ids=lambda p: p.stem
    )


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_file_loads_or_is_refused_for_its_reason(path):
    if path.stem in REFUSED:
        with pytest.raises(qn.ModelError, match=REFUSED[path.stem]):
            qn.read(path)
        return
    document = qn.read(path)
    assert bool(document.sweep) == (b"<whatIf" in path.read_bytes())
    if path.stem == "open-saturation":
        with pytest.raises(qn.UnstableError):
            qn.solve(document.model)
    else:
        assert qn.solve(document.model).classes.throughput.all()


@solved(".jmva", b"meanValue")
def test_stored_analytic_results(path):
    document, stored = qn.read(path), ElementTree.parse(path).findall("solutions")
    if document.sweep:
        swept, (values,) = qn.sweep(document.model, document.sweep, "exact"), document.sweep.values()
        tables = [swept.detail.loc[value] for value in values]
    else:
        tables = [qn.solve(document.model, "exact").detail]
    for table, point in zip(tables, stored, strict=True):
        expected = {
            (station.get("station"), each.get("customerclass"), COLUMNS[m.get("measureType")]): float(
                m.get("meanValue")
            )
            for station in point.iter("stationresults")
            for each in station
            for m in each
        }
        assert len(expected) == 4 * len(table)
        ours = {key: table.loc[key[:2], key[2]] for key in expected}
        assert ours == pytest.approx(expected, rel=1e-8, abs=1e-14)


@solved(".jsimg", b"finalValue")
def test_stored_simulation_results(path):
    root, solution = ElementTree.parse(path), qn.solve(qn.read(path).model)
    asked, compared = {each.get("name"): each for each in root.findall("sim/measure")}, 0
    for result in root.findall("results/measure"):
        measure = asked[result.get("name")]
        column, station, cls = (
            COLUMNS.get(measure.get("type")),
            *map(measure.get, ("referenceNode", "referenceUserClass")),
        )
        if column and (solution.exact or column != "queue_length"):
            ours = (
                solution.detail.loc[(station, cls), column] if cls else solution.stations.loc[station, column]
            )
            # Twice the half-width at which JMT stopped.
            assert ours == pytest.approx(
                float(result.get("finalValue")), rel=2 * float(measure.get("precision"))
            )
            compared += 1
    assert compared
