"""For those who come from JMVA: its stored results beside ours, and where the two define things differently."""

from collections.abc import Iterator, Sequence

import pandas as pd

from qnet_core.errors import listing
from qnet_core.formats.document import StoredResults
from qnet_core.model import Model
from qnet_core.plots import units
from qnet_core.results.solution import Solution

_NAMES = {
    "queue_length": "number of customers",
    "throughput": "throughput",
    "residence_time": "residence time",
    "utilization": "utilization",
}
_SAME, _NOTHING = 1e-6, 1e-12  # some programs store only seven digits


def side_by_side(stored: Sequence[StoredResults], solutions: Sequence[Solution]) -> pd.DataFrame:
    """Both in JMVA's terms, with their relative difference. `point` counts those of a what-if."""
    rows = []
    for point, (theirs, solution) in enumerate(zip(stored, solutions, strict=True), 1):
        model, ours = solution.model, solution.detail.to_dict()
        for (station, cls, column), value in theirs.items():
            if (station, cls) in ours[column] and model.job_class(cls).load:
                own = ours[column][station, cls]
                own *= model.station(station).servers if column == "utilization" else 1
                gap = abs(own - value) / max(abs(own), abs(value)) if abs(own - value) > _NOTHING else 0.0
                rows.append((point, station, cls, _NAMES[column], value, own, gap))
    columns = ["point", "station", "class", "quantity", "stored", "here", "difference"]
    return pd.DataFrame(rows, columns=columns).set_index(columns[:4])


def agreement(table: pd.DataFrame, exact: bool) -> str:
    differing = table[table["difference"] > _SAME].sort_values("difference", kind="stable")
    if differing.empty:
        return f"All {len(table):,} results stored in the file agree with those here, to six digits or more."
    (point, station, cls, name), theirs, ours, gap = list(differing.itertuples())[-1]
    where = f" at point {point} of the what-if" * (table.index.get_level_values("point").nunique() > 1)
    why = (
        "Those here are exact, so the file was solved approximately, or edited after it was solved."
        if exact
        else "Those here are approximate."
    )
    return (
        f"Of the {len(table):,} results stored in the file, {len(differing):,} differ from those here, by up to "
        f"{units.percent(gap)}: the {name} of '{cls}' at '{station}'{where} is {theirs:.6g} there and {ours:.6g} "
        f"here. {why}"
    )


def definitions(model: Model) -> str:
    """Where to find JMVA's quantities, and only those differences that show in this model."""
    names = (
        "JMVA's tables are on Overview, under 'By station and class': its number of customers is 'Queue length', "
        "and its residence time 'Time per job'."
    )
    return " ".join([names, *_differences(model)])


def _differences(model: Model) -> Iterator[str]:
    if pools := [each.name for each in model.stations if each.servers > 1]:
        yield f"Utilization here is per server, where JMVA adds up the servers of {listing(pools)}."
    if any(each.is_delay for each in model.stations):
        yield "JMVA's utilization of a delay is its queue length."
    stops = {
        each.name: stop
        for each in model.closed_classes
        for stop in model.stops[each.name]
        if stop.name == each.reference and stop.visits
    }
    if think := list(dict.fromkeys(s.station for s in stops.values() if model.station(s.station).is_delay)):
        yield (
            f"Response time here leaves out the think time at {listing(think)}: "
            "add that for the sum of JMVA's residence times."
        )
    if scaled := [(cls, stop) for cls, stop in stops.items() if stop.visits != 1]:
        cls, stop = scaled[0]
        yield (
            f"A job of '{cls}' makes {stop.visits:g} visits to its reference station, '{stop.station}'. Where JMVA "
            f"counts each as a job, its system throughput is ours times {stop.visits:g}, and its times are ours "
            f"divided by {stop.visits:g}." + " Other classes scale by their own visits." * (len(scaled) > 1)
        )
