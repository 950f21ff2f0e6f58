"""What a model lets one sweep, and a range and points for it that show today, the knee and saturation."""

import math
from dataclasses import astuple
from typing import Any

import numpy as np

import qnet_core as qn
from qnet_core import limits
from qnet_core.model.parameters import Parameter, PopulationParameter
from qnet_core.planning import landmarks

_ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_STRIDES = (1, 2, 3, 5, 7, 10)
_NEAR_SATURATION = (0.85, 0.9, 0.93, 0.95)  # curves bend most here, and any nearer they flatten all the rest


def load_parameters(model: qn.Model) -> list[Parameter]:
    """Populations and arrival rates, those of classes that have jobs first."""
    classes = sorted(model.classes, key=lambda each: (not each.load, each.is_open))
    found: list[Parameter] = [(qn.ArrivalRate if c.is_open else qn.Population)(c.name) for c in classes]
    closed, opened = model.closed_classes, model.open_classes
    if len(closed) > 1 and any(each.load for each in closed):
        found.append(qn.PopulationScale())
    if len(opened) > 1 and any(each.load for each in opened):
        found.append(qn.ArrivalScale())
    if len(closed) == 2 and any(each.load for each in closed):
        found += [qn.Mix(each.name) for each in closed]
    return found


def relief(model: qn.Model) -> Parameter | None:
    """In an overloaded model, arrivals that fit once lowered. No population helps there."""
    for each in load_parameters(model):
        if (limit := landmarks.stable_limit(model, each)) is not None:
            return each if limit.value <= each.current(model) else None
    return None


def station_parameters(model: qn.Model) -> list[Parameter]:
    pools = [s.name for s in model.stations if not s.is_delay and s.adaptive is None and s.rates is None]
    finite = [qn.Capacity(each.name) for each in model.stations if each.capacity]
    return [*map(qn.Servers, pools), *(qn.Speed(each.name) for each in model.stations), *finite]


def partners(model: qn.Model, parameter: Parameter) -> list[Parameter]:
    """What can vary with it. Load of the other kind, open or closed, comes first; of stations, the bottleneck."""
    closed = isinstance(parameter, PopulationParameter)
    loads = [each for each in load_parameters(model) if not _overlap(each, parameter)]
    loads.sort(key=lambda each: isinstance(each, PopulationParameter) == closed)
    top = landmarks.ceiling(model, getattr(parameter, "cls", model.classes[0].name))
    bottleneck = top.station if top else ""
    queues_first = sorted(
        station_parameters(model),
        key=lambda each: (_at_delay(model, each), getattr(each, "station", None) != bottleneck),
    )
    return loads + [each for each in queues_first if not _overlap(each, parameter)]


def code(parameter: Any) -> str:
    """The parameter in an address, such as `population:Clerks`."""
    return ":".join([type(parameter).__name__.lower(), *astuple(parameter)])


def allowed(parameter: Parameter) -> tuple[float, float]:
    """The least and the most that it can be."""
    match parameter:
        case qn.Population():
            return 0, limits.POPULATION
        case qn.Servers() | qn.Capacity():
            return 1, limits.SERVERS
        case qn.Mix():
            return 0, 1
        case qn.Speed():
            return 1e-6, 1e6
    return 0, limits.LARGEST


