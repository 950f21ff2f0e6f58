"""How is my system doing?"""

import pandas as pd
import streamlit as st

import qnet_core as qn
from qnet_core.planning.blocking import has_limits
from qnet_core.plots import overview, style
from qnet_ui import best, controls, display, drawing, remedies, shell, terms
from qnet_ui.display import escape

MOST_CARDS = 6


def body(model: qn.Model) -> None:
    solution = best.solve(model)
    bottleneck, headroom = overview.finding(solution)
    with st.container(gap="xsmall"):
        display.heading(bottleneck, help=terms.tooltip("bottleneck"))
        st.markdown(escape(headroom))
        best.trust(solution)
        if has_limits(model):
            remedies.link_to("blocking", "See what the limits cost", ":material/block:")
    class_cards(solution)
    left, right = st.columns([5, 3], gap="medium")
    with left:
        display.heading("The network", help=terms.tooltip("saturation"))
        drawing.show(model, solution)
    with right:
        times = overview.time_spent(solution)
        if times.sum().any():
            figure = overview.time_figure(solution)
            display.chart(figure, times, name="time-per-job", title="Where the time goes")
    if model.description:
        st.markdown(f"**About this model.** {escape(model.description)}")
    tables(solution)
    display.notes(best.other_notes(solution))


def class_cards(solution: qn.Solution) -> None:
    model = solution.model
    quantities = ["throughput", "response_time"]
    quantities += ["loss_probability"] * bool(solution.classes["loss_probability"].any())
    if len(model.classes) > MOST_CARDS:
        display.table(solution.classes[quantities], model.time_unit)
        return
    with st.container(horizontal=True):
        for job_class in model.classes:
            name = job_class.name
            shown = quantities if job_class.is_open else quantities[:2]
            with st.container(border=True, width=140 * len(shown), gap="xsmall"):
                dot = f':color[●]{{foreground="{style.class_colour(model, name)}"}}'
                kind = "open" if job_class.is_open else "closed"
                st.markdown(f"{dot} **{escape(name)}** :gray[{kind}]", help=terms.tooltip(kind))
                with st.container(horizontal=True, wrap=False):
                    for quantity in shown:
                        display.metric(quantity, float(solution.classes[quantity][name]), model.time_unit)


def tables(solution: qn.Solution) -> None:
    titles = {"stations": "By station", "classes": "By class", "detail": "By station and class"}
    if any(stop.stage for stops in solution.model.stops.values() for stop in stops):
        titles["stops"] = "By stage"
    display.heading("The numbers")
    name = controls.select(
        "Table",
        titles,
        key="table",
        format_func=titles.__getitem__,
        buttons=True,
        label_visibility="collapsed",
    )
    frame = getattr(solution, name)
    with st.container(gap=None):
        display.table(frame if name == "classes" else readable(frame, solution), solution.model.time_unit)
        display.csv_button(frame, name)


def readable(frame: pd.DataFrame, solution: qn.Solution) -> pd.DataFrame:
    """Without the rows that nobody visits, and without a delay's utilization, which is no share."""
    shown = frame.rename(columns={"response_time": "visit_time"})
    delays = [each.name for each in solution.model.stations if each.is_delay]
    at_delay = shown.index.get_level_values(0).isin(delays)
    shares = [name for name in shown.columns if name.endswith(("utilization", "saturation"))]
    shown.loc[at_delay, shares] = float("nan")
    if shown.index.nlevels == 1:
        shown["discipline"] = [terms.DISCIPLINES[solution.disciplines[name]] for name in shown.index]
    return shown[shown["visits"] > 0] if "visits" in shown else shown


shell.page(body)
