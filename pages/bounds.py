"""How good is the quick answer?"""

from contextlib import suppress

import streamlit as st

import qnet_core as qn
from qnet_core.approximate import fpm
from qnet_core.approximate.bounds import iterates
from qnet_core.planning import comparison
from qnet_core.planning.comparison import BOUNDS, ESTIMATE, SIMULATED, TRUTH, Curve
from qnet_core.plots import bounds, bounds_words
from qnet_ui import best, compute, controls, display, remedies, shell, sweeping, terms

COLUMNS = {
    "method": terms.Term("Method", "How the throughput was found."),
    "kind": terms.Term("Gives", terms.tooltip("bound")),
}


def body(model: qn.Model) -> None:
    if not model.closed_classes:
        reason = "Every class here is open, so there is no population for a quick method to stand in for."
        remedies.offer_sample(f"{reason} Bounds and FPM are for closed classes.", "central_server")
        return
    if comparison.features(model) & {"blocking", "routing_slope"}:
        remedies.offer_plain(
            "No bound is proven, and no quick method works, where jobs are refused or steered."
        )
        return
    top = st.container(gap="xsmall")
    names = [each.name for each in sorted(model.closed_classes, key=lambda each: not each.load)]
    methods = [*comparison.quick_methods(model), *BOUNDS]
    usual = ["fpm", "asymptotic", "no-concurrency" if comparison.features(model) else "balanced-job"]
    with (row := st.container(horizontal=True, vertical_alignment="bottom")):
        cls = controls.select_if_several("Class", names, key="class", width=190)
        choice = sweeping.choose(model, qn.Population(cls), log=False, row=row)
        with st.popover("Methods", icon=":material/stacked_line_chart:"):
            drawn = controls.multiselect(
                "Curves to draw", methods, key="curves", default=usual, format_func=title, width=420
            )
    sweep = choice.sweep(costly=True)
    with compute.working("Working out the bounds"):
        table = comparison.along(sweep, cls, drawn)
    flat = table.set_axis([" ".join(dict.fromkeys(column)) for column in table.columns], axis=1)
    figure = bounds.comparison_figure(sweep, table, cls)
    display.chart(figure, flat, name="bounds", title=f"Throughput of {cls}", help=terms.tooltip("bound"))
    answers: dict[Curve, float] = {}
    with top, remedies.explained("today"):
        solution = best.solve(model)
        own = SIMULATED if isinstance(solution, qn.Simulation) else Curve(solution.method, ESTIMATE)
        answers = {TRUTH if solution.exact else own: float(solution.classes["throughput"][cls])}
        answers |= comparison.at(model, cls, methods)
        verdict(solution, answers, cls, bounds_words.finding(sweep, table))
    if answers:
        fpm_guide(model, answers)
        left, right = st.columns([3, 2], gap="medium")
        with left:
            today(answers, model.time_unit)
        with right:
            queue_bounds(solution)
        if controls.toggle("Show what each method does", key="methods"):
            explain(model, methods, answers)
    sweeping.notes(sweep, () if sweep.exact or not answers else solution.notes)


def title(method: str) -> str:
    return bounds_words.look(method).title


def verdict(solution: qn.Solution, answers: dict[Curve, float], cls: str, finding: str) -> None:
    model = solution.model
    proven = bounds_words.bracket(answers, cls, model.time_unit)
    unmeasured = (
        "" if solution.exact else "There is no exact answer here, so only a simulation shows the errors."
    )
    sweeping.answer(finding or proven, proven if finding else unmeasured, help=terms.tooltip("fpm"))
    if any(curve.method == "fpm" for curve in answers):
        is_bound, reason = fpm.verdict(model)
        reason = reason.replace("FPM", "FPM, the fixed-population-mean method,", reason.startswith("FPM"))
        st.markdown(f"{':material/verified:' if is_bound else ':material/help:'} {display.escape(reason)}")
    best.trust(solution)


def fpm_guide(model: qn.Model, answers: dict[Curve, float]) -> None:
    if any(curve.method == "fpm" for curve in answers):
        with suppress(qn.NotApplicableError):
            guide = bounds_words.guide(fpm.population_variability(model))
            st.markdown(f":material/waves: {display.escape(guide)}", help=terms.tooltip("variability"))


def today(answers: dict[Curve, float], time_unit: str) -> None:
    table = comparison.side_by_side(answers)
    if table["error"].count() < 2:
        display.heading("Every answer today")
        display.table(
            bounds_words.named(table[["throughput"]]), time_unit, terms=COLUMNS, name="bounds-today"
        )
        return
    truth, value = next(iter(answers.items()))
    heading = f"Errors today, against the {truth.side} {display.formatted(value, 'rate', time_unit)}"
    display.chart(bounds.error_figure(table, time_unit), table, name="bounds-today", title=heading)


def queue_bounds(solution: qn.Solution) -> None:
    display.heading("Bounds on the queues", help=terms.tooltip("queue_bounds"))
    if (busy := sum(bool(each.load) for each in solution.model.closed_classes)) != 1:
        display.notes([f"Queue bounds need just one closed class with jobs, and this model has {busy}."])
        return
    try:
        table = compute.cached(qn.queue_bounds, solution.model, doing="Bounding the queues")
    except qn.NotApplicableError as error:
        display.notes([str(error)])
        return
    if table.empty:
        display.notes(["Queue bounds are for stations with a single server, and this model has none."])
        return
    table = table.assign(queue_length=solution.stations["queue_length"])[["lower", "queue_length", "upper"]]
    columns = {
        "lower": terms.Term("At least", terms.tooltip("bound"), "count"),
        "queue_length": terms.Term("Exact mean" if solution.exact else "Estimate", "", "count"),
        "upper": terms.Term("At most", terms.tooltip("bound"), "count"),
    }
    display.table(table, solution.model.time_unit, terms=columns, name="queue-bounds")


def explain(model: qn.Model, methods: list[str], answers: dict[Curve, float]) -> None:
    given, lines = {curve.method for curve in answers}, []
    for name in methods:
        why_not = "" if name in given else comparison.why_not(model, name)
        lines.append(f"- **{title(name)}.** {bounds_words.look(name).how} :gray[{display.escape(why_not)}]")
    st.markdown("\n".join(line.removesuffix(" :gray[]") for line in lines))
    with suppress(qn.NotApplicableError):
        if len(rounds := iterates(model).dropna(how="all")):
            st.caption(
                "Whitt's iterates close in on FPM's throughput from both sides, and not on the exact one."
            )
            columns = {name: terms.Term(name.capitalize(), "", "rate") for name in rounds.columns}
            columns["round"] = terms.Term("Round", "", "count")
            display.table(rounds, model.time_unit, terms=columns, name="iterates")


shell.page(body)
