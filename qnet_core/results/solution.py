"""What `solve` returns."""

from functools import cached_property

import numpy as np
import pandas as pd

from qnet_core.errors import NotApplicableError, listing
from qnet_core.model import Model, notebook
from qnet_core.model.network import Network
from qnet_core.model.schema import position_of
from qnet_core.results import tables
from qnet_core.results.counts import CountDistribution
from qnet_core.results.distribution import Distribution
from qnet_core.results.queues import Queues


class Solution:
    """A model's steady state. Tables and distributions are built when first asked for."""

    def __init__(
        self,
        network: Network,
        columns: dict[str, tables.Columns],
        queues: Queues,
        *,
        method: str,
        method_title: str,
        exact: bool,
        notes: tuple[str, ...],
    ) -> None:
        self._network, self._columns, self._queues, self._notes = network, columns, queues, notes
        self.method, self.method_title, self.exact = method, method_title, exact

    @property
    def model(self) -> Model:
        return self._network.model

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the reader should know."""
        return (*self._notes, *reading_notes(self._network))

    @cached_property
    def classes(self) -> pd.DataFrame:
        return tables.frame(self._network, "classes", self._columns["classes"])

    @cached_property
    def stations(self) -> pd.DataFrame:
        return tables.frame(self._network, "stations", self._columns["stations"])

    @cached_property
    def detail(self) -> pd.DataFrame:
        return tables.frame(self._network, "detail", self._columns["detail"])

    @cached_property
    def stops(self) -> pd.DataFrame:
        return tables.stops_frame(self._network, self._columns["detail"])

    @property
    def disciplines(self) -> dict[str, str]:
        """The discipline in force at each station, and "delay" at a delay."""
        return dict(zip(self._network.stations, self._network.disciplines, strict=True))

    @property
    def bottleneck(self) -> str | None:
        """The station nearest its top speed, or None if no queue has any work."""
        saturation = self._columns["stations"]["saturation"]
        return self._network.stations[int(saturation.argmax())] if saturation.any() else None

    def queue_length(self, station: str, cls: str | None = None) -> CountDistribution:
        """The number of jobs at a station, waiting or in service: all of them, or one class's."""
        r = None if cls is None else position_of(cls, self._network.classes, "class")
        return self._queues.count(self._station(station), r)

    def queue_covariance(self, station: str) -> pd.DataFrame:
        """The covariances of the classes' numbers of jobs at a station."""
        names = pd.Index(self._network.classes, name="class")
        return pd.DataFrame(self._queues.covariance(self._station(station)), index=names, columns=names)

    def waiting_time(self, station: str, cls: str) -> Distribution:
        """The wait before service, per visit."""
        return self._queues.waiting_time(*self._visit(station, cls))

    def sojourn_time(self, station: str, cls: str) -> Distribution:
        """Wait plus service, per visit."""
        return self._queues.sojourn_time(*self._visit(station, cls))

    def backlog(self, station: str) -> Distribution:
        """The wait that a probe would meet at a random instant (the virtual delay)."""
        return self._queues.backlog(self._station(station))

    def __repr__(self) -> str:
        return f"{verdict(self.exact, self.method_title)}\n{self.classes}"

    def _repr_html_(self) -> str:
        shown = {"Classes": self.classes, "Stations": self.stations}
        return notebook.html(verdict(self.exact, self.method_title), shown, self.notes)

    def _station(self, name: str) -> int:
        return position_of(name, self._network.stations, "station")

    def _visit(self, station: str, cls: str) -> tuple[int, int]:
        i, r = self._station(station), position_of(cls, self._network.classes, "class")
        if not self._network.visits[i, r]:
            raise NotApplicableError(
                f"Class '{cls}' never visits '{station}'. Choose a station on its route."
            )
        return i, r


def verdict(exact: bool, method_title: str) -> str:
    """How far to trust a result, in a few words. A sweep of gaps alone has no method."""
    special = {"simulation": "Simulated", "": "No point has an answer"}
    return special.get(method_title, f"{'Exact' if exact else 'Approximate'}, by {method_title}")


def reading_notes(network: Network, with_load: bool = True) -> list[str]:
    """How the model was read, where it leaves something open. A sweep has no one load to comment on."""
    model, notes = network.model, []
    for discipline, reason in (
        ("fcfs", "first come, first served"),
        ("ps", "processor sharing, as mean times differ"),
    ):
        names = [
            station.name
            for station, chosen in zip(model.stations, network.disciplines, strict=True)
            if chosen == discipline and not station.discipline
        ]
        if names:
            notes.append(
                f"No discipline is given for {listing(names)}: taken as {discipline.upper()} ({reason})."
            )
    if with_load and (empty := [network.classes[r] for r in np.flatnonzero(~network.active)]):
        notes.append(
            f"There are no jobs of {listing(empty)}: the times shown are those that a first job would see."
        )
    for each in model.classes:
        if each.routing and (unreached := [stop.name for stop in model.stops[each.name] if not stop.visits]):
            notes.append(f"No route of '{each.name}' leads to {listing(unreached)}.")
    visited = np.flatnonzero(network.visits[:, network.active].any(axis=1))
    stacks = [i for i in visited if network.disciplines[i] == "lcfs" and network.servers[i] == 1]
    if len(visited) == len(stacks) == 2 and np.count_nonzero(network.population) > 1:
        notes.append(
            "Between two LCFS servers jobs never change their order, so each starting order has results of its own. "
            "Formulas give their average, and a simulation those of one."
        )
    if any(each.priority for each in model.classes) and not {"priority", "hol"} & set(network.disciplines):
        notes.append(
            "The classes' priorities have no effect: no station has the discipline 'priority' or 'hol'."
        )
    return notes