def usual_range(model: qn.Model, parameter: Parameter) -> tuple[float, float]:
    """Its ends are round, and rest on the landmarks, so that the axis stays put while a knob moves."""
    today, limit = parameter.current(model), landmarks.stable_limit(model, parameter)
    saturation = limit.value if limit else 0.0
    low, high = 0.0, 3 * today or 1.0
    match parameter:
        case qn.Mix():
            high = 1
        case qn.Population() | qn.PopulationScale():
            # A far-off knee isn't worth a lattice many times today's.
            most = max(8 * today, 300) if parameter.whole else 4
            wanted = min(2 * (landmarks.knee(model, parameter) or today), most)
            high = round_up(max(wanted, 10 if parameter.whole else 2))
            if high < 1.2 * today:  # in long strides, since each new range is solved afresh
                high = round_up(1.2 * today, _STRIDES)
            low = min(today, 1) if parameter.whole else 0
        case qn.Servers():
            low = max(1, math.floor(min(0.8 * saturation, today) if saturation else today / 4))
            high = math.ceil(max(1.5 * max(today, saturation), today + 4))
        case qn.Capacity():
            low, high = 1, max(3 * today, 10)
        case qn.Speed():
            low, high = 0.5, round_up(max(2, 1.5 * saturation))
        case qn.ServiceTime() if saturation > 4 * today > 0:
            high = round_up(high)
        case _:
            high = round_up(1.05 * max(saturation, today)) if saturation else round_up(high)
    return low, min(high, allowed(parameter)[1])


def points(model: qn.Model, parameter: Parameter, low: float, high: float, count: int) -> list[float]:
    """About `count` values from low to high, with today's, and more where the curves bend."""
    values = np.linspace(low, high, count)
    extra = [parameter.current(model)]
    limit = landmarks.stable_limit(model, parameter)
    if parameter.whole:
        values = np.round(values)
        if limit:  # the last whole value that is overloaded, and the first that isn't
            extra += [math.floor(limit.value), math.floor(limit.value) + 1]
        if knee := landmarks.knee(model, parameter):
            extra.append(round(knee))
    elif limit and limit.value > 0:
        near = np.array(_NEAR_SATURATION) ** (-1 if isinstance(parameter, qn.Speed) else 1) * limit.value
        crowded = (values - near[0]) * (values - limit.value) <= 0
        if crowded.sum() <= count / 3:  # or else the user has zoomed in on this very stretch
            values = values[~crowded]
            extra += near.tolist()
    chosen = {float(f"{value:.12g}") for value in (low, high, *values, *extra[1:])}
    chosen = {value for value in chosen if not math.isclose(value, extra[0], rel_tol=1e-11)} | {extra[0]}
    inside = sorted(value for value in chosen if low * (1 - 1e-11) <= value <= high * (1 + 1e-11))
    return [round(value) for value in inside] if parameter.whole else inside


def grid(
    model: qn.Model, across: Parameter, low: float, high: float, up: Parameter, detail: int = 1
) -> dict[Parameter, list[float]]:
    """The cells of a heat map. Populations get more of them, since one pass serves them all."""
    one_pass = [isinstance(each, PopulationParameter) for each in (across, up)]
    counts = [(10 if cheap else 7 if any(one_pass) else 11) * math.isqrt(detail) for cheap in one_pass]
    return {
        across: _even_points(across, low, high, counts[0]),
        up: _even_points(up, *usual_range(model, up), counts[1]),
    }


def round_up(value: float, series: tuple[float, ...] = _ROUND) -> float:
    """The first round number that is no less than the value."""
    power = math.floor(math.log10(value))
    return next(top for digits in series if (top := float(f"{digits}e{power}")) >= value * (1 - 1e-12))


def _even_points(parameter: Parameter, low: float, high: float, count: int) -> list[float]:
    if parameter.whole:
        step = max(1, math.ceil((high - low + 1) / count))
        return sorted(range(round(high), round(low) - 1, -step))
    return sorted({float(f"{value:.12g}") for value in np.linspace(low, high, count)})


def _overlap(one: Parameter, other: Parameter) -> bool:
    """Whether both set the same number in the model, so that one would undo or distort the other."""
    kinds = {type(one), type(other)}
    clashes = (
        {qn.ArrivalRate, qn.ArrivalScale},
        {qn.Population, qn.PopulationScale},
        {qn.Population, qn.Mix},
    )
    return one == other or kinds in (*clashes, {qn.Mix}, {qn.Speed, qn.ServiceTime})


def _at_delay(model: qn.Model, parameter: Parameter) -> bool:
    return isinstance(parameter, qn.Speed) and model.station(parameter.station).is_delay
