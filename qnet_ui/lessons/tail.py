"""The mean hides the tail."""

import numpy as np
import pandas as pd

from qnet_core.plots import lessons, units
from qnet_ui import compute
from qnet_ui.lessons.lesson import Lesson, Shown, Slider, model_of

_CALL = 4.0  # minutes
_GUESS = "An exponential with the same mean"


def run(load: int, agents: int) -> Shown:
    model = model_of(
        "The mean hides the tail",
        [{"name": "Agents", "servers": agents, "discipline": "fcfs"}],
        {"name": "Calls", "arrival_rate": load * agents / (100 * _CALL), "service": {"Agents": _CALL}},
        time_unit="min",
    )
    solution = compute.solve(model)
    wait = solution.waiting_time("Agents", "Calls")
    mean, p99, times = wait.mean(), wait.isf(0.01), np.linspace(0, wait.isf(0.001), 120)
    data = pd.DataFrame(
        {"The true chance": 100 * wait.sf(times), _GUESS: 100 * np.exp(-times / mean)},
        pd.Index(times, name="Wait, t (min)"),
    )
    figure = lessons.curves(
        data,
        "Callers who wait longer than t",
        dashes={_GUESS: "dash"},
        marks={"Mean": mean, "1 in 100": p99},
        type="log",
        range=[-1, 2.05],
        tickvals=[0.1, 1, 10, 100],
        ticksuffix="%",
    )
    takeaway = (
        f"The mean wait is {units.duration(mean, 'min')}, but 1 caller in 100 waits over "
        f"{units.duration(p99, 'min')}, or {p99 / mean:.0f} times as long. "
        f"The {units.percent(1 - wait.sf(0.0))} who don't wait at all pull the mean down."
    )
    return Shown(solution, figure, data, takeaway)


LESSON = Lesson(
    "The mean hides the tail",
    "The mean wait is short. Is everyone happy?",
    f"Calls come at random to a pool of agents, and take {_CALL:g} minutes on average.",
    (Slider("load", "Utilization (%)", 60, 95, 75), Slider("agents", "Agents, c", 1, 20, 12)),
    r"P(W > t) = C\, e^{-(c\mu - \lambda)\, t}",
    "C is the chance of waiting at all (Erlang's), λ the rate of calls, and μ one agent's rate.",
    "delays",
    run,
)
