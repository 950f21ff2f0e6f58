"""The worked examples of Zahorjan and Wong 1981 and of Casale 2006."""

from qnet_core.approximate.bounds import bounds
from qnet_core.exact.functional import with_functional_server
from qnet_core.model import Model
from qnet_core.papers.networks import JOBS
from qnet_core.papers.printed import Entry, Table, grid, listed
from qnet_core.solve import solve


def zahorjan_wong() -> Table:
    closed = {"A": (1, 2, 6), "B": (2, 3, 2), "C": (2, 1, 4)}
    opened = {"D": (2, 1 / 8, 1 / 8), "E": (3, 1 / 6, 1 / 12)}
    classes = [
        {"name": name, "population": jobs, "service": {"C1": 10, "C2": second, "C3": third}}
        for name, (jobs, second, third) in closed.items()
    ] + [
        {"name": name, "arrival_rate": rate, "service": {"C2": second, "C3": third}}
        for name, (rate, second, third) in opened.items()
    ]
    stations = [
        {"name": "C1", "kind": "delay"},
        *({"name": name, "discipline": "ps"} for name in ("C2", "C3")),
    ]
    model = Model.from_dict({"name": "Zahorjan and Wong's example", "stations": stations, "classes": classes})
    queues = solve(model, "mva").detail["queue_length"].unstack(0)
    columns = ("Queue at C1", "Queue at C2", "Queue at C3")
    printed = {"A": "0.172 0.372 0.458", "B": "0.416 1.136 0.448", "C": "0.514 0.584 0.903"}
    entries = (
        *grid(columns, printed, queues.loc[list(closed)].to_numpy()),
        *grid(
            columns[1:], {"D": "3.0916 1.404", "E": "6.183 1.404"}, queues.loc[list(opened)].to_numpy()[:, 1:]
        ),
        Entry("A", "Demand at C3", "5", model.job_class("A").service["C3"]),
    )
    about = "Mean queue lengths in a mixed network with three closed classes and two open ones."
    misprints = {
        ("A", "Queue at C3"): "The three printed queues of A add up to 1.002, and A has one job.",
        ("A", "Demand at C3"): "The printed results belong to a demand of 6, which we use.",
    }
    table = Table("Zahorjan and Wong 1981, section 4", about, "Class", entries, model)
    return table.noting(misprints, misprint=True)


def casale() -> Table:
    model = _casale({"Queue": 5, "Subnet 1": 1, "Subnet 2": 1, "Subnet 3": 1})
    copied = _casale({"Queue": 5, "Subnet 1": 1, "Subnet 2": 1, "Subnet 3": 1, "Copy": 5})
    solution, with_copy = solve(model, "convolution"), solve(copied, "mva").stations
    queue, functional = solution.queue_length("Queue"), solve(with_functional_server(model, "Queue", float))
    busy = functional.stations["utilization"]["f"]
    sides = bounds(copied).xs("balanced-job", level="bound")
    low, high = 5 * sides["lower"].iloc[0], 5 * sides["upper"].iloc[0]
    entries = listed(
        # Only one state has all three jobs at the queue, and its weight is 5³.
        ("Normalizing constant G", "418.5", 5**3 / queue.pmf(3)),
        ("Delay: chance of not being empty", "0.43", solution.queue_length("Delay").sf(0)),
        ("Queue: utilization of its functional server", "0.65", busy),
        ("Queue: mean length, by (35)", "1.85", busy / (1 - busy)),
        ("Queue: mean length beside a copy of itself", "1.09", with_copy["queue_length"]["Queue"]),
        ("Queue: variance", "0.95", queue.var()),
        ("Delay: variance", "0.95", solution.queue_length("Delay").var()),
        ("Queue: lower bound on the mean", "1.33", low / (1 - low)),
        ("Queue: upper bound on the mean", "2.84", high / (1 - high)),
    )
    about = "3 jobs on a slow queue, a subnetwork of three equal queues, and a delay."
    note = "The paper gives 0.95 for station 3, the delay. It is the variance at station 1, the queue."
    table = Table("Casale 2006, the illustrating example", about, "", entries, model)
    remarks = {
        (
            "Queue: lower bound on the mean",
            "Value",
        ): "Our balanced-job bound allows for the delay, and is tighter.",
        ("Queue: upper bound on the mean", "Value"): "The paper cuts the utilization's bound to 0.74 first.",
    }
    return table.noting({("Delay: variance", "Value"): note}, misprint=True).noting(remarks)


def _casale(queues: dict[str, float]) -> Model:
    return Model.from_dict(
        {
            "name": "Casale's example",
            "stations": [*({"name": name} for name in queues), {"name": "Delay", "kind": "delay"}],
            "classes": [{"name": JOBS, "population": 3, "service": queues | {"Delay": 3}}],
        }
    )
