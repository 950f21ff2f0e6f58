"""Whatever is done to a good file, reading it gives a model or a ModelError."""

import base64
import copy
import io
import json
import random
import re
import zipfile
import zlib
from pathlib import Path
from xml.etree import ElementTree

import pytest

import qnet_core as qn
from qnet_core.formats.demand_template import template
from qnet_core.formats.files import read_bytes, write_bytes
from tests.formats import jmt_files as j

SAVED = Path(__file__).parent / "saved" / "qnet1.yaml"
MODEL = qn.load(SAVED)
WHAT_IF = '<whatIf type="Service Demands" className="A" stationName="CPU" values="1;3"/>'
FIELDS = {"Type": "Arrival rates", "Is single class": "false", "To": 150, "Steps": 3}
DRAWING = '<station name="Café"><position x="1" y="2"/></station><parametric>{}</parametric>'.format(
    "".join(f'<field name="{name}" value="{value}"/>' for name, value in FIELDS.items())
)
SAMPLES = {
    "model.yaml": SAVED.read_bytes(),
    "model.json": write_bytes(MODEL, "model.json"),
    "model.link": json.dumps(MODEL.to_dict()).encode(),
    "what-if.jmva": j.terminals(WHAT_IF, time="$s").encode(),
    "table.jmva": j.terminals(WHAT_IF, cpu='ldstation name="CPU" servers="2"', time="1;0.5").encode(),
    "switch.jsimg": j.switching().encode(),
    "open.jsimg": j.one_queue(
        j.timed("Weibull", alpha=1, r=2), drawing=DRAWING, size=3, routes={"A": {"Out": 1}}
    ).encode(),
    "formula.jsimg": j.one_queue(j.by_load({1: "1/n", 3: "0.3"}), servers=2).encode(),
    "demands.csv": template(".csv"),
    "demands.txt": template(".csv").replace(b",", b"\t").replace(b".", b","),
    "demands.xlsx": template(".xlsx"),
}
EXTREMES = ["1e308", "1e-320", "1e999", "-1e999", "NaN", "Infinity", "-Infinity", "1e-30", "99999999999"]
NUMBERS = ["0", "-1", "0.5", "2", "1,000", "$n", "null", "true", *EXTREMES]
MARKS = [*"\"'<>&,;:{}[]\\@é²\x00\n", "", "*a", "&a", "!!set", "<<", "\\ud800"]
SCRAPS = [*NUMBERS, *MARKS, "sink", "A", "CPU", "9" * 5000]


def mutated_text(data, rng):
    pieces = re.findall(rb"[\w.]+|\s+|.", data, re.S)
    numeric = [k for k, piece in enumerate(pieces) if piece[:1].isdigit()]
    for _ in range(rng.randint(1, 3)):
        k, choice = rng.randrange(len(pieces)), rng.random()
        if choice < 0.5 and numeric:
            pieces[rng.choice(numeric)] = rng.choice(NUMBERS).encode()
        elif choice < 0.75:
            pieces[k] = rng.choice(SCRAPS).encode()
        else:
            pieces[k] = rng.choice([rng.choice(pieces), pieces[k] * 3, rng.randbytes(1)])
    whole = b"".join(pieces)
    return whole[: rng.randrange(len(whole) + 1)] if rng.random() < 0.05 else whole


def mutated_xml(data, rng):
    root = ElementTree.fromstring(data)
    for _ in range(rng.randint(1, 3)):
        elements = list(root.iter())
        element, other, choice = rng.choice(elements), rng.choice(elements), rng.randrange(4)
        if choice == 0 and len(element):
            element.remove(rng.choice(list(element)))
        elif choice == 1:
            element.append(copy.deepcopy(rng.choice([other, *element])))
        elif choice == 2 and element.attrib:
            element.set(rng.choice(list(element.attrib)), rng.choice(["", *NUMBERS, *other.attrib.values()]))
        else:
            element.text = rng.choice(["", other.text, *NUMBERS])
    return ElementTree.tostring(root)


def mutated_json(data, rng):
    value, slots = json.loads(data), []
    pending = [value]
    for holder in pending:
        for key in list(holder) if isinstance(holder, dict) else range(len(holder)):
            slots.append((holder, key))
            pending += [holder[key]] * isinstance(holder[key], dict | list)
    (holder, key), (other, other_key) = rng.choice(slots), rng.choice(slots)
    holder[key] = rng.choice(
        [copy.deepcopy(other[other_key]), None, [], {}, [[]], {"": {}}, rng.choice(SCRAPS)]
    )
    return json.dumps(value).encode()


def mutated_workbook(data, rng):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as book, zipfile.ZipFile(stream, "w") as changed:
        victim = rng.choice([*book.namelist(), *["xl/worksheets/sheet1.xml"] * 10])
        for name in book.namelist():
            change = rng.choice([mutated_text, mutated_xml]) if name == victim else lambda part, _: part
            changed.writestr(zipfile.ZipInfo(name), change(book.read(name), rng))
    return stream.getvalue()


BY_STRUCTURE = dict.fromkeys(("yaml", "csv", "txt"), mutated_text) | {
    "json": mutated_json,
    "link": mutated_json,
    "jmva": mutated_xml,
    "jsimg": mutated_xml,
    "xlsx": mutated_workbook,
}


def outcome(name, data, rng):
    data = rng.choice([mutated_text, BY_STRUCTURE[name.rpartition(".")[2]]])(data, rng)
    try:
        if not name.endswith("link"):
            return read_bytes(data, name).model
        link = b"1." + base64.urlsafe_b64encode(zlib.compress(data))
        return qn.from_link((mutated_text(link, rng) if rng.random() < 0.2 else link).decode("latin-1"))
    except qn.ModelError as error:
        return error


@pytest.mark.parametrize("name", SAMPLES)
def test_a_mutated_file_gives_a_model_or_a_model_error(name):
    rng = random.Random(name)
    outcomes = [
        outcome(name, SAMPLES[name], rng) for _ in range(100 if name.endswith(("yaml", "xlsx")) else 300)
    ]
    # Both kinds come up, so the mutations get past the parser.
    assert {isinstance(each, qn.Model) for each in outcomes} == {True, False}
    assert all(0 < len(str(each)) < 1500 for each in outcomes if isinstance(each, qn.ModelError))
