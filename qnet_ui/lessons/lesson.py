"""What a lesson is made of."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import pandas as pd
import plotly.graph_objects as go

import qnet_core as qn
from qnet_core.model.parameters import Parameter
from qnet_core.plots.axis import by_name
from qnet_ui import compute


class Slider(NamedTuple):
    name: str  # of the argument that it sets, and after `lesson-` in the address
    label: str
    low: float
    high: float
    default: float  # whole numbers if this is an int
    step: float = 1


class Shown(NamedTuple):
    """A lesson at one setting of its sliders."""

    solution: qn.Solution  # of the model to open
    figure: go.Figure
    data: pd.DataFrame
    takeaway: str  # plain text


class Lesson(NamedTuple):
    title: str
    question: str
    setting: str
    sliders: tuple[Slider, ...]
    formula: str  # LaTeX
    symbols: str
    page: str  # where its model opens
    run: Callable[..., Shown]


def model_of(name: str, stations: list[dict[str, Any]], *classes: dict[str, Any], **more: str) -> qn.Model:
    return qn.Model.from_dict({"name": name, "stations": stations, "classes": list(classes), **more})


def along(
    model: qn.Model, parameter: Parameter, values: Iterable[float], quantity: str, method: str = "auto"
) -> pd.DataFrame:
    """Point × class. The swept value is set aside first, so that its own slider finds the curve cached."""
    values = tuple(values)
    base = (
        parameter.apply(model, values[0]) if isinstance(parameter, qn.Population | qn.ArrivalRate) else model
    )
    return by_name(compute.sweep(base, {parameter: values}, method).classes[quantity])
