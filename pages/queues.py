"""How much do queues swing?"""

import streamlit as st

import qnet_core as qn
from qnet_core.plots import queues, units
from qnet_core.results.counts import CountDistribution
from qnet_ui import best, compute, controls, display, remedies, shell, simulating, sweeping, terms


def body(model: qn.Model) -> None:
    solution = best.solve(model)
    top = st.container(gap="xsmall")
    with st.container(horizontal=True):
        names = [each.name for each in model.stations]
        station = controls.select("Station", names, key="station", default=solution.bottleneck, width=220)
        classes = sweeping.visitors(model, station)
        options = ["", *classes] if len(classes) > 1 else [""]
        cls = (
            controls.select_if_several(
                "Jobs of", options, key="jobs", format_func=lambda c: c or queues.ALL, width=220
            )
            or None
        )
        help = "The buffer size is the smallest that is exceeded no more than this share of the time."
        risk = (
            controls.number(
                "Overflow at most (%)",
                1e-8,
                50.0,
                key="overflow",
                default=1.0,
                step=0.5,
                width=180,
                help=help,
            )
            / 100
        )
    with compute.working("Working out the distribution"):
        queue = solution.queue_length(station, cls)
        finding = queues.finding(solution, station, cls, risk)
    with top:
        sweeping.answer(*finding)
        best.trust(solution, queue.exact)
    left, right = st.columns([3, 1], gap="medium", vertical_alignment="center")
    with left:
        display.chart(
            queues.distribution_figure(solution, station, cls, risk),
            lambda: queues.distribution_table(solution, station, cls, risk),
            name="queue-distribution",
            title="The distribution today",
        )
    with right:
        display.metric("queue_length", queue.mean(), model.time_unit, "Mean")
        display.metric("queue_variance", queue.var(), model.time_unit)
        st.metric(
            "Standard deviation", units.number(queue.std()), help="The square root of the variance, in jobs."
        )
    display.notes([] if isinstance(solution, qn.Simulation) else [queue.note])
    if simulating.formula(model):
        with remedies.explained("sweep"):
            along_sweep(model, station, cls)
    else:
        display.notes(["Curves against load need a formula. Move a slider to simulate another load."])
    together = len(classes) > 1 and not isinstance(solution, qn.Simulation)  # which keeps no covariances
    if together and controls.toggle("Show how the classes swing together", key="covariance"):
        kind = "Covariances" if queue.exact else "Estimated covariances"
        st.caption(f"{kind} today. All the cells add up to the variance in all.")
        table = (
            solution.queue_covariance(station).loc[classes, classes].rename_axis(index="class", columns=None)
        )
        as_counts = {name: terms.Term(name, "", "count") for name in classes}
        display.table(table, model.time_unit, terms=as_counts, name="covariance")
    if controls.toggle("Average a cost that depends on the queue's length", key="cost"):
        average_cost(queue)
    display.notes(best.other_notes(solution))


def average_cost(queue: CountDistribution) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        help = "Power draw, say. The last value holds for all longer queues."
        text = controls.text(
            "Cost with 0, 1, 2, … jobs", key="costs", default="40, 90, 110", help=help, width=360
        )
        try:
            mean = queue.expect(queues.cost_table(text))
        except qn.ModelError as error:
            st.warning(display.escape(error))
        else:
            st.metric("Average cost" if queue.exact else "Average cost, approximate", units.number(mean, 4))


def along_sweep(model: qn.Model, station: str, cls: str | None) -> None:
    choice = sweeping.choose(model)
    sweep = choice.sweep(variance=True, costly=not compute.solve(model).exact)
    left, right = st.columns(2, gap="medium")
    with left:
        display.chart(
            queues.spread_figure(sweep, station, cls, choice.log),
            lambda: queues.moments_table(sweep, station, cls),
            name="queue-spread",
            title="Mean and spread",
            help=terms.tooltip("queue_length"),
        )
    with right:
        display.chart(
            queues.variance_figure(sweep, station, choice.log),
            lambda: queues.variance_table(sweep, station),
            name="queue-variance",
            title="Variance",
            help=terms.tooltip("queue_variance"),
        )
    sweeping.badge(sweep)
    sweeping.notes(sweep, compute.solve(model).notes)


shell.page(body)
