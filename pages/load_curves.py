"""What if load grows?"""

import streamlit as st

import qnet_core as qn
from qnet_core.model.parameters import PopulationParameter
from qnet_core.planning import landmarks
from qnet_core.plots import axis, load_curves
from qnet_ui import compute, controls, display, ranges, remedies, shell, sweeping, terms

QUANTITIES = ("response_time", "throughput")


def body(model: qn.Model) -> None:
    top = st.container(gap="xsmall")
    choice = sweeping.choose(model, ranges.relief(model))
    sweep = choice.sweep()
    with top:
        if not sweep.points["stable"].get(choice.parameter.current(model), True):
            with remedies.explained("today"):
                compute.solve(model)
        knee = (
            terms.tooltip("knee")
            if isinstance(choice.parameter, qn.Population | qn.PopulationScale)
            else None
        )
        sweeping.answer(*load_curves.finding(sweep), help=knee)
        sweeping.badge(sweep)
    left, right = st.columns(2, gap="medium")
    with left:
        class_chart(sweep, "throughput", choice.log)
    with right:
        class_chart(sweep, "response_time", choice.log)
    left, right = st.columns(2, gap="medium")
    if not all(each.is_delay for each in model.stations):
        with left:
            figure, data = load_curves.utilization_figure(sweep), lambda: load_curves.utilization_table(sweep)
            display.chart(
                figure, data, name="utilization", title="Utilization", help=terms.tooltip("utilization")
            )
    with right, remedies.explained("heat"):
        heat_map(choice)
    sweeping.notes(sweep)


def class_chart(sweep: qn.Sweep, quantity: str, log: bool) -> None:
    draw = load_curves.throughput_figure if quantity == "throughput" else load_curves.response_time_figure
    display.chart(
        draw(sweep, log),
        lambda: load_curves.class_table(sweep, quantity),
        name=quantity,
        title=terms.label(quantity),
        help=terms.tooltip(quantity),
    )


def heat_map(choice: sweeping.Choice) -> None:
    """The swept parameter against a second: open load against a population, where the model has both."""
    model, across = choice.model, choice.parameter
    others = ranges.partners(model, across)
    if not others:
        return
    place = st.container()
    # Without a population to share one pass, every cell is a solve of its own.
    quick = any(isinstance(each, PopulationParameter) for each in (across, others[0]))
    if not quick and not controls.toggle("Vary two things at once, as a heat map", key="heat"):
        return
    with st.container(horizontal=True):
        up = controls.select(
            "Against", others, key="against", format_func=axis.name_of, code=ranges.code, width=260
        )
        quantity = controls.select("Colour by", QUANTITIES, key="colour", format_func=terms.label, width=160)
        names = [each.name for each in model.classes]
        name = controls.select_if_several(
            "For class", names, key="heat-class", default=getattr(across, "cls", None), width=260
        )
    with place:
        sweep = choice.sweep_against(up)
        display.chart(
            load_curves.heat_figure(sweep, quantity, name, model),
            lambda: load_curves.heat_table(sweep, quantity, name),
            name="heat-map",
            title=f"Two at once: {terms.label(quantity).lower()} of {name}",
        )
        if not sweep.points["stable"].all() and (limit := landmarks.stable_limit(model, up)):
            at = axis.value_text(model, up, limit.value)
            display.notes([f"With the rest as today, {limit.station} saturates at {up.label} {at}."])
        if not sweep.exact:
            display.badge(False)


shell.page(body)
