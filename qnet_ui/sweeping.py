"""The choice of what to sweep and how far, which the pages with curves share."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import qnet_core as qn
from qnet_core.model.parameters import Parameter, PopulationParameter
from qnet_core.plots import axis as axes
from qnet_ui import compute, controls, display, ranges, what_if

_SERVICE = what_if.SERVICE
_MOST_CELLS = 40  # along one side of a heat map


class Choice(NamedTuple):
    model: qn.Model
    parameter: Parameter
    low: float
    high: float
    detail: int  # a factor on the number of points
    log: bool
    stored: tuple[float, ...] = ()  # the points of a file's what-if, while its range holds

    def sweep(self, method: str = "auto", variance: bool = False, costly: bool = False) -> "qn.Sweep":
        """`costly` is for a page that does more work at each point. Raises UnstableError if no point is stable."""
        count = 11 if costly else 31 if isinstance(self.parameter, PopulationParameter) else 16
        values = ranges.points(self.model, self.parameter, self.low, self.high, count * self.detail)
        if self.stored and not costly:
            today = self.parameter.current(self.model)
            values = sorted({*self.stored, *(v for v in values if v == today or self.detail > 1)})
        sweep = compute.sweep(self.model, {self.parameter: values}, method, variance)
        if not sweep.points["stable"].any():
            compute.solve(self.model, method)
            raise qn.NotApplicableError("Every point in this range is overloaded. Change the range.")
        return sweep

    def sweep_against(self, other: Parameter) -> "qn.Sweep":
        """The cells of a heat map. Its model has any swept load at zero, so that its knob finds them cached."""
        model = self.model
        cells = ranges.grid(model, self.parameter, self.low, self.high, other, self.detail)
        for each, values in ((self.parameter, self.stored), (other, what_if.points(other))):
            if 1 < len(values) <= _MOST_CELLS:
                cells[each] = list(values)
        for each in cells:
            if isinstance(each, qn.Population | qn.ArrivalRate):
                model = each.apply(model, 0)
        return compute.sweep(model, cells)


def choose(
    model: qn.Model, default: Parameter | None = None, log: bool = True, row: DeltaGenerator | None = None
) -> Choice:
    """The parameter, and the range folded away beside it, in `row` or a row of their own."""
    with row or st.container(horizontal=True, vertical_alignment="bottom"):
        parameter = _parameter(model, default)
        with st.popover("Range", icon=":material/tune:"):
            low, high = _range(model, parameter)
            detail = 4 if controls.toggle("Four times the points", key="fine") else 1
            log = log and controls.toggle("Logarithmic vertical axes", key="log")
    stored = () if any(map(controls.stored, _range_keys(parameter))) else what_if.points(parameter)
    if stored:
        low, high = stored[0], stored[-1]
    return Choice(model, parameter, low, high, detail, log, stored)


def badge(*sweeps: "qn.Sweep") -> None:
    """Whether the curves are exact, and by which method."""
    for sweep in sweeps:
        display.badge(sweep.exact, sweep.method_title)


def notes(sweep: "qn.Sweep", shown: Iterable[str] = ()) -> None:
    """Its notes, less those already `shown`. A caveat that isn't today's says which point it is about."""
    axis, skipped, elsewhere = axes.Axis.of(sweep), set(shown), set[str]()
    last = axis.values[axis.solved[-1]] if axis.solved else axis.today
    if not sweep.exact and last != axis.today:
        elsewhere = set(sweep.solution(last).notes)
        with suppress(qn.ModelError):
            elsewhere -= set(sweep.solution(axis.today).notes)
    where = f"At the end of the curves ({axes.name_of(axis.parameter)}: {axis.text(last)}). "
    display.notes(where * (note in elsewhere) + note for note in sweep.notes if note not in skipped)


def answer(headline: str, more: str = "", help: str | None = None) -> None:
    """A page's finding, from plain text."""
    display.heading(headline, help=help)
    if more:
        st.markdown(display.escape(more))


def visitors(model: qn.Model, station: str) -> list[str]:
    """The classes that come to the station, those with jobs first."""
    classes = sorted(model.classes, key=lambda each: not each.load)
    return [c.name for c in classes if any(s.station == station and s.visits for s in model.stops[c.name])]


def busiest(solution: "qn.Solution", stations: Iterable[str]) -> str | None:
    return max(stations, key=solution.stations["saturation"].to_dict().__getitem__, default=None)


def _parameter(model: qn.Model, default: Parameter | None) -> Parameter:
    options = {
        ranges.code(each): each for each in ranges.load_parameters(model) + ranges.station_parameters(model)
    }
    # A file may scale all classes of a kind where there is only one.
    for scale, classes in (
        (qn.PopulationScale(), model.closed_classes),
        (qn.ArrivalScale(), model.open_classes),
    ):
        if classes and what_if.points(scale):
            options[ranges.code(scale)] = scale
    titles = {code: axes.name_of(each) for code, each in options.items()} | {_SERVICE: "A service time…"}
    chosen = controls.select(
        "Vary",
        titles,
        key="vary",
        default=ranges.code(default) if default else None,
        format_func=titles.__getitem__,
        width=260,
        help="What changes along the curves. All else stays as it is today.",
    )
    if chosen != _SERVICE:
        return options[chosen]
    name = controls.select_if_several(
        "Of class", [each.name for each in model.classes], key="vary-class", width=180
    )
    return qn.ServiceTime(
        controls.select("At", model.job_class(name).service, key="vary-stop", width=180), name
    )


def _range(model: qn.Model, parameter: Parameter) -> tuple[float, float]:
    """Each parameter keeps its own range, in the unit of its axis."""
    scale, usual = axes.scale_of(model, parameter), ranges.usual_range(model, parameter)
    if stored := what_if.points(parameter):
        usual = stored[0], stored[-1]
    kind = int if parameter.whole else float
    least, most = (kind(end * scale.factor) for end in ranges.allowed(parameter))
    keys = _range_keys(parameter)
    ends = [
        controls.number(scale.title(title), least, most, key=key, default=kind(end * scale.factor))
        / scale.factor
        for title, key, end in zip(("From", "To"), keys, usual, strict=True)
    ]
    if stored or any(map(controls.stored, keys)):
        st.button("Back to the usual range", on_click=_forget, args=([*keys, what_if.key(parameter)],))
    return min(ends), max(ends)


def _range_keys(parameter: Parameter) -> list[str]:
    return [f"{end}:{ranges.code(parameter)}" for end in ("from", "to")]


def _forget(keys: list[str]) -> None:
    for key in keys:
        controls.store(key, None)
