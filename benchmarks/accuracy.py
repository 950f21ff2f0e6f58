"""Each approximation against the simulator, on 20 seeded models of every family that it covers.

The errors are those of each class's throughput and mean response time: the median, and the largest. An open
class's throughput is given, and so is left out. The simulator runs to ±1%, or for 20 million events.
"""

from contextlib import suppress

import numpy as np

import qnet_core as qn
from benchmarks.measure import Row
from benchmarks.random_networks import random_network
from qnet_core.solve import METHODS

MODELS = 20
_SCVS = [0, 0.25, 0.5, 1, 2, 4]


def _chain(rng, load, scvs):
    """3 to 6 single FCFS servers in a row, with mean times from 0.3 to 1. The last one has 1."""
    names = [f"Q{i}" for i in range(rng.integers(3, 7))]
    service = dict(zip(names, [*rng.uniform(0.3, 1, len(names) - 1).tolist(), 1.0], strict=True))
    stations = [{"name": name, "scv": float(rng.choice(scvs))} for name in names]
    ends = (["source"], ["sink"]) if "arrival_rate" in load else ([], names[:1])
    path = [*ends[0], *names, *ends[1]]
    routing = {stop: {path[k + 1]: 1} for k, stop in enumerate(path[:-1])}
    jobs = {"name": "Jobs", **load, "service": service, "routing": routing}
    return qn.Model.from_dict({"stations": stations, "classes": [jobs]})


def cycle(seed, scvs=(1,)):
    rng = np.random.default_rng(seed)
    return _chain(rng, {"population": int(rng.integers(2, 31))}, scvs)


def line(seed):
    rng = np.random.default_rng(seed)
    return _chain(rng, {"arrival_rate": rng.uniform(0.3, 0.85)}, _SCVS)


def priorities(seed):
    """2 or 3 closed classes of 1 to 8 jobs, which think, and then alternate between a ranked CPU and a disk."""
    rng = np.random.default_rng(seed)
    stations = [
        {"name": "Think", "kind": "delay"},
        {"name": "CPU", "discipline": ["priority", "hol"][seed % 2]},
        {"name": "Disk"},
    ]
    classes = [
        {
            "name": f"C{r}",
            "population": int(rng.integers(1, 9)),
            "priority": r + 1,
            "service": {"Think": rng.uniform(10, 40), "CPU": rng.uniform(0.2, 1), "Disk": 0.4},
            "visits": {"CPU": 4, "Disk": 3},
        }
        for r in range(rng.integers(2, 4))
    ]
    return qn.Model.from_dict({"stations": stations, "classes": classes})


FAMILIES = {
    "product form": random_network,
    "exponential cycle": cycle,
    "general cycle": lambda seed: cycle(seed, _SCVS),
    "open line": line,
    "priorities": priorities,
}


def run():
    approximations, measured = [name for name, each in METHODS.items() if not each.exact], set()
    for family, make in FAMILIES.items():
        runs = [
            qn.simulate(make(seed), seed, precision=0.01, max_events=20_000_000) for seed in range(MODELS)
        ]
        yield Row(f"{family}: the simulator's own half-width", _spread([each.precision for each in runs]))
        for method in approximations:
            if errors := [found for each in runs if (found := _errors(each, method))]:
                measured.add(method)
                throughput, response = (np.concatenate(each) for each in zip(*errors, strict=True))
                shown = f"throughput {_spread(throughput)}; response time {_spread(response)}"
                yield Row(f"{family}: `{method}`, {len(errors)} models", shown)
    missing = sorted(set(approximations) - measured)
    yield Row("Approximations not measured", ", ".join(missing) or "none", "none", not missing)


def _errors(simulated, method):
    with suppress(qn.NotApplicableError, qn.TooLargeError):
        solution = qn.solve(simulated.model, method)
        if not solution.exact:
            error = (solution.classes / simulated.classes - 1).abs()
            return error.throughput[
                [each.name for each in solution.model.closed_classes]
            ], error.response_time
    return None


def _spread(shares):
    return f"{np.median(shares):.1%}, {np.max(shares):.1%}" if len(shares) else "given"
