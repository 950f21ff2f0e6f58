import io

import openpyxl
import pytest

import qnet_core as qn
from qnet_core.formats import demand_table
from qnet_core.formats.demand_template import template
from qnet_core.formats.files import read_bytes
from tests.support import models

CLEAN = template(".csv").decode()
MODEL = models.model(
    [models.THINK, {"name": "CPU", "servers": 4}, "Disk"],
    {"name": "Web", "population": 40, "service": {"Think": 5, "CPU": 0.02, "Disk": 0.01}},
    {"name": "Batch", "arrival_rate": 0.5, "service": {"CPU": 0.5, "Disk": 0.2}},
)


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
def test_the_template_is_a_model(extension):
    assert read_bytes(template(extension), f"T{extension.upper()}").model == MODEL


@pytest.mark.parametrize(
    "text",
    [
        "Plan for March\nServer;db01\n\n" + CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        CLEAN.replace("station,servers", " Station , SERVERS ")
        .replace("think time", "Think_Time")
        .replace(",", "\t"),
        CLEAN.replace("0.02", "20 ms").replace(",5,", ",5s,").replace(",,,0.5", ",,,30/min"),
        CLEAN.replace("station", "").replace("40,", "40,0").replace(",,,0.5", ",,0,0.5")
        + "Total,,0.03,0.7\n",
        "servers,Web,Batch,station\n-,ms,[s],\n4,20,0.5,CPU\n1,10,0.2,Disk\n,5 s,,think time\n,40,,population\n"
        ",,0.5,arrival rate",
        "Demands in ms\nResource,Web,Batch,Servers,Notes\nCPU,20,500,4,new\nDisk,10,200\n"
        "Think time (s),5\nPopulation,40\nArrival rate (per hour),,1800",
        "station,servers,Web (ms),Batch [s]\nCPU,4,20,0.5\nDisk,,10,0.2\nthink time,,5000\npopulation,,40\n"
        "arrival rate,,,0.5",
        CLEAN.replace("servers", "Cores")
        .replace("population", "Users")
        .replace("arrival rate", "Requests/s"),
        CLEAN.replace("arrival rate,,,0.5", "Orders per hour,,,1800"),
        CLEAN.replace("arrival rate,,,0.5", "Peak load (req/min),,,30"),
        CLEAN.replace("arrival rate", "TPS").replace("population", "Concurrent users"),
    ],
)
def test_as_people_keep_it(text):
    assert demand_table.read(text).model == MODEL


def test_other_words_are_said_to_be_taken_for_ours_and_a_station_may_be_called_users():
    document = demand_table.read("station,vCPUs,A\nUsers,,2\nI/O,2,0.1\nRequests/s,,0.25")
    assert document.model.classes[0].service == {"Users": 2, "I/O": 0.1}
    assert "'Requests/s' is taken as the arrival rate" in document.notes[0] and "'vCPUs'" in document.notes[1]


def test_what_is_left_out_or_presumed_is_said():
    text = "station,servers,A,Notes\nUsers,inf,5,x\nFront end,,,\nCPU,,12 ms\nTotal,,5\npopulation,,3"
    document = demand_table.read(text)
    assert document.model.station("Users").is_delay
    for words in ("'Front end'", "'Total'", "'Notes'", "as seconds", "'Users' is taken as think time"):
        assert words in " ".join(document.notes)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0.02", "-0.02", "Cell C2: .*negative"),
        ("0.02", "2%", "Cell C2: a time belongs here"),
        ("0.02", "0,02", "Cell E2"),
        ("CPU,4", "CPU,2.5", "Cell B2: .*whole"),
        ("CPU,4", "CPU,0", "Cell B2: .*from 1"),
        ("Disk", "CPU", "Cell A3: Two stations"),
        ("Disk", "", "Cell A3: .*no name"),
        ("40,", "40,3", "Cell D1: .*either a population or an arrival rate"),
        ("population,,", "population,", "Cell B5: .*under 'servers'"),
        (
            "arrival rate,,,0.5",
            "Mean jobs/s,,,0.5\nPeak jobs/s,,,2",
            "Cell A7: .*could each be the arrival rate",
        ),
        ("Web,", "Cores,", "Cell C1: 'servers' and 'Cores' both"),
        (",5,", ",5,2", "Cell D4: .*no think time"),
        ("population,,40,\narrival rate,,,0.5", "", "row 'population' or 'arrival rate'"),
    ],
)
def test_a_mistake_names_its_cell(old, new, words):
    with pytest.raises(qn.ModelError, match=words):
        demand_table.read(CLEAN.replace(old, new))


def sheets(path):
    book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type in "fe"]
    return {sheet.title: list(sheet.values) for sheet in book}


def test_all_results_as_a_workbook_in_which_names_stay_text(tmp_path):
    model = models.model(["=SUM(A1)"], {"name": "#N/A", "arrival_rate": 0.5, "service": {"=SUM(A1)": 1}})
    qn.save(solution := qn.solve(model.replace(name="=1+1")), path := tmp_path / "results.xlsx")
    book = sheets(path)
    about = dict(book["About"])
    assert (about["Model"], about["Method"], about["Accuracy"]) == ("=1+1", solution.method_title, "Exact")
    assert dict(zip(*book["Classes"], strict=True))["response_time (s)"] == pytest.approx(2)
    assert book["By station and class"][1][:2] == ("=SUM(A1)", "#N/A")
    qn.save(qn.solve(models.terminals(5, 4), "fpm"), path)
    assert dict(sheets(path)["About"])["Accuracy"] == "Approximate"
    qn.save(simulation := qn.simulate(model), path)
    assert dict(sheets(path)["About"])["Accuracy"] == "Simulated"
    assert sheets(path)["Classes ±95%"][1][2] == pytest.approx(
        simulation.half_width.classes.response_time["#N/A"]
    )
    qn.save(qn.sweep(model, {qn.ArrivalScale(): [1, 4]}), path)
    assert [row[2] for row in sheets(path)["Classes"][1:]] == [0.5, None]
    with pytest.raises(qn.ModelError, match=r"\.xlsx"):
        qn.save(solution, tmp_path / "results.yaml")


def test_names_in_other_encodings():
    def read(name):
        return read_bytes(CLEAN.encode().replace(b"Disk", name), "t.csv")

    assert read("Cafe\u0301".encode()).model.stations[-1].name == "Café"
    assert read("Größe ".encode() + "é".encode("cp1252")).model.stations[-1].name == "Größe é"
    assert read("Größe".encode("cp1252")).notes == read("磁盘".encode()).notes == ()
    assert "Windows-1252" in read("Диск".encode("cp1251")).notes[0]
