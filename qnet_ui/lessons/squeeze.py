"""Open load squeezes terminal users (Zahorjan and Wong 1981)."""

import qnet_core as qn
from qnet_core.plots import lessons, units
from qnet_ui import compute
from qnet_ui.lessons.lesson import Lesson, Shown, Slider, along, model_of

_THINK, _JOB, _CALL = 5.0, 0.1, 0.01  # a call takes 1% of a second, so calls per second are a percentage
_SHARES = range(0, 95, 5)


def run(share: int, users: int) -> Shown:
    model = model_of(
        "Open load squeezes users",
        [{"name": "Think", "kind": "delay"}, {"name": "CPU", "discipline": "ps"}],
        {"name": "Users", "population": users, "service": {"Think": _THINK, "CPU": _JOB}},
        {"name": "API", "arrival_rate": share, "service": {"CPU": _CALL}},
    )
    times = along(model, qn.ArrivalRate("API"), _SHARES, "response_time")["Users"]
    speeds = along(model, qn.ArrivalRate("API"), _SHARES, "throughput")["Users"]
    data = times.to_frame("Users' response time").rename_axis("Share of the CPU that API calls take (%)")
    effect = (
        f"At {share}% the users' jobs take {units.duration(times[share], 's')} and not "
        f"{units.duration(times[0], 's')}, and they get {units.percent(1 - speeds[share] / speeds[0])} less done."
        if share
        else f"With the CPU to themselves, the users' jobs take {units.duration(times[0], 's')}."
    )
    takeaway = f"Open load always gets its share, and users get what is left. {effect}"
    return Shown(compute.solve(model), lessons.curves(data, "Response time (s)", at=share), data, takeaway)


LESSON = Lesson(
    "Open load squeezes users",
    "Who pays when outside traffic grows?",
    "Users wait for each answer before they go on. API calls share their CPU, and come however slow it is.",
    (Slider("share", "API's share of the CPU, ρ (%)", 0, 90, 60, 5), Slider("users", "Users", 5, 60, 25, 5)),
    r"D_{\text{felt}} = \frac{D}{1 - \rho}",
    "To the users, the CPU is simply slower: their work D is stretched by the share ρ that they can't have.",
    "load_curves",
    run,
)
