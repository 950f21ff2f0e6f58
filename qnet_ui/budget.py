"""The time that a visitor allows for an exact answer. It lives in the link, under the host's ceiling."""

import math
from collections.abc import Iterator, Mapping, Sequence

import streamlit as st

import qnet_core as qn
from qnet_core.exact import constants
from qnet_core.exact.closed import closed_part
from qnet_core.method import Request
from qnet_core.model.network import Network
from qnet_core.model.parameters import Parameter, PopulationParameter, with_populations
from qnet_core.planning.grid import Grid
from qnet_core.solve import choose, request_for
from qnet_ui import controls, hosting, knobs

Axes = Mapping[Parameter, Sequence[float]]

USUAL_SECONDS, _LEAST_SECONDS = 3.0, 0.1
_KEY = "seconds"
_LEAST_SHARE = 0.03  # seconds; below this, not even an approximation of a small model fits
_SECONDS_A_STOP = 1e-5  # to check and lay out a changed model, which no method's cost counts


def current() -> qn.Budget:
    """A link from a more generous server gets all that this one allows."""
    try:
        seconds = float(controls.stored(_KEY)[-1])
    except (IndexError, ValueError):
        seconds = math.nan
    return _of(min(seconds if seconds >= _LEAST_SECONDS else USUAL_SECONDS, hosting.most_seconds()))


def control() -> None:
    seconds, most = current().seconds, hosting.most_seconds()
    with st.expander(f"Time for exact answers: {seconds:g} s", key="budget-fold", type="compact"):
        controls.number(
            "Seconds for an answer or a curve",
            min(_LEAST_SECONDS, most),
            most,
            key=_KEY,
            default=seconds,
            step=1.0,
        )
        st.caption(
            "Where the exact answer would take longer, you get an estimate that says so. "
            f"This server allows up to {most:g} s."
        )


def offer(needed: float | None, key: str, what: str = "the exact answer") -> None:
    """The click that allows this many seconds, if that is more than now and the host agrees."""
    if needed is None or not current().seconds < needed <= hosting.most_seconds():
        return
    seconds = min(knobs.round_top(1.01 * needed), hosting.most_seconds())
    st.button(
        f"Allow more time for {what}",
        f"more-time-{key}",
        f"Up to {seconds:g} s each time the model changes. You can take it back in the sidebar.",
        controls.store,
        (_KEY, f"{seconds:g}"),
        icon=":material/more_time:",
    )


def needed(
    model: qn.Model, method: str = "exact", axes: Axes | None = None, variance: bool = False
) -> float | None:
    """The seconds within which the method would answer, or None if more than time stands in its way."""
    most = _of(hosting.most_seconds())
    try:
        if not axes:
            network = Network(model)
            return _seconds(request_for(network, network.population[None], False, most), method)
        count = passes(model, axes, method, variance, most)
        hardest = _hardest(model, axes, variance, share(most, count))
        return count * max([setting_up(model), *(_seconds(each, method) for each in hardest)])
    except qn.ModelError:
        return None


def needed_for_distributions(model: qn.Model) -> float | None:
    """As `needed`, for the whole distributions of a model whose means are exact by a product form."""
    cost = constants.cost_of(closed_part(Network(model)), 2, 1)
    return cost.seconds if cost.memory <= hosting.solve_bytes() else None


def passes(model: qn.Model, axes: Axes, method: str, variance: bool, whole: qn.Budget) -> int:
    """Among how many solves a sweep shares its budget. Its populations may all come from one."""
    points = math.prod(map(len, axes.values()))
    groups = math.prod(
        len(values) for each, values in axes.items() if not isinstance(each, PopulationParameter)
    )
    if groups == points:
        return points
    try:
        hardest = _hardest(model, axes, variance, share(whole, groups))
        return groups if all(choose(each, method).one_pass for each in hardest) else points
    except qn.ModelError:
        return points


def share(whole: qn.Budget, passes: int) -> qn.Budget:
    return _of(max(whole.seconds / passes, min(whole.seconds, _LEAST_SHARE)))


def setting_up(model: qn.Model) -> float:
    """The seconds that each pass of a sweep takes before its method starts."""
    return _SECONDS_A_STOP * sum(len(each.service) for each in model.classes)


def _hardest(model: qn.Model, axes: Axes, variance: bool, budget: qn.Budget) -> Iterator[Request]:
    """The passes at the stable ends of a sweep."""
    ends = {
        each: values if isinstance(each, PopulationParameter) else (min(values), max(values))
        for each, values in axes.items()
    }
    for group in Grid(model, ends).groups():
        network = Network(with_populations(group.model, group.populations.max(axis=0)))
        try:
            network.check_stable()
        except qn.UnstableError:
            continue
        yield request_for(network, group.populations, variance, budget)


def _seconds(request: Request, method: str) -> float:
    return choose(request, method).cost(request).seconds


def _of(seconds: float) -> qn.Budget:
    return qn.Budget(seconds, hosting.solve_bytes())
