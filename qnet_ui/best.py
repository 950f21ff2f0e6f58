"""The best answer that there is: a formula's, or a simulation where none covers the model or one is asked for."""

import streamlit as st

import qnet_core as qn
from qnet_core.method import DEFAULT_BUDGET
from qnet_core.model.network import Network
from qnet_core.plots import units
from qnet_core.solve import choose, request_for
from qnet_ui import compute, controls, display, terms

_KEY = "simulated"


def solve(model: qn.Model) -> qn.Solution:
    if has_formula(model):
        solution = compute.solve(model)
        if solution.exact or controls.stored(_KEY) != ["1"]:
            return solution
    return simulate(model)


def simulate(model: qn.Model) -> qn.Simulation:
    return compute.cached(qn.simulate, model, doing="Simulating")


def has_formula(model: qn.Model) -> bool:
    """Whether a method takes the model on. It may still find that the model has no answer, and say why."""
    network = Network(model)
    try:
        choose(request_for(network, network.population[None], False, DEFAULT_BUDGET), "auto")
    except (qn.NotApplicableError, qn.TooLargeError):
        return False
    return True


def trust(solution: qn.Solution, exact: bool = True) -> None:
    """How the answer was found and what to distrust in it. `exact` is that of a distribution taken from it."""
    formula = solution.exact or has_formula(solution.model)
    with st.container(horizontal=True, vertical_alignment="center"):
        if isinstance(solution, qn.Simulation):
            label = f"Simulated · ±{units.percent(float(f'{solution.precision:.2g}'))}"
            st.badge(label, icon=":material/casino:", color="blue", help=terms.tooltip("simulated"))
        else:
            display.badge(solution.exact and exact, solution.method_title)
        if formula and not solution.exact:
            controls.toggle("Simulate instead", key=_KEY, help="Slower, but with no approximation's bias.")
    if isinstance(solution, qn.Simulation):
        for warning in solution.warnings:
            st.warning(display.escape(warning), icon=":material/warning:")
        reason = "" if formula else "No formula gives this model's answer. "
        display.notes([reason + solution.summary])
    elif not solution.exact:
        display.notes(solution.notes)


def other_notes(solution: qn.Solution) -> list[str]:
    """Those that `trust` leaves for the foot of the page."""
    if isinstance(solution, qn.Simulation):
        return [note for note in solution.notes if note not in (solution.summary, *solution.warnings)]
    return list(solution.notes) if solution.exact else []
