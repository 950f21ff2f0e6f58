"""Oversized and deeply nested input, read in a process whose memory is capped."""

import io
import json
import re
import struct
import subprocess
import sys
import zipfile

import pytest

from qnet_core.formats import link
from qnet_core.formats.demand_template import template
from tests.formats.jmt_files import by_load, one_queue

SPARE_MEMORY = 400_000_000  # beyond what the imports take
CHILD = f"""
import json, pathlib, resource, sys
import openpyxl, qnet_core as qn

taken = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (taken + {SPARE_MEMORY},) * 2)
said = dict()
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        qn.from_link(path.read_text()) if path.suffix == ".link" else qn.read(path)
    except qn.ModelError as error:
        said[path.name] = f"{{error}} {{error.__cause__!r}}"
    except Exception as error:
        said[path.name] = type(error).__name__
print(json.dumps(said))
"""
SHEET = "xl/worksheets/sheet1.xml"
ENTITIES = '<!DOCTYPE model [<!ENTITY e0 "ha">{}]><model>&e9;</model>'.format(
    "".join(f'<!ENTITY e{k} "{f"&e{k - 1};" * 10}">' for k in range(1, 10))
)


def workbook(chunks, part=SHEET):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(template(".xlsx"))) as good,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for name in set(good.namelist()) - {part}:
            book.writestr(name, good.read(name))
        with book.open(part, "w") as file:
            for chunk in chunks:
                file.write(chunk.encode())
    return stream.getvalue()


def sheet(rows):
    namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    return workbook([f'<worksheet xmlns="{namespace}"><sheetData>{rows}</sheetData></worksheet>'])


def understated(data):
    """The archive with its last part's size given as 1,000 bytes."""
    place = data.rindex(b"PK\x01\x02") + 24
    return data[:place] + struct.pack("<I", 1000) + data[place + 4 :]


def cases():
    bomb = workbook([" " * 1_000_000] * 500)
    aliases = "a0: &a0 [x, x]\n" + "".join(f"a{k}: &a{k} [{f'*a{k - 1}, ' * 9}]\n" for k in range(1, 12))
    faults = {"stations": [{"name": "A", "rates": [0] * 99_000}] * 9, "classes": []}
    return {
        **{
            f"huge.{kind}": (b" " * 10_000_001, "limit of 10 MB")
            for kind in ("yaml", "json", "jmva", "csv", "xlsx")
        },
        "deep.yaml": ("[" * 100_000, "nested more than 20"),
        "indented.yaml": ("- " * 100_000, "nested more than 20"),
        "circular.yaml": ("a: &a [*a]", "nested more than 20"),
        "aliases.yaml": (aliases, "aliases written out"),
        "long-aliases.yaml": (f"a: &a {'x' * 20_000}\nb: [{'*a, ' * 2000}]", "aliases written out"),
        "wide.yaml": (f"[{'1,' * 4_000_000}]", "Too many values"),
        "deep.json": ("[" * 500_000, "nested more than 20"),
        "wide.json": (f"[{'{},' * 3_000_000}1]", "Too many values"),
        "stations.json": (json.dumps({"stations": [{"name": "A"}] * 5001}), "Too many stations"),
        "faults.json": (json.dumps(faults), "entry 1 must be above 0"),
        "deep.jmva": ("<a>" * 1_000_000, "nested more than 40"),
        "wide.jsimg": (f"<a>{'<b/>' * 2_000_000}</a>", "Too many XML elements"),
        "entities.jmva": (ENTITIES, "DOCTYPE"),
        "outside.jsimg": ('<!DOCTYPE sim [<!ENTITY e SYSTEM "deep.yaml">]><sim>&e;</sim>', "DOCTYPE"),
        "formula.jsimg": (one_queue(by_load({1: "1/n", 10**12: "1"})).encode(), "Too many steps"),
        "wide.csv": ("a," * 4_000_000, "Too many cells"),
        "ragged.csv": ("a," * 5000 + "\nb,1" * 5000, "Too many cells"),
        "bomb.xlsx": (bomb, "bytes in the unpacked workbook"),
        "understated.xlsx": (understated(bomb), "damaged.*BadZipFile"),
        "entities.xlsx": (workbook([ENTITIES]), "DOCTYPE"),
        "deep.xlsx": (workbook(["<a>" * 1_000_000]), "nested more than 40"),
        "far-down.xlsx": (sheet('<row r="2000000000"><c><v>1</v></c></row>'), "Too many cells"),
        "far-right.xlsx": (sheet('<row><c r="XFD1"><v>1</v></c></row>' * 1000), "Too many cells"),
        "styles.xlsx": (workbook([f"<a>{'<xf/>' * 300_000}</a>"], "xl/styles.xml"), "Too many styles"),
        "bomb.link": (link.pack(" " * 50_000_000), "unpacks to more than"),
        "long.link": ("1." + "A" * 3_000_000, "characters in the link"),
        "deep.link": (
            link.pack({"stations": [{"rates": json.loads("[" * 500 + "]" * 500)}]}),
            "nested more than 20",
        ),
        "faults.link": (link.pack(faults), "entry 1 must be above 0"),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's cap on address space")
def test_each_is_refused_clearly_within_the_memory_cap(tmp_path):
    expected = {}
    for name, (content, words) in cases().items():
        expected[name] = words
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    child = subprocess.run(
        [sys.executable, "-c", CHILD, tmp_path], capture_output=True, text=True, timeout=600
    )
    assert child.returncode == 0, child.stderr
    said = json.loads(child.stdout)
    assert {
        name: said.get(name) for name, words in expected.items() if not re.search(words, said.get(name, ""))
    } == {}
