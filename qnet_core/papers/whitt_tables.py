"""Tables I to IV and VI of Whitt 1984."""

import numpy as np

from qnet_core.approximate import fpm
from qnet_core.approximate.bounds import iterates
from qnet_core.approximate.fpm_variants import evenly_fed
from qnet_core.model import Model
from qnet_core.papers.networks import cycle, terminals, throughput
from qnet_core.papers.printed import Table, grid
from qnet_core.solve import solve

_TOOLS = ("CADS", "PANACEA", "PANACEA 2.1")
_ITERATES = ("First upper bound", "First lower bound")


def table_1() -> Table:
    printed = {
        "10": "0.0417 0.0414 0.0415 0.0417 0.0415 0.0415 0.0415 0.0415",
        "50": "0.207 0.207 0.2073 0.2083 0.2072 0.2072 0.2074 0.2072",
        "100": "failed 0.413 0.4138 0.4167 0.4137 0.4137 0.4150 0.4143",
        "200": "failed 0.819 0.8204 0.8333 0.8123 0.8150 0.8298 0.8269",
    }
    ours, x = [], 1 / 240
    for jobs in map(int, printed):
        model = terminals((jobs, 240, 1), name="Whitt's Table I")
        series = np.cumsum([jobs * x, -jobs * x**2, -jobs * (jobs - 1) * x**3])  # eq. 39
        quick = *_first_iterates(model), throughput(model, "fpm")
        ours.append((None, None, throughput(model), *quick, *series[1:]))
    about = "Throughput of a processor with a think time of 240. Beside PANACEA 2.1 is our exact value."
    entries = grid((*_TOOLS, *_ITERATES, "FPM", "Two terms", "Three terms"), printed, ours)
    misprints = {
        ("200", "PANACEA 2.1"): "0.8204 is PANACEA's upper bound, and not the exact value.",
        ("200", "First lower bound"): "Equation 31 gives (200 − 5) / 240.",
    }
    return Table("Whitt 1984, Table I", about, "Jobs", entries, model).noting(misprints, misprint=True)


def table_2() -> Table:
    printed = {
        "0.10": "0.11 10.00 0.000 0.10 9.00",
        "0.20": "0.25 5.00 0.007 0.20 4.04",
        "0.30": "0.43 3.33 0.041 0.31 2.47",
        "0.40": "0.67 2.50 0.107 0.45 1.77",
        "0.50": "1.00 2.00 0.203 0.63 1.41",
        "0.60": "1.50 1.67 0.324 0.89 1.21",
        "0.70": "2.33 1.43 0.467 1.31 1.10",
        "0.80": "4.00 1.25 0.629 2.16 1.04",
        "0.90": "9.00 1.11 0.807 4.66 1.01",
        "0.95": "19.00 1.05 0.902 9.69 1.002",
        "0.98": "49.90 1.02 0.960 24.50 1.000",
    }
    ours, loads = [], np.array([float(row) for row in printed])
    for load, waits in zip(loads.tolist(), evenly_fed(loads).tolist(), strict=True):
        jobs = {"name": "Jobs", "arrival_rate": load, "service": {"Queue": 1}}
        model = Model.from_dict({"name": "M/M/1", "stations": [{"name": "Queue"}], "classes": [jobs]})
        queue = solve(model).queue_length("Queue")
        even = waits, load / (1 - waits), (1 - load + waits) / load  # eq. 5
        ours.append((queue.mean(), queue.var() / queue.mean() ** 2, *even))
    columns = ("M/M/1 mean", "M/M/1 c²", "D/M/1 chance of waiting", "D/M/1 mean", "D/M/1 c²")
    about = "The number of jobs at one server, with random arrivals (M/M/1) and evenly spaced ones (D/M/1)."
    misprints = {("0.98", "M/M/1 mean"): "0.98 / 0.02 is 49."} | dict.fromkeys(
        ((row, "D/M/1 mean") for row in ("0.80", "0.95", "0.98")),
        "The paper takes ρ / (1 − σ) from the rounded chance of waiting σ.",
    )
    table = Table("Whitt 1984, Table II", about, "Load", grid(columns, printed, ours), model)
    return table.noting(misprints, misprint=True)


