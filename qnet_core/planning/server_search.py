"""The search behind `cheapest_servers`.

A greedy climb finds numbers that will do. Then every choice that costs no more is tried, the cheapest first,
since a server added at one station can hurt a class at another. Only a finished enumeration is a proof.
"""

import heapq
import math
from collections.abc import Iterator

from qnet_core import limits, progress
from qnet_core.model import Model
from qnet_core.planning import floors
from qnet_core.planning.targets import Target
from qnet_core.planning.verdicts import Effort, Verdict, judge

Counts = tuple[int, ...]
_SIMULATION, _SLOW_FORMULA = 10, 4  # a choice that is slow to judge counts as this many tries
_CANDIDATES, _MOST_CLIMBS = 4, 60


class ServerSearch:
    def __init__(
        self,
        model: Model,
        targets: tuple[Target, ...],
        prices: dict[str, float],
        keep: bool,
        most: int,
        effort: Effort,
    ) -> None:
        self.model, self.targets, self.prices, self.effort = model, targets, prices, effort
        self.tried, self.spent, self.most = dict[Counts, Verdict](), 0, max(most, 1)
        parts = [part for each in targets for part in each.parts(model)]
        fewest, ample = floors.fewest(model, parts), floors.ample(model, parts)
        # Where a target is out of reach, the throughput that it implies may call for any number of servers.
        floor = [max(min(fewest[n], ample[n]), model.station(n).servers if keep else 1) for n in prices]
        self.floor, self.ample = tuple(floor), tuple(map(max, floor, (ample[name] for name in prices)))
        if floors.independent(model):
            self._raise_floor()

    def named(self, counts: Counts) -> dict[str, int]:
        return dict(zip(self.prices, counts, strict=True))

    def cost(self, counts: Counts) -> float:
        """Rounded, so that 0.1 + 0.2 ties with 0.3."""
        return float(
            f"{math.fsum(n * price for n, price in zip(counts, self.prices.values(), strict=True)):.13g}"
        )

    def at(self, counts: Counts) -> Verdict:
        if counts not in self.tried:
            new = self.named(counts)
            stations = [
                s.to_dict() | {"servers": new[s.name]} if s.name in new else s for s in self.model.stations
            ]
            with progress.step(self.spent, max(self.most, self.spent + _SIMULATION)):
                self.tried[counts] = judge(self.model.replace(stations=stations), self.targets, self.effort)
            slow = self.tried[counts].basis == "approximate" or any(s.can_refuse for s in self.model.stations)
            weight = _SLOW_FORMULA if slow else 1
            self.spent += _SIMULATION if "simulation" in self.tried[counts].methods else weight
        return self.tried[counts]

    def will_do(self, counts: Counts) -> bool:
        return self.at(counts).met and self.at(counts).sure

    def strain(self, counts: Counts) -> float:
        return max((each.share for each in self.at(counts).readings), default=0.0)

    def climb(self) -> Counts | None:
        """Adds servers where they close most of the gap for their price, in steps that double."""
        here, steps = self.floor, [1] * len(self.floor)
        for _ in range(_MOST_CLIMBS):
            if self.will_do(here):
                return here
            if not self.will_do(self.ample):
                return None
            if (relieved := self._relieved(here)) != here:
                here = relieved
                continue
            busy = dict(zip((s.name for s in self.model.stations), self.at(here).saturation, strict=False))
            names, prices, gap = list(self.prices), list(self.prices.values()), self._gap(here)
            room = sorted(
                (i for i, n in enumerate(here) if n < self.ample[i]), key=lambda i: -busy.get(names[i], 0)
            )
            moves = {i: _with(here, i, min(here[i] + steps[i], self.ample[i])) for i in room[:_CANDIDATES]}
            gains = {i: (gap - self._gap(move)) / (steps[i] * prices[i]) for i, move in moves.items()}
            chosen = max(gains, key=gains.__getitem__) if max(gains.values()) > 0 else room[0]
            here, steps[chosen] = moves[chosen], 2 * steps[chosen]
        return self.ample

    def trim(self, counts: Counts) -> Counts:
        """Takes back what isn't needed, the dearest first."""
        for i in sorted(range(len(counts)), key=lambda i: -list(self.prices.values())[i]):
            low = self.floor[i] - 1
            while counts[i] - low > 1:
                middle = (low + counts[i]) // 2
                if self.will_do(fewer := _with(counts, i, middle)):
                    counts = fewer
                else:
                    low = middle
        return counts

    def enumerate(self, best: float) -> bool:
        """Tries the choices that cost up to `best`. True if none that is cheaper is left."""
        most = self.most if best < math.inf else self.spent + self.most // 16  # plenty failed: little hope
        for cost, counts in self._by_cost():
            if cost > best or (self.spent >= most and counts not in self.tried):
                return cost >= best
            if self.will_do(counts):
                best, most = cost, self.most
        return True

    def _by_cost(self) -> Iterator[tuple[float, Counts]]:
        heap = [(self.cost(self.floor), self.floor, 0)]
        while heap:
            cost, counts, last = heapq.heappop(heap)
            yield cost, counts
            for i in range(last, len(counts)):  # from the last one raised, so that each choice comes once
                if counts[i] < limits.SERVERS:
                    more = _with(counts, i, counts[i] + 1)
                    heapq.heappush(heap, (self.cost(more), more, i))

    def _relieved(self, counts: Counts) -> Counts:
        """A station that is too busy says itself where servers are lacking, and how many at this throughput."""
        readings = self.at(counts).readings
        over = {
            r.target.station: r.share for r in readings if r.target.measure == "utilization" and not r.met
        }
        return tuple(
            max(count, math.ceil(min(count * over.get(name, 1), top)))
            for name, count, top in zip(self.prices, counts, self.ample, strict=True)
        )

    def _gap(self, counts: Counts) -> float:
        verdict = self.at(counts)
        excess = (min(each.high / each.target.limit, 1e9) for each in verdict.readings)
        return 1e9 if verdict.problem else sum(math.log(share) for share in excess if share > 1)

    def _raise_floor(self) -> None:
        """Where stations are independent, an exact miss at one rules its count out whatever the others have."""
        while True:
            missed = {
                r.target.station for r in self.at(self.floor).readings if r.basis == "exact" and not r.met
            }
            counts = zip(self.prices, self.floor, self.ample, strict=True)
            raised = tuple(count + (name in missed and count < top) for name, count, top in counts)
            if raised == self.floor:
                return
            self.floor = raised


def _with(counts: Counts, i: int, count: int) -> Counts:
    return (*counts[:i], count, *counts[i + 1 :])
