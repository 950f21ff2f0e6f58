"""The knee of a closed system."""

import numpy as np
import pandas as pd

import qnet_core as qn
from qnet_core.planning import landmarks
from qnet_core.plots import lessons, units
from qnet_ui import compute
from qnet_ui.lessons.lesson import Lesson, Shown, Slider, along, model_of

_CPU, _DISK = 0.25, 0.15
_USERS = np.arange(1, 101)


def run(users: int, think: int) -> Shown:
    model = model_of(
        "The knee",
        [{"name": "Think", "kind": "delay"}, {"name": "CPU"}, {"name": "Disk"}],
        {"name": "Users", "population": users, "service": {"Think": think, "CPU": _CPU, "Disk": _DISK}},
    )
    parameter, solution = qn.Population("Users"), compute.solve(model)
    knee, speeds = (
        landmarks.knee(model, parameter) or 0.0,
        along(model, parameter, _USERS, "throughput")["Users"],
    )
    ideal = np.minimum(_USERS / (think + _CPU + _DISK), 1 / _CPU)
    data = pd.DataFrame({"Throughput": speeds, "The most possible": ideal}).rename_axis("Users")
    figure = lessons.curves(
        data, "Throughput (jobs/s)", at=users, dashes={"The most possible": "dash"}, marks={"Knee": knee}
    )
    speed, time = (float(solution.classes[name]["Users"]) for name in ("throughput", "response_time"))
    moral = (
        "Below the knee, more users get more done."
        if users < knee
        else "Past the knee, more users mostly add waiting."
    )
    takeaway = (
        f"{moral} The knee is at {knee:.0f} users. With {users}, the system does {units.rate(speed, 's')} "
        f"of a possible {units.rate(1 / _CPU, 's')}, and a job takes {units.duration(time, 's')}."
    )
    return Shown(solution, figure, data, takeaway)


LESSON = Lesson(
    "The knee of a closed system",
    "How many users can a system take?",
    f"Each user thinks, and then sends a job that needs {_CPU} s of CPU and {_DISK} s of disk.",
    (Slider("users", "Users", 1, 100, 20), Slider("think", "Think time (s)", 1, 20, 8)),
    r"N^* = \frac{Z + D}{D_{\max}}",
    "The knee N* follows from the think time Z, a job's work D, and its work at the busiest station.",
    "load_curves",
    run,
)
