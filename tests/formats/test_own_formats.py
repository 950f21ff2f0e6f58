import json
from pathlib import Path

import pytest

import qnet_core as qn
from qnet_core.formats.files import read_bytes
from qnet_core.formats.yaml_file import from_yaml

SAVED = Path(__file__).parent / "saved"
TEXT = (SAVED / "qnet1.yaml").read_text()
LINK = (SAVED / "qnet1.link").read_text().strip()


def test_a_file_and_a_link_of_version_1_open_whole():
    model = qn.load(SAVED / "qnet1.yaml")
    assert qn.from_link(LINK) == model
    assert model.station("NO").class_accept == {"API": (1, 0)}
    assert model.job_class("Clerks").service["CPU"] == 0.02
    for part in (model.stations, model.classes):
        assert {key for each in part for key in each.to_dict()} == set(type(part[0]).model_fields)


@pytest.mark.parametrize("name", ["m.yaml", "m.YML", "m.json"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_saved_files_come_back_in_any_encoding(tmp_path, name, encoding):
    model, path = from_yaml(TEXT).replace(name="Café: #1"), tmp_path / name
    qn.save(model, path)
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert qn.load(path) == model


def test_names_that_look_like_other_things_stay_text():
    model = from_yaml(
        "stations: [{name: 007}, {name: null}, {name: 2024-01-01}]\n"
        "classes: [{name: 1e3, population: 1, reference: 007, service: {007: 1, null: 1, 2024-01-01: 1}}]"
    )
    assert [each.name for each in (*model.stations, *model.classes)] == ["007", "null", "2024-01-01", "1e3"]


def test_anchors_and_merges():
    model = from_yaml(
        "stations: [{name: X}]\nclasses: [&a {name: A, population: 1, service: {X: 2}}, {<<: *a, name: B}]"
    )
    assert model.job_class("B").service == {"X": 2}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT.replace("population: 40", "population: 4.5"), "Line 13: Class 'Clerks'"),
        (TEXT.replace("Disk: {CPU: 1}", "Disk: {CUP: 1}"), "Line 19: .*'CUP'"),
        (TEXT.replace("priority: 1", "population: 1"), "Line 22: 'population' is given twice"),
        (TEXT.replace("{CPU: 0}", "{CPU: 0"), "from line 15"),
        (TEXT.replace("    max_jobs", "\tmax_jobs"), "not tabs"),
        ("", "empty"),
        ("just words", "a mapping"),
    ],
)
def test_yaml_errors_name_the_line(text, words):
    with pytest.raises(qn.ModelError, match=words):
        from_yaml(text)


def test_a_link_cut_off_anywhere_says_so():
    for length in range(len(LINK)):
        with pytest.raises(qn.ModelError, match="cut off"):
            qn.from_link(LINK[:length])


def test_links_as_people_paste_them():
    assert qn.from_link(f"http://localhost:8501/bounds?x=1&m={LINK}#top") == qn.from_link(
        f"{LINK[:60]}\n{LINK[60:]}"
    )
    with pytest.raises(qn.ModelError, match="later"):
        qn.from_link("2" + LINK[1:])


def test_missing_and_unknown_files(tmp_path):
    with pytest.raises(qn.ModelError, match="No such file"):
        qn.load(tmp_path / "none.yaml")
    with pytest.raises(qn.ModelError, match="must end in"):
        qn.save(from_yaml(TEXT), tmp_path / "model.doc")


def test_keywords_and_numbers_as_people_type_them():
    typed = (
        "Time unit: Minutes\nSTATIONS: [{Name: 007, ' Servers': '2', Discipline: ' PS'}]\nClasses:\n"
        "- {name: A, Arrival-Rate: 2/s, service: {007: 12 ms},"
        " routing: {Source: {007: 1}, 007: {007: 25%, SINK: 75 %}}}\n"
        "- name: B\n  population: 1,200\n  service:\n    007: 0,5\n"
    )
    clean = (
        "time_unit: min\nstations: [{name: 007, servers: 2, discipline: ps}]\nclasses:\n"
        "- {name: A, arrival_rate: 120, service: {007: 0.0002},"
        " routing: {source: {007: 1}, 007: {007: 0.25, sink: 0.75}}}\n"
        "- {name: B, population: 1200, service: {007: 0.5}}"
    )
    assert from_yaml(typed) == from_yaml(clean)
    text = '{"Stations": [{"name": "X"}], "classes": [{"name": "A", "arrivalRate": "1", "service": {"X": "9ms"}}]}'
    assert read_bytes(text.encode("utf-16"), "m.JSON").model.classes[0].service == {"X": 0.009}
    for old, new, words in [
        ("0,5", "1,500", "Line 8: '1,500' could be 1.5 or 1500"),
        ("12 ms", "0,012", "Line 4: '012' has no value"),
        ("12 ms", "12/s", "Line 4: .*must be a number"),
        ("name: B", "name: B\n  Population: 3", "'population' is given twice"),
    ]:
        with pytest.raises(qn.ModelError, match=words):
            from_yaml(typed.replace(old, new))


@pytest.mark.parametrize("place", [0, 999, 1000, 2499])
def test_a_fault_deep_in_a_long_list_is_named_in_its_place(place):
    chances = [1] * place + [2] * (2500 - place)
    text = json.dumps({"stations": [{"name": "X", "class_accept": {"A": [1], "B": chances}}], "classes": []})
    with pytest.raises(qn.ModelError, match=f"'B' → entry {place + 1} is a probability"):
        read_bytes(text.encode(), "m.json")


def test_text_copied_from_a_page():
    assert from_yaml(f"```yaml\n{TEXT}```\n") == from_yaml(TEXT)
    with pytest.raises(qn.ModelError, match="no-break space"):
        from_yaml(TEXT.replace("population: ", "population:\xa0"))
    with pytest.raises(qn.ModelError, match="Remove the comma"):
        read_bytes(b'{"stations": [],\n}', "m.json")
