"""From a monitoring table to a model."""

from pathlib import PurePath

import streamlit as st

from qnet_core import Model, ModelError, limits
from qnet_core.formats import monitoring as reader
from qnet_core.formats import monitoring_roles as roles
from qnet_core.formats.measurements import IGNORE, RATES
from qnet_core.planning.calibration.monitoring import LOADS, MonitoringFit, fit_monitoring
from qnet_core.plots import monitoring as plots
from qnet_core.plots import units
from qnet_ui import controls, display, remedies, state, sweeping
from qnet_ui.calibration import parts
from qnet_ui.calibration.desk import Desk
from qnet_ui.terms import Term
from qnet_ui.text import escape

EXPECTED = (
    "A row for each interval, a column for each kind of job's throughput (`Orders/s`), and one for each "
    "station's utilization (`CPU %`). Times, gaps and other columns are fine."
)
_EXAMPLE_SERVERS = {"App CPU": 8, "Database": 2, "Disk": 1}
_ROLES = {
    **{role: f"Throughput, jobs {role}" for role in (*RATES, roles.PER_INTERVAL)},
    roles.PERCENT: "Utilization in percent (62)",
    roles.FRACTION: "Utilization as a fraction (0.62)",
    roles.IDLE: "Percent idle (38)",
    roles.SUMMED: "Summed percent of all servers (248)",
    roles.BUSY: "Busy servers or cores (2.48)",
    roles.TIME: "Time",
    IGNORE: "Ignore",
}
_BACKGROUND = "The utilization that no class explains, such as housekeeping. A plan doesn't grow it."
_TERMS = parts.DEMAND_TERMS | {
    "background": Term("Background", _BACKGROUND, "share"),
    "range": Term("Its 95% range", _BACKGROUND),
    "r_squared": Term(
        "Explained", "The share of the swings in utilization that the fit explains (R²).", "share"
    ),
    "intervals": Term("Intervals", "The rows that this station's fit rests on.", "count"),
}


def show(desk: Desk) -> None:
    guesses = reader.read_columns(desk.sheet, parts.roles(desk), desk.chosen("names"))
    stated = desk.chosen("servers") if desk.file_name else _EXAMPLE_SERVERS | desk.chosen("servers")
    servers = {
        each.name: stated.get(each.name, 1) for each in guesses.values() if each.role in roles.UTILIZATIONS
    }
    fit = None
    with st.container(gap="xsmall"):
        try:
            fit = _fit(desk, servers)
            _answer(desk, fit, unstated=not stated)
        except ModelError as error:
            st.error(escape(error), icon=":material/error:")
    _servers(desk, servers, fit)
    if fit is not None:
        _charts(fit)
    _columns(desk, guesses, failed=fit is None)
    if fit is not None:
        _tables(fit)


def _fit(desk: Desk, servers: dict[str, int]) -> MonitoringFit:
    columns, names, interval = parts.roles(desk), desk.chosen("names"), desk.chosen("interval").get("seconds")
    return desk.remembered(
        lambda: fit_monitoring(desk.sheet, servers, columns=columns, names=names, interval=interval),
        repr((servers, columns, names, interval)),
    )


def _answer(desk: Desk, fit: MonitoringFit, unstated: bool) -> None:
    load = next((each for each in controls.stored("fitted_load") if each in LOADS), "busy")
    sweeping.answer(*plots.finding(fit, load), help=parts.DEMAND)
    parts.warnings(fit.warnings)
    model = fit.model(load, PurePath(desk.file_name).stem[:80] or "Shop, from simulated monitoring")
    doubts = (*fit.warnings, *["One server is presumed at each station."] * unstated)
    with st.container(horizontal=True, vertical_alignment="center"):
        if made := model == state.model():
            st.badge("This is now your model", icon=":material/check:", color="green")
            remedies.link_to("overview", "See how it is doing", ":material/arrow_forward:")
        else:
            st.button("Make the model", type="primary", on_click=_make, args=(model, doubts, load))
        controls.select(
            "The model's load",
            LOADS,
            key="fitted_load",
            format_func=lambda each: f"At {LOADS[each]}",
            label_visibility="collapsed",
            width=290,
        )
        display.badge(fit.exact, fit.method_title)
        if unstated and not made:
            st.markdown(":orange[:material/warning: First check the servers below: 1 each is presumed.]")


