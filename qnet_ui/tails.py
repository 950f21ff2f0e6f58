"""The Delays page's choice of a delay and a target, and its way out where a station has no exact tail."""

import streamlit as st

import qnet_core as qn
from qnet_core.plots import delays, units
from qnet_ui import controls, knobs, remedies, sweeping, terms
from qnet_ui.text import escape

_DEPTHS = {4: "1 in 10,000", 6: "1 in a million", 9: "1 in a billion", 12: "1 in a trillion"}


def queues(model: qn.Model) -> list[str]:
    """The stations at which a job could wait."""
    visited = {stop.station for stops in model.stops.values() for stop in stops if stop.visits}
    return [each.name for each in model.stations if not each.is_delay and each.name in visited]


def choose(solution: "qn.Solution") -> tuple[str, str, str]:
    """The measure, the station and the class. It starts on the busiest station that has an exact tail."""
    names = queues(solution.model)
    default = _best_station(solution) or sweeping.busiest(solution, names)
    station = controls.select("Station", names, key="wait-at", default=default, width=190)
    measure = controls.select(
        "Delay",
        delays.MEASURES,
        key="delay",
        format_func=delays.MEASURES.__getitem__,
        width=190,
        help="  \n".join(f"**{title}.** {terms.tooltip(name)}" for name, title in delays.MEASURES.items()),
    )
    classes = sweeping.visitors(solution.model, station)
    return (
        measure,
        station,
        controls.select("Class", classes, key="class", width=170, disabled=measure == "backlog"),
    )


def target(model: qn.Model, delay: delays.Delay, station: str, cls: str) -> tuple[float, float]:
    """The target in the model's time unit, and the smallest chance to show."""
    service = max(stop.service for stop in model.stops[cls] if stop.station == station)
    scale = units.time_scale(service, model.time_unit)  # unlike the delay, this stays put as knobs move
    usual = knobs.round_top(scale.factor * (float(delay.isf(0.05)) or service) or 1.0)
    key = f"target-{scale.unit.replace('µ', 'u')}"
    help = "The delay that you promise to stay within."
    value = controls.number(
        scale.title("Target"), 0.0, 1e30, key=key, default=usual, step=usual / 10, width=150, help=help
    )
    with st.popover("Depth", icon=":material/tune:"):
        power = controls.select(
            "Follow the tail down to", _DEPTHS, key="depth", format_func=_DEPTHS.__getitem__
        )
    return value / scale.factor, 10.0**-power


def explain(error: qn.NotApplicableError, solution: "qn.Solution", station: str, cls: str) -> None:
    """Why this station has no tail to show, and the one click that leads to one."""
    model, other = solution.model, _best_station(solution)
    if not model.job_class(cls).load:
        st.info(
            escape(f"{cls} has no jobs. Raise its load in the sidebar to see its delays."),
            icon=":material/info:",
        )
    elif other not in (None, station):
        st.info(escape(error), icon=":material/info:")
        st.button(escape(f"Show {other}"), type="primary", on_click=controls.store, args=("wait-at", other))
    elif solution.disciplines[station] != "fcfs" and _could_be_fcfs(model, station):
        st.info(escape(error), icon=":material/info:")
        changed = model.with_station(station, discipline="fcfs")
        remedies.offer_model(f"Make {station} first come, first served", changed, "make-fcfs")
    else:
        remedies.offer_sample(str(error), "contact_centre")


def _best_station(solution: "qn.Solution") -> str | None:
    model, discipline = solution.model, solution.disciplines
    fitting = [name for name in queues(model) if discipline[name] == "fcfs" and _has_servers(model, name)]
    return sweeping.busiest(solution, fitting)


def _has_servers(model: qn.Model, name: str) -> bool:
    station = model.station(name)
    return station.adaptive is None and station.rates is None


def _could_be_fcfs(model: qn.Model, name: str) -> bool:
    """Only where all visitors share one exponential time does FCFS leave every mean as it is."""
    stops = [stop for each in model.stops.values() for stop in each if stop.station == name and stop.visits]
    return _has_servers(model, name) and {(stop.service, stop.scv) for stop in stops} == {
        (stops[0].service, 1)
    }
