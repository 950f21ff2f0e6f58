"""How bad is the tail?"""

import streamlit as st

import qnet_core as qn
from qnet_core.plots import delays, style, units
from qnet_ui import compute, display, remedies, shell, sweeping, tails, terms

COLUMNS = {
    "percentile": terms.Term("Percentile", terms.tooltip("percentile")),
    "model": terms.Term("This model", "From the delay's own distribution.", "time"),
    "exponential": terms.Term("Exponential with the same mean", "The usual guess from a mean alone.", "time"),
}


def body(model: qn.Model) -> None:
    solution = compute.solve(model)
    if not tails.queues(model):
        remedies.offer_sample("No job visits a queue in this model, so nobody ever waits.", "contact_centre")
        return
    top, row = st.container(gap="xsmall"), st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        measure, station, cls = tails.choose(solution)
    try:
        with compute.working("Working out the tail"):
            delay = delays.delay_of(solution, measure, station, cls)
    except qn.NotApplicableError as error:
        tails.explain(error, solution, station, cls)
        return
    with row:
        target, depth = tails.target(model, delay, station, cls)
    with top:
        sweeping.answer(*delays.finding(delay, measure, station, target, model.time_unit))
        display.badge(delay.exact, solution.method_title)
    name = delays.MEASURES[measure]
    if delay.mean() > 0:
        left, right = st.columns([3, 2], gap="medium")
        with left:
            colour = (
                style.station_colour(model, station)
                if measure == "backlog"
                else style.class_colour(model, cls)
            )
            figure = delays.tail_figure(delay, model.time_unit, target, depth, name, colour)
            data = lambda: delays.tail_table(delay, target, depth)  # noqa: E731
            display.chart(figure, data, name="tail", title="The tail today", help=terms.tooltip(measure))
        with right:
            display.heading("Percentiles today", help=terms.tooltip("percentile"))
            display.table(delays.percentile_table(delay), model.time_unit, terms=COLUMNS, name="percentiles")
            if (none := 1 - float(delay.sf(0.0))) > 1e-9:
                st.metric("No wait at all", units.percent(none), help="The chance of finding a server free.")
    with remedies.explained("sweep"):
        along_sweep(model, (measure, station, cls), target)
    display.notes([delay.note, *solution.notes])


def along_sweep(model: qn.Model, which: tuple[str, str, str], target: float) -> None:
    choice = sweeping.choose(model)
    sweep = choice.sweep(costly=True)
    with compute.working("Working out the percentiles"):
        table = delays.sweep_table(sweep, *which)
    figure = delays.percentiles_figure(sweep, table, target, delays.MEASURES[which[0]], choice.log)
    display.chart(figure, table, name="percentile-curves", title="Percentiles along the sweep")
    if not table["exact"].all():
        display.badge(False)
    display.notes(note for note in sweep.notes if note not in compute.solve(model).notes)


shell.page(body)
