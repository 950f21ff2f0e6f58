"""The cheapest numbers of servers that meet the targets, and whether that is proven."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real

import pandas as pd

from qnet_core import limits
from qnet_core.errors import ModelError
from qnet_core.model import Model
from qnet_core.planning import floors
from qnet_core.planning.readings import Basis
from qnet_core.planning.server_search import ServerSearch
from qnet_core.planning.targets import Target, checked
from qnet_core.planning.verdicts import DEFAULT_EFFORT, Effort, Verdict, weakest


@dataclass(frozen=True)
class Sizing:
    """`servers` is None if no choice tried meets the targets; `verdict` is then that with plenty everywhere.

    `complete` says that every cheaper choice was ruled out, and `basis` by what. `ties` cost the same and meet
    the targets with less to spare. `doubtful` are cheaper, and too close for the simulation to call.
    """

    before: Model
    prices: dict[str, float]
    servers: dict[str, int] | None
    verdict: Verdict
    complete: bool
    basis: Basis
    ties: tuple[dict[str, int], ...]
    doubtful: tuple[tuple[dict[str, int], Verdict], ...]
    tries: int

    @property
    def proven(self) -> bool:
        return self.servers is not None and self.complete and self.basis == "exact"

    @property
    def model(self) -> Model | None:
        return None if self.servers is None else self.verdict.model

    @property
    def changed(self) -> bool:
        """Whether any station needs another number of servers than it has."""
        return any(count != self.before.station(name).servers for name, count in (self.servers or {}).items())

    @property
    def table(self) -> pd.DataFrame:
        """By station: `today`, `servers`, `added`, `price`, and the `cost` of what is added."""
        rows = []
        for name, count in (self.servers or {}).items():
            today, price = self.before.station(name).servers, self.prices[name]
            rows.append((name, today, count, count - today, price, (count - today) * price))
        columns = ["station", "today", "servers", "added", "price", "cost"]
        return pd.DataFrame(rows, columns=columns).set_index("station")

    @property
    def cost(self) -> float:
        """Of the change from today. It is negative where servers are saved."""
        return math.nan if self.servers is None else float(self.table["cost"].sum())

    def __repr__(self) -> str:
        return f"<Sizing: {self.servers}, cost {self.cost:g}, {'' if self.proven else 'not '}proven cheapest>"


def cheapest_servers(
    model: Model,
    targets: Iterable[Target],
    prices: Mapping[str, float] | None = None,
    *,
    keep: bool = True,
    max_tries: int = 1000,
    effort: Effort = DEFAULT_EFFORT,
) -> Sizing:
    """The stations in `prices` (per server) can change; by default every queue with servers, at 1 each.

    With `keep`, none gets fewer than it has. A simulated choice is accepted only when 95% sure.
    """
    search = ServerSearch(
        model, checked(model, targets), _checked_prices(model, prices), keep, max_tries, effort
    )
    found = search.climb()
    complete = search.enumerate(search.cost(search.trim(found)) if found is not None else math.inf)
    good = sorted(filter(search.will_do, search.tried), key=lambda c: (search.cost(c), search.strain(c)))
    best = good[0] if good else search.ample
    verdict, cost = search.at(best), search.cost(best) if good else math.inf
    if verdict.problem and verdict.unsolved:
        raise verdict.problem
    cheaper = {counts: each for counts, each in search.tried.items() if search.cost(counts) < cost}
    return Sizing(
        model,
        search.prices,
        search.named(best) if good else None,
        verdict,
        complete and not any(each.unsolved for each in cheaper.values()),
        weakest(each.basis for each in (verdict, *cheaper.values())),
        tuple(search.named(counts) for counts in good[1:] if search.cost(counts) == cost),
        tuple((search.named(c), cheaper[c]) for c in sorted(cheaper, key=search.cost) if not cheaper[c].sure),
        len(search.tried),
    )


def _checked_prices(model: Model, prices: Mapping[str, float] | None) -> dict[str, float]:
    for name, price in (prices or {}).items():
        station = model.station(name)
        if station.is_delay or station.rates or station.adaptive is not None:
            raise ModelError(f"'{name}' has no number of servers to change. Leave it out of the prices.")
        if not (isinstance(price, Real) and 0 < price < limits.LARGEST):
            raise ModelError(f"The price of a server at '{name}' must be above 0, not {price!r}.")
    return dict.fromkeys(floors.expandable(model), 1.0) if prices is None else dict(prices)
