"""A file's stored what-if as the settings of Load curves, so that it travels in the link like any other."""

from collections.abc import Mapping, Sequence

import numpy as np

import qnet_core as qn
from qnet_core.model.parameters import Parameter
from qnet_core.plots import axis
from qnet_ui import controls, ranges

SERVICE = "servicetime"  # the choice under "Vary" that asks for a class and a stop
_MOST_POINTS = 100  # more would crowd the link


def key(parameter: Parameter) -> str:
    return f"at:{ranges.code(parameter)}"


def store(model: qn.Model, sweep: Mapping[Parameter, Sequence[float]]) -> str:
    """Set the controls, and give a sentence that says so."""
    # Only the curves can vary a service time, and the heat map's second side can't.
    across, *rest = sorted(sweep, key=lambda each: not isinstance(each, qn.ServiceTime))
    if isinstance(across, qn.ServiceTime):
        settings = {"vary": SERVICE, "vary-class": across.cls, "vary-stop": across.stop}
    else:
        settings = {"vary": ranges.code(across)}
    words = f"The file's what-if is on Load curves: {_span(model, across, sweep[across])}."
    for up in rest:
        if up in ranges.partners(model, across):
            settings |= {"against": ranges.code(up), "heat": "1"}
            words += f" The heat map there adds {_span(model, up, sweep[up])}."
        else:
            words += f" The command 'qnet sweep' also varies {_span(model, up, sweep[up])}."
    for parameter, values in sweep.items():
        places = np.unique(np.linspace(0, len(values) - 1, _MOST_POINTS).round().astype(int))
        settings[key(parameter)] = "_".join(f"{value:.12g}" for value in np.sort(values)[places])
        if len(values) > _MOST_POINTS:
            words += f" The page takes {_MOST_POINTS} of its {len(values):,} points."
    for name, value in settings.items():
        controls.store(name, value)
    return words


def points(parameter: Parameter) -> tuple[float, ...]:
    """The stored values in order, or none if there are none that fit."""
    least, most = ranges.allowed(parameter)
    try:
        values = sorted({float(word) for word in controls.stored(key(parameter))[-1].split("_")})
    except (IndexError, ValueError):
        return ()
    fit = all(least <= value <= most and (value.is_integer() or not parameter.whole) for value in values)
    return tuple(values) if fit and 1 < len(values) <= _MOST_POINTS else ()


def _span(model: qn.Model, parameter: Parameter, values: Sequence[float]) -> str:
    low, high = (axis.value_text(model, parameter, end) for end in (min(values), max(values)))
    return f"{axis.name_of(parameter)} from {low} to {high}"
