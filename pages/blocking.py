"""What do finite buffers cost?"""

import streamlit as st

import qnet_core as qn
from qnet_core.planning import blocking as what_if
from qnet_core.plots import blocking, blocking_words
from qnet_ui import best, compute, display, limit_curves, remedies, shell, sweeping, terms

WORK = ["useful_utilization", "repeated_utilization"]


def body(model: qn.Model) -> None:
    solution = best.solve(model)
    if not what_if.has_limits(model):
        offer_limit(solution)
        if any(each.routing_slope for each in model.classes):
            limit_curves.routing(solution)
            best.trust(solution)
        return
    unlimited, why_not = None, ""
    try:
        unlimited = best.solve(what_if.without_limits(model))
    except qn.UnstableError as error:
        why_not = f"Without the limits, {error.station} would be overloaded."
    except qn.ModelError as error:
        why_not = f"There is no answer without the limits to compare with. {error}"
    with st.container(gap="xsmall"):
        headline, more = blocking_words.finding(solution, unlimited)
        sweeping.answer(headline, f"{more} {why_not}", help=terms.tooltip("blocking"))
        best.trust(solution)
    with remedies.explained("sizes"):
        limit_curves.against_size(solution, unlimited)
    with remedies.explained("routing"):
        limit_curves.routing(solution)
    tables(solution, unlimited)
    display.notes(best.other_notes(solution))


def offer_limit(solution: qn.Solution) -> None:
    reason = "This model has no limits, so no job is ever refused or lost."
    found = compute.cached(what_if.first_limit, solution, doing="Looking for a limit to try")
    if found is None:
        remedies.offer_sample(
            f"{reason} None of its queues can grow long enough to feel one.", "finite_disks"
        )
        return
    label, limited = found
    st.info(f"{reason} Add one to see what it costs. Undo takes it back.", icon=":material/info:")
    with st.container(horizontal=True):
        remedies.offer_model(label, limited, "first-limit")
        remedies.sample_button("finite_disks")
        remedies.sample_button("trunk_groups")


def tables(solution: qn.Solution, unlimited: qn.Solution | None) -> None:
    model = solution.model
    display.heading("Today, by class")
    with st.container(gap=None):
        display.table(blocking.class_table(solution, unlimited), model.time_unit, name="limits-by-class")
    if unlimited is not None and not unlimited.exact:
        display.notes([f"The values with no limits are estimates, by {unlimited.method_title}."])
    if "refusal_probability" in solution.stations:
        by_station = solution.stations[["refusal_probability", *WORK, "queue_length"]].copy()
        by_station.loc[[each.name for each in model.stations if each.is_delay], WORK] = float("nan")
        display.heading("Today, by station")
        with st.container(gap=None):
            display.table(by_station, model.time_unit, name="limits-by-station")


shell.page(body)
