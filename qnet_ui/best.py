"""A page's best answer, with how far to trust it. An approximation can be swapped for a simulation."""

import streamlit as st

import qnet_core as qn
from qnet_ui import budget, compute, controls, display, simulating

_KEY = "simulated"


def solve(model: qn.Model) -> qn.Solution:
    """By formula, or else a Simulation, which reads like a Solution. Show `trust(solution)` beside it."""
    solution = simulating.formula(model) or simulating.run(model)
    return simulating.run(model) if not solution.exact and controls.stored(_KEY) == ["1"] else solution


def trust(solution: qn.Solution, exact: bool = True) -> None:
    """How the answer was found and what to distrust in it. `exact` is that of a distribution taken from it."""
    refusal = simulating.refusal(solution.model)
    if isinstance(solution, qn.Simulation):
        simulating.status(solution)
    with st.container(horizontal=True, vertical_alignment="center"):
        if not isinstance(solution, qn.Simulation):
            display.badge(solution.exact and exact, solution.method_title)
        if not refusal and not solution.exact:
            controls.toggle(
                "Simulate instead", key=_KEY, help="Slower, but free of the approximation's error."
            )
        if not (solution.exact and exact):
            offer_more_time(solution)
    if isinstance(solution, qn.Simulation):
        display.notes([str(refusal or ""), solution.summary])
    elif not solution.exact:
        display.notes(solution.notes)


def offer_more_time(solution: qn.Solution) -> None:
    """Where only the budget keeps the solution from being exact, or else its distributions."""
    find = budget.needed_for_distributions if solution.exact else budget.needed
    budget.offer(compute.remembered(find, solution.model), "today")


def other_notes(solution: qn.Solution) -> list[str]:
    """Those that `trust` leaves for the foot of the page."""
    if isinstance(solution, qn.Simulation):
        return [note for note in solution.notes if note not in (solution.summary, *solution.warnings)]
    return list(solution.notes) if solution.exact else []
