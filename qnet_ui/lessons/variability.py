"""What service variability costs. At a lone server, QNA is the formula of Pollaczek and Khinchine."""

import pandas as pd

import qnet_core as qn
from qnet_core.plots import lessons, units
from qnet_ui import compute
from qnet_ui.lessons.lesson import Lesson, Shown, Slider, along, model_of

_LOADS = range(5, 100, 5)
_GUIDES = {"Exponential, c² = 1": 1.0, "Constant, c² = 0": 0.0}


def _model(scv: float, load: int) -> qn.Model:
    return model_of(
        "What variability costs",
        [{"name": "Server", "discipline": "fcfs", "scv": scv}],
        {"name": "Jobs", "arrival_rate": load / 100, "service": {"Server": 1}},
    )


def run(scv: float, load: int) -> Shown:
    rates = [each / 100 for each in _LOADS]
    waits = {
        name: along(_model(each, load), qn.ArrivalRate("Jobs"), rates, "response_time")["Jobs"].to_numpy() - 1
        for name, each in ({f"This server, c² = {scv:g}": scv} | _GUIDES).items()
    }
    data = pd.DataFrame(waits, pd.Index(_LOADS, name="Utilization (%)"))
    own, _, steady = data.loc[load].to_numpy(dtype=float)
    versus = f", against {units.duration(steady, 's')} if every job took the same time" if scv else ""
    takeaway = (
        f"Waiting grows in step with 1 + c², as short jobs get stuck behind long ones. The mean wait is "
        f"{units.duration(own, 's')}{versus}. The server is no busier either way."
    )
    dashes = dict(zip(_GUIDES, ("dash", "dot"), strict=True))
    figure = lessons.curves(data, "Mean wait (s)", at=load, dashes=dashes, range=[0, max(15, 1.1 * own)])
    return Shown(compute.solve(_model(scv, load)), figure, data, takeaway)


LESSON = Lesson(
    "What variability costs",
    "Same mean service time, same wait?",
    "Jobs come at random to one server, which takes them in turn, in S = 1 s on average.",
    (
        Slider("scv", "Variability of service, c²", 0.0, 8.0, 4.0, 0.5),
        Slider("load", "Utilization, ρ (%)", 5, 95, 70, 5),
    ),
    r"W = S\, \frac{\rho}{1 - \rho} \cdot \frac{1 + c^2}{2}",
    "c² is the service time's variance over its squared mean. At one server, QNA gives this exact mean.",
    "queues",
    run,
)
