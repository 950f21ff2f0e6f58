"""Simulation on a page: a quick run at once, longer ones on request, and a check of any approximation.

A longer run is stored in the link with the model's checksum, so that a knob's move falls back to a quick one.
"""

import zlib

import pandas as pd
import streamlit as st

import qnet_core as qn
from qnet_core.plots import simulated, units
from qnet_ui import compute, controls, display, hosting, remedies, terms
from qnet_ui.text import escape

_EFFORT, _CHECK = "simulate", "check"
_QUICK_EVENTS, _QUICK_MOST = 100_000, 3_000_000
_LONGER = {1: (0.02, 30_000_000), 2: (0.005, 300_000_000)}  # by effort: the precision and the budget
_EVENTS_A_SECOND = 5_000_000  # turns the host's ceiling on time into one on events
_HELP = (
    "Measured by playing the model out with random numbers. Each interval holds the model's true value "
    "19 times in 20, and a longer run makes it narrower."
)
_COLUMNS = {
    "of": terms.Term("Class or station", ""),
    "quantity": terms.Term("Quantity", ""),
    "approximate": terms.TERMS["approximate"],
    "simulated": terms.Term("Simulated", f"With its 95% interval. {_HELP}"),
    "error": terms.Term("The approximation is", "Against the simulated value."),
}


def formula(model: qn.Model) -> qn.Solution | None:
    """The model's solution, or None if only simulation covers it."""
    return None if refusal(model) else compute.solve(model)


def refusal(model: qn.Model) -> qn.ModelError | None:
    """Why no formula answers. It can bear on the simulation too, as when the answer depends on the start."""
    try:
        compute.solve(model)
    except (qn.NotApplicableError, qn.TooLargeError) as error:
        return error
    return None


def run(model: qn.Model) -> qn.Simulation:
    """At the effort that the link asks for. Results are shared: don't change their tables in place."""
    if effort := _effort(model):
        precision, events = _longer(effort)
        with compute.working("Simulating", on_stop=_stop):
            return compute.remembered(
                qn.simulate, model, precision=precision, percentile=0.99, max_events=events
            )
    with st.spinner("Simulating…"), compute.working("Simulating"):  # the spinner covers the first compile
        return compute.remembered(_quick_run, model)


def status(result: qn.Simulation, key: str = "status") -> None:
    """Its badge, a button for a longer run, and its warnings."""
    effort = _effort(result.model)
    with st.container(horizontal=True, vertical_alignment="center"):
        badge(result)
        if effort + 1 in _LONGER:
            precision, events = _longer(effort + 1)
            st.button(
                "Simulate longer",
                key=f"longer-{key}",
                icon=":material/play_arrow:",
                type="secondary" if result.warnings else "tertiary",
                help=f"Until means and p99 are within {100 * precision:g}%, or for {events:,} events. You can stop it.",
                on_click=controls.store,
                args=(_EFFORT, f"{effort + 1}-{_checksum(result.model)}"),
            )
    if result.warnings:
        st.warning(escape(" ".join(result.warnings)), icon=":material/hourglass_top:")


def badge(result: qn.Simulation) -> None:
    length = (
        "quick run" if _effort(result.model) == 0 else f"{units.number(result.events / 1e6)} million events"
    )
    st.badge(
        f"Simulated · {length}", icon=":material/casino:", color="blue", help=f"{_HELP} {result.summary}"
    )


def check(solution: qn.Solution, key: str = "check") -> None:
    """For an approximate result, a button that puts simulated values beside it. Nothing for any other."""
    if solution.exact or isinstance(solution, qn.Simulation):
        return
    model = solution.model
    if controls.stored(_CHECK) != [_checksum(model)]:
        help = "Plays the model out with random numbers, to show how far off the approximation is."
        st.button("Check by simulation", key, help, _ask_for_check, (model,), icon=":material/casino:")
        return
    with st.container(border=True):
        with remedies.explained(key):
            _show_check(solution, run(model), key)
        st.button(
            "Hide the check", f"hide-{key}", on_click=controls.store, args=(_CHECK, None), type="tertiary"
        )


def _show_check(solution: qn.Solution, result: qn.Simulation, key: str) -> None:
    table, rows = simulated.comparison(solution, result), []
    for name, quantity, approximate, value, width, error in table.reset_index().to_numpy().tolist():
        term = terms.TERMS[quantity]
        shown = [display.formatted(x, term.kind, solution.model.time_unit) for x in (approximate, value)]
        width_shown = display.formatted(float(f"{width:.2g}"), term.kind, solution.model.time_unit)
        verdict = f"{units.percent(float(f'{abs(error):.2g}'))} too {'high' if error > 0 else 'low'}"
        if not abs(approximate - value) > width + 1e-9 * approximate:
            verdict = units.MISSING if pd.isna(value) else "within the interval"
        elif pd.isna(error):
            verdict = "too high"
        rows.append([name, term.label, shown[0], f"{shown[1]} ± {width_shown}", verdict])
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        display.heading(f"The means by {solution.method_title}, beside a simulation")
        display.csv_button(table, f"simulation-{key}")
    status(result, key)
    display.table(pd.DataFrame(rows, columns=list(_COLUMNS)), solution.model.time_unit, terms=_COLUMNS)


def _checksum(model: qn.Model) -> str:
    return f"{zlib.crc32(qn.to_link(model).encode()):08x}"


def _effort(model: qn.Model) -> int:
    stored = controls.stored(_EFFORT)
    return next((each for each in _LONGER if stored and stored == [f"{each}-{_checksum(model)}"]), 0)


def _ask_for_check(model: qn.Model) -> None:
    controls.store(_CHECK, _checksum(model))
    controls.store(_EFFORT, f"{max(_effort(model), 1)}-{_checksum(model)}")


def _stop() -> None:
    """Back to the run before this one."""
    effort, _, checksum = "".join(controls.stored(_EFFORT)).partition("-")
    controls.store(_EFFORT, f"1-{checksum}" if effort == "2" else None)
    controls.store(_CHECK, None)


def _longer(effort: int) -> tuple[float, int]:
    precision, events = _LONGER[effort]
    return precision, min(events, max(int(hosting.most_seconds() * _EVENTS_A_SECOND), _QUICK_MOST))


def _quick_run(model: qn.Model) -> qn.Simulation:
    # Every closed job must go round several times, however many there are.
    one_round = sum(c.load * stop.visits for c in model.closed_classes for stop in model.stops[c.name])
    return qn.simulate(
        model, precision=None, max_events=int(min(max(_QUICK_EVENTS, 8 * one_round), _QUICK_MOST))
    )
