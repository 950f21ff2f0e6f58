"""How good is the quick answer?"""

import streamlit as st

import qnet_core as qn
from qnet_core.approximate import fpm
from qnet_core.plots import bounds
from qnet_ui import compute, controls, display, remedies, shell, sweeping, terms

COLUMNS = {
    "method": terms.Term("Method", "How the throughput was found."),
    "kind": terms.Term("Gives", terms.tooltip("bound")),
    "error": terms.Term("Error", "How far it is from the exact throughput.", "share"),
}


def body(model: qn.Model) -> None:
    if not model.closed_classes:
        reason = (
            "Every class here is open, so its throughput is its arrival rate and there is nothing to bound."
        )
        remedies.offer_sample(f"{reason} Bounds and FPM are for closed classes.", "central_server")
        return
    top = st.container(gap="xsmall")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = [each.name for each in sorted(model.closed_classes, key=lambda each: not each.load)]
        cls = controls.select("Class", names, key="class", width=190)
        choice = sweeping.choose(model, qn.Population(cls), log=False)
    quick = choice.sweep("fpm", costly=True)
    sweeps = [quick]
    try:
        sweeps.insert(0, choice.sweep(costly=True))
    except qn.TooLargeError as error:  # when the quick answers are worth most
        st.info(display.escape(f"There is no exact curve to compare with. {error}"), icon=":material/info:")
    with compute.working("Working out the bounds"):
        table = bounds.comparison(cls, *sweeps)
    with top:
        sweeping.answer(bounds.finding(quick, table), help=terms.tooltip("fpm"))
        with remedies.explained("today"):
            verdict(model)
        with st.container(horizontal=True, gap="xsmall"):
            sweeping.badge(*sweeps)
    flat = table.set_axis([" ".join(dict.fromkeys(column)) for column in table.columns], axis=1)
    figure = bounds.comparison_figure(quick, table, cls)
    display.chart(figure, flat, name="bounds", title=f"Throughput of {cls}", help=terms.tooltip("bound"))
    today = choice.parameter.current(model)
    if today in table.index and len(rows := bounds.answers_at(table, today)):
        display.heading("Today")
        display.table(rows, model.time_unit, terms=COLUMNS, name="bounds-today")
    display.notes(sweeps[0].notes)


def verdict(model: qn.Model) -> None:
    compute.solve(model, "fpm")  # an overloaded model has no verdict, and this says why
    proven, reason = fpm.verdict(model)
    icon = ":material/verified:" if proven else ":material/help:"
    st.markdown(f"{icon} {display.escape(reason)}")


shell.page(body)
