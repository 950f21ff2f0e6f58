"""The product form summed state by state. It reads the model's fields and shares no code with the solvers."""

import itertools
import math
from collections import defaultdict

import numpy as np

OPEN_JOBS = 90  # at half load, what lies beyond weighs less than 1e-15


def rate(station, jobs):
    if station.kind == "delay":
        return jobs
    if station.adaptive is not None:
        return jobs / (1 - station.adaptive + station.adaptive * jobs)
    if station.rates is not None:
        return station.rates[min(jobs, len(station.rates)) - 1]
    return min(jobs, station.servers)


def placements(jobs, places):
    return [split for split in itertools.product(range(jobs + 1), repeat=places) if sum(split) == jobs]


class BruteForce:
    """For models given by visits. `joint[i]` maps the closed classes' counts at station i to P(…, open total)."""

    def __init__(self, model):
        self.model = model
        self.demand = np.array(
            [
                [c.service.get(s.name, 0) * (c.visits or {}).get(s.name, 1) for c in model.classes]
                for s in model.stations
            ]
        )
        self.open_load = self.demand * [c.arrival_rate or 0 for c in model.classes]
        self.joint = [defaultdict(float) for _ in model.stations]
        weights, total = {}, 0.0
        for state in itertools.product(
            *(placements(c.population or 0, len(model.stations)) for c in model.classes)
        ):
            places = list(enumerate(zip(*state, strict=True)))
            for place in places:
                if place not in weights:
                    weights[place] = self._weights(*place)
            weight = math.prod(weights[place].sum() for place in places)
            total += weight
            for i, counts in places if weight else ():
                self.joint[i][counts] += weight * weights[i, counts] / weights[i, counts].sum()
        self.joint = [{counts: chances / total for counts, chances in each.items()} for each in self.joint]

    def _weights(self, i, counts):
        k = sum(counts)
        weight = math.factorial(k) / math.prod(rate(self.model.stations[i], j + 1) for j in range(k))
        weight *= math.prod(d**n / math.factorial(n) for d, n in zip(self.demand[i], counts, strict=True))
        load, station = self.open_load[i].sum(), self.model.stations[i]
        return weight * np.cumprod(
            [1] + [load * (k + m) / m / rate(station, k + m) for m in range(1, OPEN_JOBS)]
        )

    def pmf(self, i, r=None):
        chances = np.zeros(OPEN_JOBS + 20)
        for counts, by_open in self.joint[i].items():
            if r is None:
                chances[sum(counts) : sum(counts) + OPEN_JOBS] += by_open
            elif self.open_load[i, r]:
                p = self._shares(i)[r]
                thinned = np.ones(1)
                for chance in by_open:
                    chances[: len(thinned)] += chance * thinned
                    thinned = np.convolve(thinned, [1 - p, p])
            else:
                chances[counts[r]] += by_open.sum()
        return chances

    def _shares(self, i):
        return self.open_load[i] / (self.open_load[i].sum() or 1)

    def mean(self, i, r=None):
        return self.pmf(i, r) @ np.arange(OPEN_JOBS + 20)

    def covariance(self, i):
        p, means = self._shares(i), [self.mean(i, r) for r in range(len(self.model.classes))]
        matrix = 0.0
        for counts, by_open in self.joint[i].items():
            for m, chance in enumerate(by_open):
                deviation = np.array(counts) + m * p - means
                matrix = matrix + chance * (
                    np.outer(deviation, deviation) + m * (np.diag(p) - np.outer(p, p))
                )
        return matrix

    def throughput(self, r):
        """A closed class's share of a station's work, over its demand there."""
        if self.model.classes[r].is_open:
            return self.model.classes[r].arrival_rate
        i = self.demand[:, r].argmax()
        work = sum(
            chance * rate(self.model.stations[i], sum(counts) + m) * counts[r] / (sum(counts) + m)
            for counts, by_open in self.joint[i].items()
            if counts[r]
            for m, chance in enumerate(by_open)
        )
        return work / self.demand[i, r]

    def utilization(self, i):
        station, chances = self.model.stations[i], self.pmf(i)
        if station.adaptive is not None or station.rates is not None:
            return chances[1:].sum()
        return sum(chance * rate(station, k) for k, chance in enumerate(chances)) / station.servers
