"""What a JMVA user is told about the results stored in a file."""

import pytest
from streamlit.testing.v1 import AppTest

from tests.formats.jmt_files import opened, terminals
from tests.ui.test_what_if import store


def solutions(**measures):
    cells = "".join(
        f'<measure measureType="{name.replace("_", " ")}" meanValue="{value}"/>'
        for name, value in measures.items()
    )
    return (
        '<solutions><algorithm name="MVA"><stationresults station="CPU">'
        f'<classresults customerclass="A">{cells}</classresults></stationresults></algorithm></solutions>'
    )


def told(text):
    app = AppTest.from_function(store, args=(opened(text, "jmva"),), default_timeout=60).run()
    assert not app.exception
    return " ".join(app.session_state["stored"][1])


def test_agreement_and_the_think_time():
    # The weights of 0, 1 and 2 jobs at the CPU are 8, 4 and 1.
    stored = solutions(Number_of_Customers=6 / 13, Throughput=10 / 13, Residence_time=1.2, Utilization=5 / 13)
    words = told(terminals(stored))
    assert "All 4 results" in words and "leaves out the think time at 'Users'" in words


def test_a_difference_is_named_with_both_values():
    words = told(terminals(solutions(Residence_time=1.5, Utilization=5 / 13, Throughput="NaN", Power=3)))
    assert "Of the 2 results" in words and "up to 20%" in words and "1.5 there and 1.2 here" in words


def test_utilization_is_compared_as_busy_servers():
    # Nobody waits, so each of the two jobs is at the CPU for 1 in every 5.
    words = told(terminals(solutions(Utilization=0.4), cpu='listation name="CPU" servers="2"'))
    assert "agree" in words and "per server" in words


def test_a_reference_with_several_visits_is_explained():
    assert "ours times 2" in told(terminals().replace('refStation="Users"', 'refStation="CPU"'))


@pytest.mark.parametrize(("values", "compared"), [("2;1", True), ("2;1;3", False), ("2;x", False)])
def test_a_what_if_is_compared_only_point_by_point(values, compared):
    what_if = f'<whatIf type="Number of Customers" className="A" values="{values}"/>'
    words = told(terminals(what_if + solutions(Utilization=5 / 13) + solutions(Utilization=0.2)))
    assert ("All 2 results" in words) == ("stored in the file" in words) == compared
