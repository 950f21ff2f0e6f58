"""What a notebook shows."""

import pytest

import qnet_core as qn
from tests.support.models import THINK, model

NAME = "<b>Disk & $x$</b>"
MODEL = model(
    [THINK, {"name": NAME, "capacity": 7}],
    {"population": 1, "service": {"Think": 3, NAME: 1}, "routing": {"Think": {NAME: 1}, NAME: {"Think": 1}}},
)


@pytest.mark.parametrize(
    ("thing", "expected"),
    [
        (MODEL, ["<th>capacity</th>", "<td>7</td>", "<th>routing</th>", "times in s"]),
        (qn.solve(MODEL), ["Exact, by", "<td>0.25</td>"]),
        (qn.sweep(MODEL, {qn.Speed(NAME): [1, 2]}), ["Sweep of", "<td>0.2857</td>"]),
    ],
    ids=["model", "solution", "sweep"],
)
def test_it_displays_as_tables_and_names_stay_text(thing, expected):
    shown = thing._repr_html_()
    assert all(each in shown for each in [*expected, "<table", "&lt;b&gt;Disk &amp; $x$"])
    assert NAME not in shown
