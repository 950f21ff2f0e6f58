"""The tables from a run's groups of batches, with 95% intervals by the jackknife.

Every column is a ratio of sums. Leaving out each group in turn, and passing the rest through the definitions
in results/tables.py, gives each column's standard error with no formula of its own.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from qnet_core.arrays import Floats, log, ratio
from qnet_core.model.network import Network
from qnet_core.results.means import Means, Refusals
from qnet_core.results.tables import Columns, columns_of
from qnet_core.simulation.tally import Tally

Tables = dict[str, Columns]
_TRACE = 1e-60  # stands in for no job done, so that a starved class keeps its queue lengths
_CELLS = 200_000  # points × stations × classes at once
_UNSEEN = 3.0  # what never happened in n trials has a chance under 3/n, at 95%


class Sums(NamedTuple):
    """Each with the point as its first axis."""

    elapsed: Floats
    stops: Floats
    classes: Floats
    busy: Floats

    @staticmethod
    def of(groups: Sequence[Tally]) -> "Sums":
        return Sums(*(np.array([getattr(each, name) for each in groups]) for name in Sums._fields))


def critical(groups: int, confidence: float = 0.95) -> float:
    """Student's t for a two-sided interval."""
    return float(special.stdtrit(groups - 1, (1 + confidence) / 2))


def half_width(squares: ArrayLike, cubes: ArrayLike, groups: int, confidence: float = 0.95) -> Floats:
    """From the summed powers of the changes that leaving out each group makes.

    A run that met few long queues has both a low mean and a low spread, so Student's t alone covers too
    seldom. The groups' skew widens it by half of the Cornish–Fisher term, which would move one end only.
    """
    t, spread = critical(groups, confidence), np.sqrt(squares)
    skew = ratio(np.abs(cubes), spread**3)
    return np.asarray((t + skew * (2 * t * t + 1) / 12) * spread * np.sqrt((groups - 1) / groups))


def estimate(network: Network, groups: Sequence[Tally]) -> tuple[Tables, Tables]:
    """The values and their half-widths. Beside the three tables is one of "stops"."""
    parts, count = Sums.of(groups), len(groups)
    whole = Sums(*(each.sum(axis=0, keepdims=True) for each in parts))
    values = {name: {k: v[0] for k, v in table.items()} for name, table in _tables(network, whole).items()}
    powers = {name: dict.fromkeys(table, np.zeros(())) for name, table in values.items()}
    block = max(1, _CELLS // network.visits.size)
    for k in range(0, count, block):
        rest = Sums(*(np.maximum(a - b[k : k + block], 0.0) for a, b in zip(whole, parts, strict=True)))
        for name, table in _tables(network, rest).items():
            for key, column in table.items():
                off = column - values[name][key]
                powers[name][key] = powers[name][key] + np.array([off * off, off * off * off]).sum(axis=1)
    widths = {
        name: {key: half_width(sums[0], sums[1], count) for key, sums in table.items()}
        for name, table in powers.items()
    }
    _allow_for_unseen(network, whole, widths)
    return values, widths


def _tables(network: Network, sums: Sums) -> Tables:
    elapsed, at = sums.elapsed[:, None], (network.stops.station, network.stops.job_class)
    done, arrived, lost = sums.classes.swapaxes(0, 1)
    cells = np.zeros((*sums.stops.shape[:2], *network.shape))
    np.add.at(cells.transpose(2, 3, 0, 1), at, sums.stops.transpose(2, 0, 1))
    area, work, let_in, refused, repeated = cells.swapaxes(0, 1)
    jobs, span = np.maximum(done, _TRACE)[:, None], elapsed[:, :, None]
    means = Means(
        jobs[:, 0] / elapsed,
        area / jobs,
        log(np.maximum(1 - sums.busy / elapsed, 0.0)),
        queues=(),
        exact=False,
        loss=ratio(lost, arrived),
        visits=let_in / jobs,
        demand=work / jobs,
        refusals=Refusals(let_in / span, refused / span, repeated / span),
    )
    tables = columns_of(network, means)
    stop_area, stop_work, stop_visits = sums.stops.swapaxes(0, 1)[:3]
    tables["stops"] = {
        "visits": stop_visits / jobs[:, 0, at[1]],
        "throughput": stop_visits / elapsed,
        "utilization": tables["detail"]["utilization"][:, *at] * ratio(stop_work, work[:, *at]),
        "queue_length": stop_area / elapsed,
        "residence_time": stop_area / jobs[:, 0, at[1]],
        "response_time": ratio(stop_area, stop_visits),
    }
    # A time that no job was seen to take is unknown, not zero.
    tables["classes"]["throughput"] = done / elapsed
    tables["classes"]["response_time"][done == 0] = np.nan
    for name, expected, seen, none_done in (
        ("detail", network.visits > 0, let_in > 0, done[:, None] == 0),
        ("stops", network.stops.visits > 0, stop_visits > 0, done[:, at[1]] == 0),
    ):
        for key, unknown in (("visits", none_done), ("residence_time", none_done), ("response_time", ~seen)):
            tables[name][key] = np.where(expected & unknown, np.nan, tables[name][key])
    return tables


def _allow_for_unseen(network: Network, whole: Sums, widths: Tables) -> None:
    """A loss that was possible and never happened isn't known to be zero."""
    refusing = np.array([each.can_refuse for each in network.model.stations])
    limited = np.array([bool(each.max_jobs) for each in network.model.classes])
    tries = network.by_station_and_class(whole.stops[0, 2] + whole.stops[0, 3]) * refusing[:, None]
    for name, key, trials in (
        ("classes", "loss_probability", whole.classes[0, 1] * (limited | tries.any(axis=0))),
        ("stations", "refusal_probability", tries.sum(axis=1)),
        ("detail", "refusal_probability", tries),
    ):
        if key in widths[name]:
            widths[name][key] = np.maximum(widths[name][key], np.minimum(ratio(_UNSEEN, trials), 1.0))
