"""Routing to the emptier disk (Akyildiz and von Brand 1989)."""

import pandas as pd

import qnet_core as qn
from qnet_core.planning.blocking import with_fixed_routing
from qnet_core.plots import lessons, units
from qnet_ui import compute
from qnet_ui.lessons.lesson import Lesson, Shown, Slider, along, model_of

_DISKS = ("Disk 1", "Disk 2", "Disk 3", "Disk 4")
_CPU, _DISK, _MOST = 0.02, 0.08, 16


def run(jobs: int, places: int) -> Shown:
    steered = model_of(
        "Routing to the emptier disk",
        [{"name": "CPU"}, *({"name": name, "capacity": places} for name in _DISKS)],
        {
            "name": "Jobs",
            "population": jobs,
            "service": {"CPU": _CPU} | dict.fromkeys(_DISKS, _DISK),
            "routing": {"CPU": dict.fromkeys(_DISKS, places)} | {name: {"CPU": 1} for name in _DISKS},
            "routing_slope": -1,
        },
    )
    fixed = with_fixed_routing(steered)
    data = pd.DataFrame(
        {
            name: along(model, qn.Population("Jobs"), range(1, _MOST + 1), "throughput")["Jobs"]
            for name, model in (("By free places", steered), ("At random", fixed))
        }
    ).rename_axis("Jobs")
    smart, blind = data.loc[jobs].to_numpy(dtype=float)
    wasted = compute.solve(fixed).stations["repeated_utilization"]["CPU"]
    gain = smart / blind - 1
    takeaway = (
        f"Looking first gets {units.percent(gain)} more done with the same hardware. At random, jobs queue at "
        f"one disk while another idles, and the CPU spends {units.percent(wasted)} of its time on refused jobs."
        if gain > 1e-9
        else "A lone job finds every disk empty, so there is nothing to gain by looking first."
    )
    return Shown(compute.solve(steered), lessons.curves(data, "Throughput (jobs/s)", at=jobs), data, takeaway)


LESSON = Lesson(
    "Routing to the emptier disk",
    "What is it worth to look before choosing a disk?",
    "A CPU sends jobs to any of four disks with few places. A job that meets a full disk must try again.",
    (Slider("jobs", "Jobs", 1, _MOST, 6), Slider("places", "Places at each disk, d", 1, 6, 2)),
    r"p_j = \frac{d - n_j}{\sum_i (d - n_i)}",
    "A job goes to disk j, which holds nⱼ jobs, in proportion to its free places.",
    "blocking",
    run,
)
