"""When demands from monitoring shouldn't be trusted, and what would help."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from qnet_core.arrays import ratio
from qnet_core.errors import listing
from qnet_core.formats.measurements import row_list
from qnet_core.planning.calibration.intervals import own_share

ROWS_EACH = 10  # for each number that is fitted
_STEADY = 0.05  # a throughput's standard deviation over its mean
_ALIKE, _VERY_ALIKE = 5, 20  # variance inflation: the first matters only along with a wide interval
_WIDE = 0.25


def doubts(throughput: pd.DataFrame, demands: pd.DataFrame, stations: pd.DataFrame) -> Iterator[str]:
    """What the data can't tell."""
    rates, classes = throughput.to_numpy(), throughput.columns
    if (count := int(stations["intervals"].min())) < (wanted := ROWS_EACH * (len(classes) + 1)):
        yield (
            f"Only {count} intervals can be used, which is too few to trust the demands or their ranges. "
            f"Bring {wanted} or more."
        )
    value, low, high = (
        demands[key].to_numpy().reshape(len(stations), -1) for key in ("demand", "low", "high")
    )
    busy = (stations["utilization"] * stations["servers"]).to_numpy()[:, None]
    # A wide interval on a demand that could only be a sliver of its station's work does no harm.
    wide = (high - low > 2 * _WIDE * value) & ((high - low) * rates.mean(axis=0) > 0.2 * busy)
    wide[stations["utilization"].to_numpy() < 0.02] = False
    steady = ratio(rates.std(axis=0), rates.mean(axis=0)) < _STEADY
    inflation = np.ones(len(classes))
    if not steady.all():
        inflation[~steady] = own_share((rates - rates.mean(axis=0))[:, ~steady]) ** -2
    alike = (inflation > _VERY_ALIKE) | ((inflation > _ALIKE) & wide.any(axis=0))
    if alike.any():
        yield (
            f"The class mix varies too little to tell the classes apart: the throughput of {listing(classes[alike])} "
            "rises and falls with the others'. The fit holds for today's mix, but not for another. Add intervals "
            "with a different mix, or give such columns one name, which makes them one class."
        )
    if steady.any():
        yield (
            f"The throughput of {listing(classes[steady])} varies too little to tell its work from background load. "
            "Add quiet and busy intervals."
        )
    if vague := [f"{classes[r]} at {stations.index[i]}" for i, r in np.argwhere(wide & ~alike & ~steady)]:
        yield f"The data leave a wide range for {listing(vague)}. More intervals, or longer ones, would narrow it."


def misfits(
    stations: pd.DataFrame, errors: Mapping[str, "pd.Series[float]"], bent: list[str]
) -> Iterator[str]:
    """Where the utilization law doesn't describe the data."""
    poor = stations.index[(stations["r_squared"] < 0.7) & (stations["error"] > 0.01)]
    if len(poor):
        yield (
            f"The throughputs explain less than 70% of the swings at {listing(poor)}. Some work may have no column, "
            "or the columns' clocks may differ."
        )
    if bent:
        yield (
            f"At {listing(bent)} the data call for a negative demand or background. The cost of a job may change "
            "with load, so the model may be too hopeful past the loads that were measured."
        )
    for station, error in errors.items():
        off = (error - error.median()).abs()
        if len(odd := off.index[off > max(12 * off.median(), 0.1)]):
            yield (
                f"'{station}' is far from the fit in {row_list(odd)}, which pulls on its demands. If something "
                "unusual ran then, such as a backup, remove those rows."
            )
    hidden = stations.index[
        (stations["background"] > 0.5 * stations["utilization"]) & (stations["background"] > 0.1)
    ]
    if len(hidden):
        yield f"Most of the work at {listing(hidden)} is background. If it grows with your traffic, a class is missing."
