import pytest

import qnet_core as qn
from qnet_core.formats.files import read_bytes, write_bytes
from tests.formats.jmt_files import jmva, opened, terminals
from tests.support import models

TWO = '<closedclass name="A" population="2" priority="1"/><closedclass name="B" population="2" priority="5"/>'


def read(text):
    return opened(text, "jmva")


def test_the_machine_repair_model():
    document = read(terminals())
    # The weights of 0, 1 and 2 jobs at the CPU are 8, 4 and 1.
    result = qn.solve(document.model).classes.loc["A"]
    assert (result.throughput, result.response_time) == pytest.approx((5 / 13, 6 / 5))
    assert (document.notes, document.sweep) == ((), None)


def test_throughput_counts_jobs_as_the_visits_do_whatever_the_reference():
    solution = qn.solve(read(terminals().replace('refStation="Users"', 'refStation="CPU"')).model)
    assert solution.classes.throughput["A"] == pytest.approx(5 / 13)
    assert solution.stations.throughput["CPU"] == pytest.approx(10 / 13)


@pytest.mark.parametrize(
    ("cpu", "time"),
    [
        ('ldstation name="CPU"', "0.5;0.25;0.0"),
        ('ldstation name="CPU" servers="2"', "0.5"),
        ('ldstation name="CPU" servers="2"', "0.5;0.25"),
        ('listation name="CPU" servers="2"', "0.5"),
    ],
)
def test_two_servers_in_every_dialect(cpu, time):
    assert qn.solve(read(terminals(cpu=cpu, time=time)).model).classes.response_time["A"] == pytest.approx(1)


def test_the_highest_priority_is_served_first():
    cells = {"A": (1, 1), "B": (1, 1)}
    model = read(jmva(TWO, [('prsstation name="X"', cells), ('holstation name="source"', cells)])).model
    assert [each.priority for each in model.classes] == [2, 1]
    assert [(each.name, each.discipline) for each in model.stations] == [
        ("X", "priority"),
        ("source 2", "hol"),
    ]


@pytest.mark.parametrize(
    ("attributes", "sweep"),
    [
        ('type="Customer Numbers" className="A" values="1.0;2.9999999"', {qn.Population("A"): [1, 3]}),
        ('type="Number of Customers" values="1;1.5"', {qn.PopulationScale(): [1, 1.5]}),
        (
            'type="Service Demands" className="A" stationName="CPU" values="1;3"',
            {qn.ServiceTime("CPU", "A"): [0.5, 1.5]},
        ),
        ('type="Service Demands" stationName="CPU" values="1;4"', {qn.Speed("CPU"): [1, 0.25]}),
        ('type="Number of Servers" stationName="CPU" values="1;2"', {qn.Servers("CPU"): [1, 2]}),
        ('type="Arrival Rates" className="A" values="1;2"', None),
        ('type="Population Mix" className="A" values="0.5"', None),
        ('type="Colour" values="1"', None),
    ],
)
def test_what_ifs(attributes, sweep):
    document = read(terminals(f"<whatIf {attributes}/>"))
    assert document.sweep == sweep
    assert bool(sweep) != any("left out" in note for note in document.notes)


def test_variables_take_their_what_ifs_first_values():
    rest = (
        '<whatIf type="Service Demands" className="A" stationName="CPU" values="1"/>'
        '<whatIf type="Customer Numbers" className="A" values="2;4"/>'
    )
    document = read(terminals(rest, population="$n", time="$s"))
    assert (document.model, document.sweep) == (read(terminals()).model, {qn.Population("A"): [2, 4]})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (terminals(cpu='forkstation name="CPU"'), "<forkstation>"),
        (terminals("<regions/>"), "<regions>"),
        (terminals().replace("population=", 'thinktime="3" population='), "'thinktime'"),
        (terminals(population="$n"), r"variable \$n"),
        (terminals(time="NaN"), "time of 'A' at 'CPU' must be a number"),
        (terminals(cpu='ldstation name="CPU"', time="1;0"), "time 0 with 2 jobs"),
        (
            jmva(TWO, [('ldstation name="X"', {"A": ("1;2", 1), "B": ("1;3", 1)})]),
            "'X'.*different proportions",
        ),
        (jmva(TWO, [('listation name="X"', {"C": (1, 1)})]), "no such class"),
        (terminals()[:-3], "Line 5: this isn't valid XML"),
    ],
)
def test_refusals_name_the_cause(text, words):
    with pytest.raises(qn.ModelError, match=words):
        read(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_again_in_another_encoding(encoding):
    text = terminals().replace("Users", "Café")
    assert read_bytes(f"\r\n{text}".encode(encoding), "M.JMVA").model == read(text).model


def test_an_export_keeps_names_and_the_unit_and_says_what_it_leaves_out(tmp_path):
    name = '<b>&"]]>=SUM(A1)'
    model = models.model(
        [{"name": name, "discipline": "ps"}], {"name": name, "population": 2, "service": {name: 3}}
    ).replace(name=name, description="One\ntwo", time_unit="ms")
    with pytest.warns(UserWarning, match="no place for disciplines"):
        qn.save(model, tmp_path / "m.jmva")
    assert qn.load(tmp_path / "m.jmva") == model.with_station(name, discipline=None)


@pytest.mark.parametrize("field", [{"capacity": 3}, {"scv": 4}, {"adaptive": 0.5}])
def test_an_export_that_would_change_the_results_is_refused(field):
    with pytest.raises(qn.NotApplicableError, match=f"'{next(iter(field))}'"):
        write_bytes(models.single_queue(0.5, **field), "m.jmva")
