"""Reading and checking a model of 5 classes on 400 stations, against the same on 40: median CPU times."""

import qnet_core as qn
from benchmarks.measure import Row, cpu_seconds, shown
from qnet_core.formats import xlsx
from qnet_core.formats.files import read_bytes, write_bytes
from tests.formats import jmt_files

USUAL, CLASSES = 40, [f"Class {r}" for r in range(5)]
LIMIT = 15  # ten times the work, with room for noise; quadratic growth would give 100


def run():
    for title, (write, read) in FORMATS.items():
        small, large = (_seconds(read, write(size)) for size in (USUAL, 10 * USUAL))
        measured = f"{large / small:.1f}× ({shown(small)} to {shown(large)})"
        yield Row(title, measured, f"at most {LIMIT}×", large / small <= LIMIT)


def _seconds(read, data):
    return cpu_seconds(read, lambda: data, budget=2)


def _times(size):
    return {f"S{i}": {name: (1 + i + r) / 1000 for r, name in enumerate(CLASSES)} for i in range(size)}


def _ring(size):
    times = _times(size)
    routing = {f"S{i}": {f"S{(i + 1) % size}": 1} for i in range(size)}
    classes = [
        {
            "name": name,
            "population": 3,
            "service": {s: row[name] for s, row in times.items()},
            "routing": routing,
        }
        for name in CLASSES
    ]
    return qn.Model.from_dict({"stations": [{"name": name} for name in times], "classes": classes})


def _jsim(size):
    nodes = [
        jmt_files.queue(station, {name: jmt_files.exponential(1 / time) for name, time in row.items()})
        for station, row in _times(size).items()
    ]
    way = ">".join(f"S{i % size}" for i in range(size + 1))
    return jmt_files.jsim(dict.fromkeys(CLASSES, (3, "S0", 0)), nodes, [way]).encode()


def _rows(size):
    demands = [[station, *row.values()] for station, row in _times(size).items()]
    return [["station", *CLASSES], *demands, ["population", *[3] * len(CLASSES)]]


def _file(name, write=None):
    return write or (lambda size: write_bytes(_ring(size), name)), lambda data: read_bytes(data, name)


FORMATS = {
    "YAML": _file("m.yaml"),
    "JSON": _file("m.json"),
    "Link": (lambda size: qn.to_link(_ring(size)), qn.from_link),
    "JMVA": _file("m.jmva"),
    "JSIM": _file("m.jsimg", _jsim),
    "CSV": _file("m.csv", lambda size: "\n".join(",".join(map(str, row)) for row in _rows(size)).encode()),
    "xlsx": _file("m.xlsx", lambda size: xlsx.write({"Demands": _rows(size)})),
}
