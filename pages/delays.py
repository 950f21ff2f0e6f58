"""How bad is the tail?"""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import qnet_core as qn
from qnet_core.model.network import Network
from qnet_core.plots import delay_words, delays, style
from qnet_core.results.solution import reading_notes
from qnet_core.simulation.times import SimulatedTime
from qnet_ui import best, compute, controls, display, remedies, shell, simulating, sweeping, tails


def body(model: qn.Model) -> None:
    solution, run = simulating.formula(model), None
    whole, station = st.container(), st.container()
    if solution:
        simulating.check(solution)  # first, so that its progress shows where its button was
    with whole:
        top, row = st.container(gap="xsmall"), st.container(horizontal=True, vertical_alignment="bottom")
        with row:
            cls = tails.choose_class(model)
        with remedies.explained("simulation"):
            with top:
                run = simulating.run(model)
            end_to_end(solution, run, cls, top, row)
    with station:
        st.divider()
        if not tails.queues(model, cls):
            remedies.offer_sample(f"No job of {cls} visits a queue, so none ever waits.", "contact_centre")
        elif result := solution or run:
            at_a_station(result, run, cls)


def end_to_end(
    solution: qn.Solution | None, run: qn.Simulation, cls: str, top: DeltaGenerator, row: DeltaGenerator
) -> None:
    model, exact = run.model, tails.exact_response(solution, cls)
    try:
        seen = run.response_time(cls)
    except qn.NotApplicableError:
        with top:
            how_simulated(run)
        raise
    with row:
        target = tails.target(model, exact or seen, cls)
    with top:
        sweeping.answer(*delay_words.response_finding(exact or seen, cls, target, model.time_unit))
        if exact and solution:
            display.badge(solution.exact, solution.method_title)
        how_simulated(run)
    if seen.mean() > 0:
        colour = style.class_colour(model, cls)
        tails.show(exact or seen, seen, model.time_unit, (target, 1e-4), "Response time", colour)
    else:
        reason = f"The jobs of {cls} took no time beyond any think time, so there is no tail to draw."
        st.info(display.escape(reason), icon=":material/info:")
    display.notes([run.summary, seen.note, "" if exact else known_mean(solution, cls)])


def known_mean(solution: qn.Solution | None, cls: str) -> str:
    """The mean that the other pages show, since a simulated one differs from it."""
    if solution is None:
        return ""
    mean = display.formatted(solution.classes["response_time"][cls], "time", solution.model.time_unit)
    return f"The {'exact' if solution.exact else 'approximate'} mean, as on the Overview, is {mean}."


def how_simulated(run: qn.Simulation) -> None:
    simulating.status(run)
    display.notes([str(simulating.refusal(run.model) or "")])


def at_a_station(result: qn.Solution, run: qn.Simulation | None, cls: str) -> None:
    model = result.model
    top, row = st.container(gap="xsmall"), st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        measure, station = tails.choose(result, cls)
    seen = tails.delay_or_none(run, measure, station, cls)
    formula = None if result is run else tails.delay_or_none(result, measure, station, cls)
    # The words rest on an exact tail, else on the simulation, and only then on an approximation.
    leading = formula if formula and formula.exact else seen or formula
    if leading is None:
        explain(measure, station, cls)
        return
    with row:
        limits = tails.target(model, leading, cls, station), tails.depth() if formula else 1e-4
    with top:
        sweeping.answer(*delay_words.finding(leading, measure, station, limits[0], model.time_unit))
        if run and leading is seen:
            simulating.badge(run)
        else:
            display.badge(leading.exact, result.method_title)
        if not result.exact or (formula and not formula.exact):
            best.offer_more_time(result)
    colour = style.station_colour(model, station) if measure == "backlog" else style.class_colour(model, cls)
    if leading.mean() > 0:
        over = seen if isinstance(seen, SimulatedTime) else None
        tails.show(
            formula or leading, over, model.time_unit, limits, delays.MEASURES[measure], colour, station
        )
    # Folded away until asked for, since the curves cost as much as the rest of the page.
    swept = bool(controls.stored("vary"))
    if formula and controls.toggle("Show the percentiles as the load changes", key="curves", default=swept):
        with remedies.explained("sweep"):
            along_sweep(model, (measure, station, cls), limits[0])
    reading = result.notes if formula else reading_notes(Network(model), with_load=False)
    display.notes([*(each.note for each in (formula, seen) if each), *reading])


def explain(measure: str, station: str, cls: str) -> None:
    if measure == "backlog":
        reason = f"No formula gives the backlog at {station}. Simulation gives the waits that jobs meet."
        st.info(display.escape(reason), icon=":material/info:")
        st.button("Show the wait", type="primary", on_click=controls.store, args=("delay", None))
    else:
        reason = f"No formula gives the delay of {cls} at {station}, and no visit there was simulated."
        st.info(display.escape(reason), icon=":material/info:")


def along_sweep(model: qn.Model, which: tuple[str, str, str], target: float) -> None:
    choice = sweeping.choose(model)
    sweep = choice.sweep(costly=True)
    with compute.working("Working out the percentiles"):
        table = delays.sweep_table(sweep, *which)
    figure = delays.percentiles_figure(sweep, table, target, delays.MEASURES[which[0]], choice.log)
    display.chart(figure, table, name="percentile-curves", title="Percentiles along the sweep")
    if not table["exact"].all():
        display.badge(False)
    sweeping.notes(sweep, compute.solve(model).notes)


shell.page(body)