def table_3() -> Table:
    printed = {
        "2, 2": "0.67 0.50 0.17 1.00",
        "2, 5": "0.83 0.71 0.12 0.70",
        "2, 20": "0.95 0.91 0.04 0.55",
        "5, 2": "0.33 0.29 0.04 0.70",
        "5, 5": "0.56 0.50 0.06 0.40",
        "5, 20": "0.83 0.80 0.03 0.25",
        "20, 2": "0.10 0.09 0.01 0.55",
        "20, 5": "0.21 0.20 0.01 0.25",
        "20, 20": "0.51 0.50 0.01 0.10",
    }
    ours = []
    for row in printed:
        queues, jobs = map(int, row.split(","))
        model = cycle([1] * queues, jobs, "Whitt's Table III")
        closed, opened = throughput(model), throughput(model, "fpm")
        ours.append((closed, opened, closed - opened, fpm.population_variability(model)))
    entries = grid(("Closed", "Open (FPM)", "Difference", "Population's c²"), printed, ours)
    about = "Throughput of equal queues in a cycle, as a closed network and as an open one."
    rounded = "The paper takes its differences from the rounded throughputs."
    table = Table("Whitt 1984, Table III", about, "Queues, jobs", entries, model)
    return table.noting({(row, "Difference"): rounded for row in ("5, 2", "20, 2")})


def table_4() -> Table:
    printed = {
        "10/10": "0.118 0.119 0.121 0.122 0.121",
        "50/50": "0.593 0.60 0.599 0.611 0.598",
        "100/50": "failed 0.69 0.706 0.722 0.704",
        "200/10": "failed 0.54 0.540 0.544 0.540",
    }
    ours = []
    for row in printed:
        one, two = map(int, row.split("/"))
        model = terminals((one, 450, 1), (two, 150, 1.5), name="Whitt's Table IV")
        ours.append(
            (None, None, solve(model, "exact").stations["utilization"]["CPU"], *_first_iterates(model))
        )
    about = "Utilization of a processor that two classes share. Beside PANACEA 2.1 is our exact value."
    table = Table("Whitt 1984, Table IV", about, "Jobs", grid((*_TOOLS, *_ITERATES), printed, ours), model)
    return table.noting({("100/50", "First lower bound"): "Equations 41 and 42 give 0.7024."}, misprint=True)


def table_6() -> Table:
    printed = {
        "(a) Throughput": "0.500 0.494 0.547",
        "(a) Mean queue": "0.86 0.98 1.21",
        "(b) Throughput": "0.750 0.705 0.927",
        "(b) Mean queue": "1.91 2.39 12.70",
    }
    ours = []
    for rate in (0.0547, 0.0927):
        model = terminals((10, 1 / rate, 1), name="Whitt's Table VI")
        rows = [solve(model, method).stations for method in ("exact", "fpm")]
        upper = _first_iterates(model)[0]
        ours.append([*(row["throughput"]["CPU"] for row in rows), upper])
        ours.append([*(row["queue_length"]["CPU"] for row in rows), upper / (1 - upper)])
    about = "One server and 10 sources, each of which calls at the rate (a) 0.0547 or (b) 0.0927 when idle."
    return Table(
        "Whitt 1984, Table VI", about, "", grid(("Exact", "FPM", _ITERATES[0]), printed, ours), model
    )


def _first_iterates(model: Model) -> tuple[float, float]:
    """The processor's utilization at the first upper and lower iterates (eq. 30, 31)."""
    work = [each.service["CPU"] for each in model.classes]
    upper, lower = work @ iterates(model, 1)[["upper", "lower"]].to_numpy()
    return float(upper), float(lower)
