"""The Delays page's choice of a class, a delay and a target, and its chart and table of one tail."""

from contextlib import suppress

import pandas as pd
import streamlit as st

import qnet_core as qn
from qnet_core.planning.readings import only_visit
from qnet_core.plots import delays, simulated, units
from qnet_core.simulation.times import Interval, SimulatedTime
from qnet_ui import compute, controls, display, knobs, sweeping, terms

_DEPTHS = {4: "1 in 10,000", 6: "1 in a million", 9: "1 in a billion", 12: "1 in a trillion"}
_COLUMNS = {
    "percentile": terms.Term("Percentile", "p99 is the time that 99% of cases stay within."),
    "simulated": terms.Term("Simulated", "As measured in the simulation.", "time"),
    "interval": terms.Term("95% interval", "It holds the true percentile 19 times in 20."),
    "exponential": terms.Term("Exponential", "The usual guess from a mean alone.", "time"),
}


def choose_class(model: qn.Model) -> str:
    """It starts on a class with jobs, which visits the link's station if there is one."""
    first = [name for station in controls.stored("wait-at") for name in sweeping.visitors(model, station)]
    first += [each.name for each in model.classes if each.load]
    names = [each.name for each in model.classes]
    return controls.select_if_several("Class", names, key="class", default=next(iter(first), None), width=190)


def queues(model: qn.Model, cls: str) -> list[str]:
    """The stations at which a job of the class could wait."""
    visited = {stop.station for stop in model.stops[cls] if stop.visits}
    return [each.name for each in model.stations if not each.is_delay and each.name in visited]


def choose(result: qn.Solution, cls: str) -> tuple[str, str]:
    """The measure and the station. It starts on the busiest FCFS station, where a formula is likeliest."""
    names = queues(result.model, cls)
    in_turn = [name for name in names if result.disciplines[name] == "fcfs"]
    default = sweeping.busiest(result, in_turn or names)
    station = controls.select("Station", names, key="wait-at", default=default, width=190)
    measure = controls.select(
        "Delay",
        delays.MEASURES,
        key="delay",
        format_func=delays.MEASURES.__getitem__,
        width=190,
        help="  \n".join(f"**{title}.** {terms.tooltip(name)}" for name, title in delays.MEASURES.items()),
    )
    return measure, station


def target(model: qn.Model, delay: delays.Delay, cls: str, station: str | None = None) -> float:
    """The target at a station, or from end to end, in the model's time unit."""
    stops = model.stops[cls]
    if station is None:
        service = sum(s.visits * s.service for s in stops if not model.station(s.station).is_delay)
    else:
        service = max(stop.service for stop in stops if stop.station == station)
    scale = units.time_scale(service, model.time_unit)  # unlike the delay, this stays put as knobs move
    usual = knobs.round_top(scale.factor * (float(delay.isf(0.05)) or service) or 1.0)
    key = f"{'target' if station else 'response-target'}-{scale.unit.replace('µ', 'u')}"
    help = f"The {'delay on one visit' if station else 'response time'} that you promise to stay within."
    value = controls.number(
        scale.title("Target"), 0.0, 1e30, key=key, default=usual, step=usual / 10, width=150, help=help
    )
    return value / scale.factor


def depth() -> float:
    """The smallest chance to show."""
    with st.popover("Depth", icon=":material/tune:"):
        power = controls.select(
            "Follow the tail down to", _DEPTHS, key="depth", format_func=_DEPTHS.__getitem__
        )
    return 10.0**-power


def delay_or_none(result: qn.Solution | None, measure: str, station: str, cls: str) -> delays.Delay | None:
    with suppress(qn.NotApplicableError), compute.working("Working out the tail"):
        return None if result is None else delays.delay_of(result, measure, station, cls)
    return None


def exact_response(solution: qn.Solution | None, cls: str) -> delays.Delay | None:
    """A job that makes one visit to one queue has that visit's time as its response time."""
    if solution is None or not solution.exact or (station := only_visit(solution.model, cls)) is None:
        return None
    delay = delay_or_none(solution, "sojourn_time", station, cls)
    return delay if delay and delay.exact else None


def show(
    delay: delays.Delay,
    seen: SimulatedTime | None,
    time_unit: str,
    limits: tuple[float, float],
    name: str,
    colour: str,
    station: str | None = None,
) -> None:
    """The tail at a station, or from end to end, beside its percentiles. `limits` are the target and the depth."""
    where, stem = (f"at {station}", "") if station else ("from end to end", "response-")
    left, right = st.columns([11, 9], gap="medium")
    with left:
        figure = delays.tail_figure(delay, time_unit, *limits, name, colour, seen)
        data = lambda: delays.tail_table(delay, *limits, seen)  # noqa: E731
        display.chart(figure, data, name=f"{stem}tail", title=f"The tail {where}")
    with right:
        table = delays.percentile_table(delay, seen)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            display.heading("Percentiles", help=_COLUMNS["percentile"].help)
            display.csv_button(table, f"{stem}percentiles")
        own = terms.TERMS["exact" if delay.exact else "approximate"]._replace(kind="time")
        display.table(_shown(table, time_unit), time_unit, terms=_COLUMNS | {"model": own})
        _metrics(delay if delay.exact else seen or delay, time_unit)


def _shown(table: pd.DataFrame, time_unit: str) -> pd.DataFrame:
    if "simulated" not in table:
        return table
    ranges = [simulated.time_range(Interval(*ends), time_unit) for ends in table[["low", "high"]].to_numpy()]
    columns = (
        ["model", "simulated", "interval"] if "model" in table else ["simulated", "interval", "exponential"]
    )
    return table.assign(interval=ranges)[columns]


def _metrics(delay: delays.Delay, time_unit: str) -> None:
    label, help = "Exact mean" if delay.exact else "Approximate mean", None
    if isinstance(delay, SimulatedTime):
        label = "Simulated mean"
        help = f"With 95% confidence, it is {simulated.time_range(delay.mean_interval(), time_unit)}."
    with st.container(horizontal=True):
        st.metric(label, units.duration(delay.mean(), time_unit), help=help)
        if (none := 1 - float(delay.sf(0.0))) > 1e-3:
            st.metric("No delay at all", units.percent(none), help="The share of cases in which it is zero.")
