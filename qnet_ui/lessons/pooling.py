"""One fast server against several slow ones."""

import pandas as pd

import qnet_core as qn
from qnet_core.plots import lessons, units
from qnet_ui import compute
from qnet_ui.lessons.lesson import Lesson, Shown, Slider, along, model_of

_LOADS = range(5, 100, 5)
_DESIGNS = ("One fast", "Slow, one queue", "Slow, a queue each")


def _model(load: int, servers: int) -> qn.Model:
    """The three designs side by side, each with its own copy of the arrivals."""
    own, rate = [f"Slow {k + 1}" for k in range(servers)], load * servers / 100
    fast, pooled, apart = ({"name": name, "arrival_rate": rate} for name in _DESIGNS)
    return model_of(
        "One fast or several slow",
        [{"name": "Fast"}, {"name": "Pool", "servers": servers}, *({"name": name} for name in own)],
        fast | {"service": {"Fast": 1 / servers}},
        pooled | {"service": {"Pool": 1}},
        apart | {"service": dict.fromkeys(own, 1), "visits": dict.fromkeys(own, 1 / servers)},
    )


def run(servers: int, load: int) -> Shown:
    data = along(_model(1, servers), qn.ArrivalScale(), _LOADS, "response_time")
    data = data.set_axis(pd.Index(_LOADS, name="Utilization (%)"))
    fast, pooled, apart = (units.duration(time, "s") for time in data.loc[load].to_numpy(dtype=float))
    takeaway = (
        f"The fast server wins: {fast}, against {pooled} for slow ones with one queue and {apart} with a queue "
        "each. At light load speed is what counts. At heavy load, sharing a queue does nearly as well."
    )
    figure = lessons.curves(
        data,
        "Response time (s)",
        at=load,
        range=[0, max(6, 1.1 * data.loc[load].to_numpy(dtype=float).max())],
    )
    return Shown(compute.solve(_model(load, servers)), figure, data, takeaway)


LESSON = Lesson(
    "One fast server or several slow",
    "Buy one fast server, or several slow ones?",
    "A slow server takes 1 s a job. The fast one has the power of all c slow ones together.",
    (Slider("servers", "Slow servers, c", 2, 8, 4), Slider("load", "Utilization, ρ (%)", 5, 95, 70, 5)),
    r"\begin{aligned} R_{\text{fast}} &= 1 / (c\,(1 - \rho)) \\ R_{\text{one queue}} &= 1 + C\, R_{\text{fast}} \\"
    r" R_{\text{each}} &= c\, R_{\text{fast}} \end{aligned}",
    "R is the response time, and C the chance that all c are busy.",
    "overview",
    run,
)