def _make(model: Model, doubts: tuple[str, ...], load: str) -> None:
    """The doubts go with the model to the pages that will use it."""
    state.open_model(model, (f"This model's demands came with warnings. {' '.join(doubts)}",) * bool(doubts))
    controls.store("fitted_load", None if load == "busy" else load)


def _servers(desk: Desk, servers: dict[str, int], fit: MonitoringFit | None) -> None:
    if not servers:
        return
    with st.container(border=True, gap="xsmall"):
        st.markdown(
            "**How many cores, machines or people does each station have?** "
            "Twice the servers means twice the demand."
        )
        with st.container(horizontal=True):
            for station, count in servers.items():
                with st.container(width=230, gap="xxsmall"):
                    label = f"Servers at {escape(station)}"
                    st.number_input(label, 1, limits.SERVERS, count, **desk.bound("servers", station, count))
                    if fit is not None:
                        demands = fit.demands["demand"].xs(station)
                        most = units.duration(demands.max(), "s")
                        st.caption(escape(f"With {count}, {demands.idxmax()} needs {most} a job."))


def _columns(desk: Desk, guesses: dict[str, roles.Guess], failed: bool) -> None:
    classes, stations = (
        ", ".join(dict.fromkeys(each.name for each in guesses.values() if each.role in kind)) or "none"
        for kind in (roles.THROUGHPUTS, roles.UTILIZATIONS)
    )
    with st.expander("How the columns are read", expanded=failed or bool(desk.file_name)):
        st.caption(
            escape(f"Classes: {classes}. Stations: {stations}. Columns with the same name are added up.")
        )
        for column in desk.sheet.columns:
            role, name, _ = guesses[column.heading]
            with st.container(horizontal=True, vertical_alignment="center"):
                parts.role_picker(desk, column, role, _ROLES)
                if name:
                    st.text_input(
                        f"Name for {escape(column.heading)}",
                        name,
                        max_chars=120,
                        label_visibility="collapsed",
                        width=210,
                        **desk.bound("names", column.heading, name),
                    )
        if any(each.role == roles.PER_INTERVAL for each in guesses.values()):
            seconds = desk.chosen("interval").get("seconds")
            st.number_input(
                "Seconds in one interval",
                0.001,
                value=seconds,
                format="%g",
                placeholder="From the times",
                width=210,
                **desk.bound("interval", "seconds", seconds),
            )


def _charts(fit: MonitoringFit) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        place = st.container()
        station = controls.select(
            "Station",
            fit.data.servers,
            key="fitted_station",
            default=str(fit.stations["utilization"].idxmax()),
            buttons=len(fit.stations) <= 6,
            label_visibility="collapsed",
        )
        with place:
            display.chart(
                plots.utilization_figure(fit, station),
                lambda: plots.station_table(fit, station),
                name="measured-and-fitted",
                title=f"What keeps {station} busy",
                help="Where the fit is good, the measured points lie along the top of the coloured stack.",
            )
    with right:
        display.chart(
            plots.demand_figure(fit), fit.demands, name="demands", title="Demands", help=parts.DEMAND
        )


def _tables(fit: MonitoringFit) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        display.heading("Background and fit")
        ends = zip(fit.stations["background_low"], fit.stations["background_high"], strict=True)
        table = fit.stations.assign(range=[" to ".join(map(units.percent, each)) for each in ends])
        display.table(
            table[["utilization", "background", "range", "r_squared", "intervals"]], "s", terms=_TERMS
        )
        display.notes([*fit.notes, fit.model().description.partition(". ")[2]])
    with right:
        display.heading("Demands with their 95% ranges")
        display.table(fit.demands, "s", terms=_TERMS)
