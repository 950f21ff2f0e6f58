"""Flow equivalence: a subnetwork as one station whose speed depends on its queue."""

import pandas as pd

import qnet_core as qn
from qnet_core.plots import lessons, units
from qnet_ui import compute
from qnet_ui.lessons.lesson import Lesson, Shown, Slider, along, model_of

_MOST, _WORK = 30, 1.0
_FULL, _EQUIVALENT, _NAIVE = "All the disks", "Equivalent station", "One fixed-speed disk"


def _model(users: int, disks: dict[str, float]) -> qn.Model:
    return model_of(
        "Flow equivalence",
        [{"name": "Think", "kind": "delay"}, *({"name": name} for name in disks)],
        {"name": "Users", "population": users, "service": {"Think": 2} | disks},
    )


def run(users: int, disks: int) -> Shown:
    work = {f"Disk {k + 1}": _WORK / disks for k in range(disks)}
    full = _model(_MOST, work)
    merged = compute.cached(qn.aggregate, full, tuple(work), "Disks")
    models = {_FULL: full, _EQUIVALENT: merged, _NAIVE: _model(_MOST, {"Disk": _WORK / disks})}
    data = pd.DataFrame(
        {
            name: along(model, qn.Population("Users"), range(1, _MOST + 1), "throughput")["Users"]
            for name, model in models.items()
        }
    ).rename_axis("Users")
    true, equivalent, naive = data.loc[users].to_numpy(dtype=float)
    takeaway = (
        f"One station can stand in exactly, if its speed grows with its queue: {units.rate(equivalent, 's')}, "
        f"against {units.rate(true, 's')} for all {disks} disks. "
        f"With a fixed speed it is {units.percent(naive / true - 1)} too high."
    )
    figure = lessons.curves(
        data, "Throughput (jobs/s)", at=users, dashes={_EQUIVALENT: "rings", _NAIVE: "dash"}
    )
    return Shown(compute.solve(merged.with_class("Users", population=users)), figure, data, takeaway)


LESSON = Lesson(
    "Flow equivalence",
    "Can one station stand in for many?",
    f"Users think for 2 s. Each job then needs {_WORK:g} s of disk work, spread evenly over the disks.",
    (Slider("users", "Users", 1, _MOST, 10), Slider("disks", "Disks, m", 2, 8, 4)),
    r"\mu(k) = X_{\text{disks}}(k) = \frac{m\,k}{k + m - 1}",
    "With k jobs present, the stand-in works at the throughput that the disks alone have with k jobs.",
    "overview",
    run,
)
