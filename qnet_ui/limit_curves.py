"""The Blocking page's curves: against a limit's size, and fixed against state-dependent routing."""

from contextlib import suppress

import numpy as np
import streamlit as st

import qnet_core as qn
from qnet_core.limits import POPULATION
from qnet_core.model.parameters import Parameter
from qnet_core.planning import blocking as what_if
from qnet_core.plots import blocking, blocking_words
from qnet_core.plots.blocking import Curves
from qnet_ui import best, compute, controls, display, ranges, remedies, simulating, sweeping, terms

_POINTS = 8


def against_size(solution: qn.Solution, unlimited: qn.Solution | None) -> None:
    model = solution.model
    if not (limits := what_if.sizes(model)):
        display.notes(["This model's limits are chances of being let in, so they have no size to vary."])
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        limit = controls.select(
            "Vary", limits, key="limit", format_func=lambda each: each.label, code=ranges.code, width=300
        )
        today = int(limit.current(model))
        usual = min(max(2 * today, today + 4), POPULATION)
        key = f"to:{ranges.code(limit)}"
        top = controls.number("Up to", 1, POPULATION, key=key, default=usual, width=140)
        if isinstance(solution, qn.Simulation) and not controls.toggle(
            "Draw the curves, by a simulation of each point", key="simulated-curves"
        ):
            return
    place = st.container()
    curves = _curves(solution, model, limit, _spread(top, today))
    with place:
        left, right = st.columns(2, gap="medium")
    with left:
        figure = blocking.throughput_figure(curves, unlimited)
        display.chart(figure, curves.classes, name="capacity", title="Throughput against capacity")
    with right:
        data = blocking.refusal_table(curves)
        term = "refusal_probability" if data.columns.name == "station" else "loss_probability"
        figure = blocking.refusal_figure(curves)
        display.chart(figure, data, name="refusals", title=terms.label(term), help=terms.tooltip(term))
    if model.open_classes:
        help = (
            "A limit that loses arrivals shortens the others' waits. One that sends jobs back lengthens them."
        )
        figure = blocking.response_time_figure(curves)
        with place:
            display.chart(
                figure, curves.classes, name="let-in", title="Response time of those let in", help=help
            )


def routing(solution: qn.Solution) -> None:
    model = solution.model
    own = any(each.routing_slope for each in model.classes)
    steered = model if own else what_if.with_least_loaded_routing(model)
    if steered is None:
        if model.closed_classes:
            display.notes(
                ["There is no routing to compare: no class's job is one trip to a choice of queues."]
            )
        return
    fixed = what_if.with_fixed_routing(model)
    cls = max((each for each in steered.classes if each.routing_slope), key=lambda each: each.load)
    title, help = "Fixed against state-dependent routing", terms.tooltip("routing_slope")
    if isinstance(solution, qn.Simulation) and controls.stored("simulated-curves") != ["1"]:
        display.heading(title, help)
        right = st.container()
    else:
        left, right = st.columns([5, 3], gap="medium", vertical_alignment="center")
        values = _spread(round(1.5 * cls.load) + 2, int(cls.load))
        with left:
            pair = [_curves(solution, each, qn.Population(cls.name), values) for each in (fixed, steered)]
            figure, data = blocking.routing_figure(*pair), blocking.routing_table(*pair)
            display.chart(figure, data, name="routing", title=title, help=help)
    with right:
        st.markdown(
            f"**{display.escape(blocking_words.routing_finding(best.solve(fixed), best.solve(steered)))}**"
        )
        if own:
            st.markdown("This model's routing is state-dependent. The fixed one has the same weights.")
            remedies.offer_model("Switch to fixed routing", fixed, "switch-routing", primary=False)
        else:
            st.markdown(
                "This model's routing is fixed. The other sends a job where its class has most free places, "
                "and so assumes that any of those queues can serve it."
            )
            remedies.offer_model("Switch to that routing", steered, "switch-routing", primary=False)


def _curves(today: qn.Solution, model: qn.Model, parameter: Parameter, values: list[int]) -> Curves:
    """Found in the way that today's answer was. Anything else that the reader should know is shown here."""
    if not isinstance(today, qn.Simulation):
        sweep = compute.sweep(model, {parameter: values})
        if not sweep.exact:
            sweeping.badge(sweep)
        display.notes(note for note in sweep.notes if note not in today.notes)
        return Curves.of(sweep)
    runs = {}
    for value in values:
        with suppress(qn.ModelError):
            runs[value] = simulating.run(parameter.apply(model, value))
    settled = {value: run for value, run in runs.items() if run.settled}
    if not settled:
        raise qn.NotApplicableError("No point in this range has a simulation that settles. Change the range.")
    left_out = " Points where the jobs don't fit or the run doesn't settle are left out." * (
        len(settled) < len(values)
    )
    worst = max(run.precision for run in settled.values())
    display.notes(
        [f"Each point is simulated, with throughput and response time within ±{worst:.1%}.{left_out}"]
    )
    return Curves.through(model, parameter, settled)


def _spread(top: int, today: int) -> list[int]:
    """Whole values up to `top`, with today's."""
    values = {round(value) for value in np.linspace(max(top // _POINTS, 1), top, _POINTS).tolist()}
    return sorted(values | {today})
