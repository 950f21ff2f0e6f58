"""Each class's population or arrival rate, as a slider with a box for an exact value."""

import math

import streamlit as st

from qnet_core import ModelError, limits
from qnet_core.model.parts import JobClass
from qnet_ui import controls, state, terms
from qnet_ui.text import escape

_MOST_SHOWN = 8


def show() -> None:
    model = state.model()
    shown = list(model.classes)
    if len(shown) > _MOST_SHOWN:
        name = controls.select("Load of class", [each.name for each in shown], key="knob")
        shown = [model.job_class(name)]
    for job_class in shown:
        _knob(job_class, model.time_unit)


def round_top(value: float) -> float:
    """The first of 1, 2, 5, 10, 20, … times a power of ten that is no less than the value."""
    power = math.floor(math.log10(value))
    return next(top for digit in (1, 2, 5, 10) if (top := float(f"{digit}e{power}")) >= value)


def _knob(job_class: JobClass, time_unit: str) -> None:
    field = "arrival_rate" if job_class.is_open else "population"
    what = f"arrivals per {time_unit}" if job_class.is_open else "population"
    label = f"**{escape(job_class.name)}**  \n:small[{what}]"
    kind = float if job_class.is_open else int
    opened = state.session().opened
    name = f"{field}:{job_class.name}:{opened}"
    value, top = kind(job_class.load), kind(_top(job_class, name))
    step = float(f"{top / 200:.3g}") if job_class.is_open else 1
    slider, box = f"slider:{name}:{top}", f"box:{name}"
    for key in (slider, box):
        controls.show_value(key, value)
    with st.container(gap="xxsmall"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
            st.markdown(label, help=terms.tooltip(field), width="stretch")
            st.number_input(
                f"{escape(job_class.name)} {what}, exact",
                min_value=kind(0),
                value=value,
                step=step,
                format="%g" if job_class.is_open else "%d",
                label_visibility="collapsed",
                width=84,
                key=box,
                on_change=_turn,
                args=(job_class.name, field, opened, box),
            )
        st.slider(
            f"{escape(job_class.name)} {what}",
            kind(0),
            top,
            value,
            step,
            format="%g" if job_class.is_open else "%d",
            label_visibility="collapsed",
            key=slider,
            on_change=_turn,
            args=(job_class.name, field, opened, slider),
        )


def _top(job_class: JobClass, name: str) -> float:
    """The slider's end. It stays put while the slider moves, and follows a far-off value set elsewhere."""
    top, load = st.session_state.get(f"top:{name}"), job_class.load
    slid_there = st.session_state.get(f"slider:{name}:{top}") == load
    if top is None or load > top or (0 < load < top / 10 and not slid_there):
        if job_class.is_open:
            top = round_top(2 * load or 1)
        else:
            top = min(int(round_top(max(2.5 * load, 10))), limits.POPULATION)
        st.session_state[f"top:{name}"] = top
    return float(top)


def _turn(name: str, field: str, opened: int, widget: str) -> None:
    value = st.session_state[widget]
    if opened != state.session().opened or name not in state.model().stops:
        return  # a slow browser reports the knob of a model or class that has gone since
    try:
        state.set_model(state.model().with_class(name, **{field: float(f"{value:.12g}")}))
    except ModelError as error:
        state.session().problem = f"The model is unchanged. {error}"
