"""A page's best answer, with how far to trust it. An approximation can be swapped for a simulation."""

import streamlit as st

import qnet_core as qn
from qnet_ui import compute, controls, display, simulating

_KEY = "simulated"


def solve(model: qn.Model) -> qn.Solution:
    solution = simulating.solve(model)
    return simulating.run(model) if not solution.exact and controls.stored(_KEY) == ["1"] else solution


def trust(solution: qn.Solution, exact: bool = True) -> None:
    """How the answer was found and what to distrust in it. `exact` is that of a distribution taken from it."""
    simulated = isinstance(solution, qn.Simulation)
    refusal = _refusal(solution.model) if simulated else ""
    if simulated:
        simulating.status(solution)
    with st.container(horizontal=True, vertical_alignment="center"):
        if not simulated:
            display.badge(solution.exact and exact, solution.method_title)
        if not refusal and not solution.exact:
            controls.toggle(
                "Simulate instead", key=_KEY, help="Slower, but free of the approximation's error."
            )
    if isinstance(solution, qn.Simulation):
        display.notes([refusal, solution.summary])
    elif not solution.exact:
        display.notes(solution.notes)


def other_notes(solution: qn.Solution) -> list[str]:
    """Those that `trust` leaves for the foot of the page."""
    if isinstance(solution, qn.Simulation):
        return [note for note in solution.notes if note not in (solution.summary, *solution.warnings)]
    return list(solution.notes) if solution.exact else []


def _refusal(model: qn.Model) -> str:
    """Why no formula answers. It can bear on the simulation too, as when the answer depends on the start."""
    try:
        compute.solve(model)
    except qn.ModelError as error:
        return str(error)
    return ""
