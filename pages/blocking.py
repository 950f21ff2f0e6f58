"""What do finite buffers cost?"""

import numpy as np
import streamlit as st

import qnet_core as qn
from qnet_core.model.parameters import Parameter
from qnet_core.planning import blocking as what_if
from qnet_core.plots import blocking, load_curves
from qnet_ui import compute, controls, display, ranges, remedies, shell, sweeping, terms

POINTS = 9
WORK = ["refusal_probability", "useful_utilization", "repeated_utilization"]


def body(model: qn.Model) -> None:
    solution = compute.solve(model)
    if not what_if.has_limits(model):
        offer_limit(solution)
        if any(each.routing_slope for each in model.classes):
            routing(model)
        return
    unlimited, why_not = None, ""
    try:
        unlimited = compute.solve(what_if.without_limits(model))
    except qn.UnstableError as error:
        why_not = f"Without the limits, {error.station} would be overloaded."
    except qn.ModelError as error:
        why_not = f"There is no answer without the limits to compare with. {error}"
    with st.container(gap="xsmall"):
        headline, more = blocking.finding(solution, unlimited)
        sweeping.answer(headline, f"{more} {why_not}", help=terms.tooltip("blocking"))
        display.badge(solution.exact, solution.method_title)
    with remedies.explained("sizes"):
        against_size(solution, unlimited)
    routing(model)
    tables(solution, unlimited)
    display.notes(solution.notes)


def offer_limit(solution: qn.Solution) -> None:
    reason = "This model has no limits, so no job is ever refused or lost."
    found = compute.cached(what_if.first_limit, solution, doing="Looking for a limit to try")
    if found is None:
        more = (
            "Formulas cover limits in a closed network around one hub, at a lone queue, and on open classes."
        )
        remedies.offer_sample(f"{reason} {more}", "finite_disks")
        return
    limit, size = found
    jobs = f"{size:,} job{'s' * (size != 1)}"
    label = f"Give {limit.station} room for {jobs}" if isinstance(limit, qn.Capacity) else ""
    if isinstance(limit, what_if.MaxJobs):
        label = f"Let in at most {jobs} of {limit.cls}"
    st.info(f"{reason} Add one to see what it costs. Undo takes it back.", icon=":material/info:")
    with st.container(horizontal=True):
        remedies.offer_model(label, limit.apply(solution.model, size), "first-limit")
        remedies.sample_button("finite_disks")
        remedies.sample_button("trunk_groups")


def against_size(solution: qn.Solution, unlimited: qn.Solution | None) -> None:
    model = solution.model
    if not (limits := what_if.sizes(model)):
        display.notes(["This model's limits are chances of being let in, so they have no size to vary."])
        return
    with st.container(horizontal=True):
        limit = controls.select(
            "Vary", limits, key="limit", format_func=lambda each: each.label, code=ranges.code, width=300
        )
        today = int(limit.current(model))
        usual = max(2 * today, today + 4)
        top = controls.number("Up to", 1, 10**6, key=f"to:{ranges.code(limit)}", default=usual, width=140)
    sweep = compute.sweep(model, {limit: spread(top, today)})
    left, right = st.columns(2, gap="medium")
    with left:
        figure, data = blocking.throughput_figure(sweep, unlimited), sweep.classes
        display.chart(figure, data, name="capacity", title="Throughput against capacity")
    with right:
        term = "loss_probability" if model.open_classes else "refusal_probability"
        figure, data = blocking.refusal_figure(sweep), blocking.refusal_table(sweep)
        display.chart(figure, data, name="refusals", title=terms.label(term), help=terms.tooltip(term))
    if model.open_classes:
        help = "A limit trades losses for waiting: the more jobs it lets in, the longer each takes."
        figure = load_curves.response_time_figure(sweep)
        display.chart(
            figure, sweep.classes, name="admitted", title="Response time of those let in", help=help
        )
    if not sweep.exact:
        sweeping.badge(sweep)
    display.notes(note for note in sweep.notes if note not in solution.notes)


def routing(model: qn.Model) -> None:
    own = any(each.routing_slope for each in model.classes)
    steered = model if own else what_if.with_least_loaded_routing(model)
    if steered is None:
        if not model.open_classes:
            display.notes(
                ["There is no routing to compare: no class's job is one trip to a choice of queues."]
            )
        return
    fixed, closed = what_if.with_fixed_routing(model), model.closed_classes
    load: Parameter = qn.Population(closed[0].name) if len(closed) == 1 else qn.PopulationScale()
    today = load.current(model)
    values = spread(round(1.5 * today) + 2, int(today)) if load.whole else np.arange(1, 7) / 4
    with remedies.explained("routing"):
        sweeps = [compute.sweep(each, {load: values}) for each in (fixed, steered)]
        left, right = st.columns([5, 3], gap="medium", vertical_alignment="center")
        with left:
            display.chart(
                blocking.routing_figure(*sweeps),
                blocking.routing_table(*sweeps),
                name="routing",
                title="Fixed against state-dependent routing",
                help=terms.tooltip("routing_slope"),
            )
        with right:
            st.markdown(
                f"**{display.escape(blocking.routing_finding(*(s.solution(today) for s in sweeps)))}**"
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
            if not all(each.exact for each in sweeps):
                sweeping.badge(*sweeps)


def tables(solution: qn.Solution, unlimited: qn.Solution | None) -> None:
    unit = solution.model.time_unit
    display.heading("Today, by class")
    display.table(blocking.class_table(solution, unlimited), unit, name="limits-by-class")
    if WORK[0] not in solution.stations:
        return
    display.heading("Today, by station")
    by_station = solution.stations[[*WORK, "queue_length"]].copy()
    by_station.loc[[each.name for each in solution.model.stations if each.is_delay], WORK[1:]] = np.nan
    display.table(by_station, unit, name="limits-by-station")


def spread(top: int, today: int) -> list[int]:
    """Whole values up to `top`, with today's."""
    values = {round(value) for value in np.linspace(max(top // POINTS, 1), top, POINTS).tolist()}
    return sorted(values | {today})


shell.page(body)
