"""The balance equations of a closed network with rejection blocking, solved state by state.

A state lists the classes at each station in their order. It shares no code with the solvers.
"""

import itertools

import numpy as np
from scipy.sparse.csgraph import connected_components

from tests.support.brute_force import rate


def let_in(station, name, present):
    def chance(table, limit, jobs):
        return 0 if limit is not None and jobs >= limit else table[min(jobs, len(table) - 1)] if table else 1

    own = (station.class_accept or {}).get(name), (station.class_capacity or {}).get(name)
    return chance(station.accept, station.capacity, len(present)) * chance(*own, present.count(name))


class Balance:
    """The first station is the hub. `chances` is None unless there are states and they all communicate."""

    def __init__(self, model):
        self.model, self.names = model, [each.name for each in model.stations]
        self.states = sorted(self._states())
        index = {state: k for k, state in enumerate(self.states)}
        self.moves = [(index[state], *move) for state in self.states for move in self._moves(state)]
        generator = np.zeros((len(index), len(index)))
        for start, _, _, _, _, speed, end in self.moves:
            generator[start, index[end]] += speed
        self.chances = None
        if self.states and connected_components(generator > 0, connection="strong")[0] == 1:
            generator -= np.diag(generator.sum(axis=1))
            generator[:, 0] = 1
            self.chances = np.linalg.solve(generator.T, np.eye(len(index))[0])

    def mean(self, function):
        return self.chances @ [function(state) for state in self.states]

    def flow(self, name, accepted, into=None, out_of=None):
        return sum(
            self.chances[start] * speed
            for start, job, i, j, taken, speed, _ in self.moves
            if job == name and taken == accepted and into in (None, j) and out_of in (None, i)
        )

    def holds_a_job_for_good(self):
        places = {(name, i) for state in self.states for i, jobs in enumerate(state) for name in jobs}
        return not all(self.flow(name, True, out_of=i) for name, i in places)

    def _joined(self, state, i, name):
        jobs = (*state[i], name)
        jobs = jobs if self.model.stations[i].discipline == "fcfs" else tuple(sorted(jobs))
        return (*state[:i], jobs, *state[i + 1 :])

    def _weights(self, state, i, job_class):
        slope = (job_class.routing_slope or 0) * (i == 0)
        row = {self.names.index(to): weight for to, weight in job_class.routing[self.names[i]].items()}
        row = {j: weight + slope * state[j].count(job_class.name) for j, weight in row.items()}
        return {j: weight for j, weight in row.items() if weight > 1e-9}

    def _states(self):
        """Every way to put the jobs in, one by one, where they could be sent and would be let in."""
        jobs, states = [c for c in self.model.classes for _ in range(c.population)], set()
        for order in {tuple(c.name for c in order) for order in itertools.permutations(jobs)}:
            placed = {((),) * len(self.names)}
            for name in order:
                placed = {
                    self._joined(state, i, name)
                    for state in placed
                    for i in {0, *self._weights(state, 0, self.model.job_class(name))}
                    if let_in(self.model.stations[i], name, state[i])
                }
            states |= placed
        return states

    def _moves(self, state):
        for i, (station, jobs) in enumerate(zip(self.model.stations, state, strict=True)):
            served = jobs[: station.servers] if station.discipline == "fcfs" else jobs
            for place, name in enumerate(served):
                job_class = self.model.job_class(name)
                speed = rate(station, len(jobs)) / len(served) / job_class.service[station.name]
                left = (*state[:i], jobs[:place] + jobs[place + 1 :], *state[i + 1 :])
                weights, back = self._weights(left, i, job_class), self._joined(left, i, name)
                if not weights:
                    yield name, i, -1, False, speed, back
                for j, weight in weights.items():
                    sent = speed * weight / sum(weights.values())
                    chance = let_in(self.model.stations[j], name, left[j])
                    if chance:
                        yield name, i, j, True, sent * chance, self._joined(left, j, name)
                    yield name, i, j, False, sent * (1 - chance), back
