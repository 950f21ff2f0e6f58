"""Why open and closed models differ, and when FPM closes the gap (Whitt 1984, section III)."""

import pandas as pd

import qnet_core as qn
from qnet_core.papers.networks import JOBS, cycle
from qnet_core.plots import lessons, units
from qnet_ui import compute
from qnet_ui.lessons.lesson import Lesson, Shown, Slider, along

_MOST = 30


def run(jobs: int, queues: int) -> Shown:
    model = cycle([1] * queues, jobs, "Open against closed")
    data = pd.DataFrame(
        {
            name: along(model, qn.Population(JOBS), range(1, _MOST + 1), "throughput", method)[JOBS]
            for name, method in (("Closed", "exact"), ("Open, with the same mean population (FPM)", "fpm"))
        }
    ).rename_axis("Jobs")
    closed, opened = data.loc[jobs].to_numpy(dtype=float)
    takeaway = (
        f"The open model is {units.percent(1 - opened / closed)} too low. Its population swings, and an empty "
        "network loses work that a crowded one can't make up. More jobs or more queues close the gap."
    )
    return Shown(
        compute.solve(model),
        lessons.curves(data, "Throughput (jobs/s)", at=jobs, range=[0, 1]),
        data,
        takeaway,
    )


LESSON = Lesson(
    "Open against closed",
    "Does it matter whether the population is fixed?",
    "Jobs pass equal queues of 1 s each. Closed, there are always K of them. Open, there are K on average.",
    (Slider("jobs", "Jobs, K", 1, _MOST, 3), Slider("queues", "Queues, n", 2, 20, 2)),
    r"\begin{aligned} X_{\text{closed}} &= K / (K + n - 1) \\ X_{\text{open}} &= K / (K + n) \end{aligned}",
    "X is the throughput (Whitt 1984).",
    "bounds",
    run,
)
