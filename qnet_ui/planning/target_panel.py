"""The list of targets, each with its limit and its verdict, and the form that adds one."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import qnet_core as qn
from qnet_core.model.schema import SECONDS
from qnet_core.planning.background import BACKGROUND
from qnet_core.planning.targets import Measure, Target
from qnet_core.planning.verdicts import Verdict
from qnet_core.plots import target_words, units
from qnet_ui import controls, knobs, state
from qnet_ui.planning import target_link
from qnet_ui.text import escape


class _Kind(NamedTuple):
    measure: Measure
    percentile: bool = False


_KINDS = {
    "Response time of most jobs (a percentile)": _Kind("response_time", True),
    "Mean response time": _Kind("response_time"),
    "Wait at a station, for most jobs (a percentile)": _Kind("waiting_time", True),
    "Mean wait at a station": _Kind("waiting_time"),
    "How busy a station is (utilization)": _Kind("utilization"),
    "Share of jobs turned away (loss)": _Kind("loss"),
}
_PERCENT = units.Scale(100.0, "%")


def show(model: qn.Model) -> dict[Target, DeltaGenerator]:
    """The targets in force, each with the place for its verdict."""
    places, entries = {}, target_link.entries(model)
    for code, target, problem in entries:
        if problem or target is None:
            _set_aside(model, code, target, problem)
            continue
        with st.container(gap="xxsmall"):
            _limit(model, code, target)
            places[target] = st.empty()
        if not code:
            st.caption("A rule of thumb, until you add a target of your own.")
    added = st.session_state.get("targets-added", 0)  # a new key closes the form
    full = len(entries) >= target_link.MOST
    with st.popover("Add a target", icon=":material/add:", key=f"add-target-{added}", disabled=full):
        _form(model)
    return places


def show_verdicts(places: dict[Target, DeltaGenerator], today: Verdict) -> None:
    for target, place in places.items():
        met, text = target_words.standing(today, target)
        mark = ":green[:material/check_circle:]" if met else ":red[:material/cancel:]"
        place.markdown(f":small[{mark} {escape(text.replace(':', ' today:', 1))}]")


def _limit(model: qn.Model, code: str, target: Target) -> None:
    scale = units.time_scale(target.limit, model.time_unit) if target.is_time else _PERCENT
    widget, value = f"limit:{code}:{model.time_unit}", float(f"{target.limit * scale.factor:.10g}")
    controls.show_value(widget, value)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        st.number_input(
            escape(_label(target, scale.unit)),
            value=value,
            step=knobs.round_top(value) / 20,
            format="%g",
            key=widget,
            on_change=lambda: _put(code, target, limit=st.session_state[widget] / scale.factor),
        )
        if code:
            _remove(code)


def _label(target: Target, unit: str) -> str:
    name = target_words.quantity(target)
    return f"{name if target.percentile else target_words.capital(name)}, at most ({unit})"


def _remove(code: str) -> None:
    st.button("Remove", f"remove:{code}", on_click=target_link.put, args=(code, None), type="tertiary")


def _set_aside(model: qn.Model, code: str, target: Target | None, problem: str) -> None:
    name = f"The target “{target_words.wish(target, model.time_unit)}”" if target else "A target in the link"
    st.warning(escape(f"{name} is set aside. {problem}"), icon=":material/link_off:")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        for field, parts in (("cls", model.classes), ("station", model.stations)):
            names, widget = [each.name for each in parts], f"move:{field}:{code}"
            if target and getattr(target, field) not in (None, *names):
                st.selectbox(
                    "Apply it to",
                    names,
                    None,
                    placeholder="Apply it to…",
                    label_visibility="collapsed",
                    key=widget,
                    on_change=lambda f=field, w=widget: _put(code, target, **{f: st.session_state[w]}),
                )
        _remove(code)


def _form(model: qn.Model) -> None:
    measure, percentile = _KINDS[st.selectbox("What to limit", _KINDS, key="new-kind", width=340)]
    cls = None
    if measure != "utilization":
        names = [each.name for each in sorted(model.classes, key=lambda each: not each.load)]
        names.sort(key=lambda name: name == BACKGROUND)
        names.sort(key=lambda name: measure == "loss" and not model.job_class(name).is_open)
        cls = st.selectbox("Class", [*names, None], format_func=lambda n: n or "Every class", width=340)
    stops = [stop for name in ([cls] if cls else model.stops) for stop in model.stops[name] if stop.visits]
    visited = {stop.station for stop in stops}
    queues: list[str | None] = [s.name for s in model.stations if s.name in visited and not s.is_delay]
    whole = "Every station" if measure == "utilization" else "From end to end"
    places = queues if measure == "waiting_time" else [None, *queues]
    station = st.selectbox("Where", places, format_func=lambda name: name or whole, width=340)
    service = sum(s.visits * s.service for s in stops if s.station in ([station] if station else queues))
    share, factor = None, 0.01
    with st.container(horizontal=True, width=340, gap="xsmall", wrap=False):
        if percentile:
            share = st.number_input("Share of jobs (%)", 1.0, 99.999, 99.0, 0.1, "%g", key="new-share") / 100
        if measure.endswith("time"):
            guess = (service or 1) * (10 if percentile else 3) / (1 if measure == "response_time" else 5)
            scale = units.time_scale(guess, model.time_unit)
            unit = scale.unit if scale.unit in SECONDS else "ms"
            guess = knobs.round_top(guess * SECONDS[model.time_unit] / SECONDS[unit])
            limit = st.number_input("Within", value=guess, step=guess / 10, format="%g")
            factor = SECONDS[st.selectbox("Unit", SECONDS, list(SECONDS).index(unit), width=90)]
            factor /= SECONDS[model.time_unit]
        else:
            limit = st.number_input(
                "At most (%)", value=80.0 if measure == "utilization" else 1.0, step=1.0, format="%g"
            )
    try:
        target = Target(measure, limit * factor, cls, station, share)
        target.check(model)
    except qn.ModelError as error:
        st.caption(escape(_plainly(error)), width=340)
        return
    # No callback: its arguments would be those of the run before a value that was typed just now.
    if st.button(escape(f"Add “{target_words.wish(target, model.time_unit)}”"), "add-target", type="primary"):
        target_link.put("", target)
        st.session_state["targets-added"] = st.session_state.get("targets-added", 0) + 1
        st.rerun()


def _put(code: str, target: Target, **changes: object) -> None:
    try:
        target_link.put(code, replace(target, **changes))  # type: ignore[arg-type]
        state.session().problem = ""
    except qn.ModelError as error:
        state.session().problem = f"The target is unchanged. {_plainly(error)}"


def _plainly(error: qn.ModelError) -> str:
    """The library speaks of shares from 0 to 1, and the page of percentages."""
    return "A limit must be above 0, and a share below 100%." if "The limit on" in str(error) else str(error)
