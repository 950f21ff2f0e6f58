"""What a simulation tells its reader."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from qnet_core.errors import NotApplicableError, listing
from qnet_core.exact.blocking import communication
from qnet_core.exact.blocking.star import Star, star_of
from qnet_core.model.network import Network
from qnet_core.simulation.run import FEW_JOBS, Order
from qnet_core.simulation.tally import Tally


def summary(order: Order, ended_by: str, events: int, precision: float) -> str:
    what = "throughput and mean response time"
    if order.percentile:
        what = f"throughput, mean response time and p{100 * order.percentile:g}"
    reached = f"each class's {what} are within ±{float(f'{100 * precision:.2g}'):g}%, at 95% confidence"
    if not math.isfinite(precision):
        reached = "the run is too short to state a precision"
    if ended_by == "duration":
        end = f"for {order.duration:g} {order.model.time_unit} after the warm-up"
    elif order.precision is None:
        end = "for a fixed budget"
    else:
        wish = f"a precision of {100 * order.precision:g}%"
        end = (
            f"until it reached {wish}"
            if ended_by == "precision"
            else f"until the budget ran out, short of {wish}"
        )
    return f"Simulated {events:,} events with seed {order.seed}, {end}: {reached}."


def warnings(network: Network, settled: bool, groups: Sequence[Tally]) -> Iterator[str]:
    done = np.sum([each.classes[0] for each in groups], axis=0)
    if not settled:
        yield (
            "The queues were still drifting when the run ended, so the true values may lie outside the "
            "intervals. The model is close to overload, or needs a longer run."
        )
    if network.may_refuse and isinstance(star := star_of(network), Star):
        try:
            communication.check(star, network.population)
        except NotApplicableError as doubt:
            yield str(doubt)
    stops, full = network.stops, np.any([each.busy >= each.elapsed * (1 - 1e-9) for each in groups], axis=0)
    mixed = np.bincount(stops.station, stops.visits * network.active[stops.job_class] > 0, len(full)) > 1
    if stacks := [
        network.stations[i] for i in np.flatnonzero(full & mixed) if network.disciplines[i] == "lcfs"
    ]:
        yield (
            f"The oldest jobs at {listing(stacks)} were hardly ever served, since it is LCFS and seldom empty. So the "
            "results by class and stage hang on which jobs those were, and may lie outside the intervals."
        )
    if none := _names(network, np.flatnonzero(network.active & (done == 0))):
        yield f"No job of {none} finished during the run, so its times are unknown."
    if few := _names(network, np.flatnonzero((done > 0) & (done < FEW_JOBS))):
        yield f"Fewer than {FEW_JOBS} jobs of {few} finished, which is too few to trust their intervals."


def about_model(network: Network) -> Iterator[str]:
    if empty := _names(network, np.flatnonzero(~network.active)):
        yield f"There are no jobs of {empty}, so the simulation has no times for them."
    if path := about_path(network, np.flatnonzero(network.active)):
        yield path
    if network.may_refuse:
        yield "Utilization includes the repeated service of refused jobs. Throughput counts accepted moves only."


def about_path(network: Network, classes: Iterable[int]) -> str:
    """For the classes whose visits leave a choice of path."""
    model, stops = network.model, network.stops
    timed = (stops.visits > 0) & ~network.thinking[stops.station, stops.job_class]
    own = {r: stops.visits[timed & (stops.job_class == r)].tolist() for r in classes}
    names = _names(
        network, [r for r, visits in own.items() if model.classes[r].routing is None and visits != [1]]
    )
    return names and (
        f"No routing is given for {names}, so jobs follow a path chosen to keep the mean visits. "
        "Percentiles depend on the path: give the real one as 'routing'."
    )


def about_wait(network: Network, i: int) -> str:
    return {
        "ps": "Under processor sharing nobody queues: the wait is the time that sharing adds to a job's own service.",
        "lcfs": "The wait is the time for which newer jobs interrupt a visit.",
        "priority": "The wait includes the time for which more urgent jobs interrupt a visit.",
    }.get(network.disciplines[i], "")


def _names(network: Network, classes: Iterable[int]) -> str:
    return listing(network.classes[r] for r in classes)
