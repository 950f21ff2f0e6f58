"""The library against the papers' printed values, to one unit in the last printed digit."""

from functools import cache

import pytest
from pytest import approx

import qnet_core as qn
from qnet_core.papers import catalogue
from qnet_core.papers.networks import waiting_room
from qnet_core.papers.printed import Entry

table = cache(catalogue.recompute)

# The right values. tests/papers/test_errata.py derives those that no formula here shows.
MISPRINTS = {
    ("whitt-1", "200", "PANACEA 2.1"): "0.81645",
    ("whitt-1", "200", "First lower bound"): "0.8125",
    ("whitt-2", "0.98", "M/M/1 mean"): "49.00",
    ("whitt-2", "0.80", "D/M/1 mean"): "2.154",
    ("whitt-2", "0.95", "D/M/1 mean"): "9.664",
    ("whitt-2", "0.98", "D/M/1 mean"): "24.666",
    ("whitt-4", "100/50", "First lower bound"): "0.7024",
    ("whitt-example-2", "Error of FPM (%)", "Value"): "17",
    ("whitt-section-12.1", "With 11 jobs, as stated", "Mean queue"): "2.22",
    ("whitt-section-12.1", "With 11 jobs, as stated", "Lower bound on throughput"): "0.4967",
    ("zahorjan-wong", "A", "Queue at C3"): "0.456",
    ("zahorjan-wong", "A", "Demand at C3"): "6",
    ("casale", "Delay: variance", "Value"): "0.485",
}
# Where the paper's own steps aren't ours: how far apart the two may be.
APART = {
    ("whitt-5b", "1.00", "FPM throughput"): 0.0025,  # 0.002, and the printed value's rounding
    **{("whitt-5b", rate, "FPM queue"): 0.2 for rate in ("1.00", "1.40", "2.00")},
}
# Casale's queue bounds, from the balanced-job bounds with a delay: demands of 5, 1, 1, 1 and 5, and a delay of 3.
BUSY = 15 / (16 + 2 * 5 / (1 + 3 / 39)), 15 / (16 + 2 * 2.6 / (1 + 3 / 13))
OURS = {
    ("casale", f"Queue: {side} bound on the mean", "Value"): busy / (1 - busy)
    for side, busy in zip(("lower", "upper"), BUSY, strict=True)
}


def unit(printed):
    return 10.0 ** -len(printed.partition(".")[2])


def from_elsewhere(name, entry):
    """Other tools' columns, Table V's exact values for general service, and its tied bottlenecks."""
    return (
        entry.column in ("CADS", "PANACEA")
        or (name in ("whitt-5b", "whitt-5c") and entry.column.startswith("Exact"))
        or (entry.row == "1.00" and entry.column.startswith("Bottleneck"))
    )


@pytest.mark.parametrize("name", catalogue.TABLES)
def test_every_printed_value(name):
    for entry in table(name).entries:
        place = name, entry.row, entry.column
        if from_elsewhere(name, entry):
            assert (entry.ours, entry.verdict) == (None, "as printed"), place
        elif right := MISPRINTS.get(place):
            assert entry.ours == approx(float(right), abs=unit(right) / 2), place
            assert entry.ours != approx(float(entry.printed), abs=unit(entry.printed) / 2), place
            assert entry.verdict == "misprint" and entry.note, place
        elif place in APART or place in OURS:
            expected = (
                approx(OURS[place]) if place in OURS else approx(float(entry.printed), abs=APART[place])
            )
            assert entry.ours == expected and entry.verdict == "differs" and entry.note, place
        else:
            assert entry.ours == approx(float(entry.printed), abs=unit(entry.printed)), place
            assert entry.verdict == "agrees", place


def test_every_exception_names_an_entry():
    places = {(name, each.row, each.column) for name in catalogue.TABLES for each in table(name).entries}
    assert places >= {*MISPRINTS, *APART, *OURS}


def test_a_value_that_strays_is_not_said_to_agree():
    verdicts = [Entry("", "", "0.50", ours).verdict for ours in (0.489, 0.49, 0.51, 0.511, float("nan"))]
    assert verdicts == ["differs", "agrees", "agrees", "differs", "differs"]


@pytest.mark.parametrize(("part", "scv"), [("a", 1), ("b", 0), ("c", 2.25)])
def test_auto_is_near_the_exact_throughputs_of_table_5(part, scv):
    printed = table(f"whitt-5{part}").frame().xs("Exact throughput", level="column")["printed"]
    assert len(printed) == 5
    for rate, exact in printed.items():
        solution = qn.solve(waiting_room(float(rate), scv))
        assert solution.classes["throughput"].iloc[0] == approx(float(exact), abs=0.02)
        assert solution.exact == (scv == 1)
