"""Establishes that all states of a star communicate, which the theorem's own conditions don't ensure."""

import math
from collections.abc import Iterator

import numpy as np

from qnet_core.arrays import Floats, Ints
from qnet_core.errors import NotApplicableError
from qnet_core.exact.blocking.star import Star
from qnet_core.model import acceptance

_SEARCHED = 50_000  # states
State = tuple[tuple[int, ...], ...]  # by station and class


def check(star: Star, population: Ints) -> None:
    """Raise NotApplicableError unless the jobs can get from every placing to every other."""
    network, hub = star.network, star.hub
    used = [hub, *star.others]
    room = np.array([acceptance.room(network.model.stations[i]) for i in used])
    own = np.array([_class_rooms(star, i) for i in used])[:, population > 0]
    jobs = population[population > 0]
    if network.disciplines[hub] == "lcfs" and len(jobs) > 1 and not _can_empty(room[1:], own[1:], jobs):
        raise NotApplicableError(
            f"The states of this network may not all communicate: the LCFS hub '{network.stations[hub]}' can't "
            "always empty, so its oldest jobs may never be served. Make it FCFS or PS, or give the others more room."
        )
    if room[0] >= jobs.sum() and (own[0] >= jobs).all():
        return  # all jobs can gather at the hub
    if not (room[0] and own[0].all()):
        raise NotApplicableError(
            f"The hub '{network.stations[hub]}' lets some class's jobs in nowhere. Give it room."
        )
    if len(jobs) == 1:
        return  # one class: a move through the hub is possible whenever there is room anywhere
    if "lcfs" not in [network.disciplines[i] for i in used]:  # there, only the last job can leave
        separate = (room >= np.minimum(own, jobs).sum(axis=1)).all()
        alike = (own >= np.minimum(room[:, None], jobs)).all()  # two places at the hub let any two jobs swap
        if separate or (alike and room[0] >= 2 and room.sum() > jobs.sum()):
            return
        if (connected := _search(room, own, jobs)) is not None:
            if connected:
                return
            raise NotApplicableError(
                "The states of this network don't all communicate: jobs block each other for good, so the answer "
                f"depends on where they start. Give the hub '{network.stations[hub]}' room for every job."
            )
    raise NotApplicableError(
        "It can't be established that all states of this network communicate, and if they don't, the answer "
        f"depends on where the jobs start. Give the hub '{network.stations[hub]}' room for every job."
    )


def _can_empty(room: Floats, own: Floats, jobs: Ints) -> bool:
    """Whether these stations take all the jobs, in whatever order they come."""
    most = np.minimum(own, jobs)
    spare = np.maximum(
        room[:, None] - (most.sum(axis=1, keepdims=True) - most), 0
    )  # if the others fill up first
    alike = np.minimum(room, np.where(own >= jobs, np.inf, own).min(axis=1))
    return bool((np.minimum(own, spare).sum(axis=0) >= jobs).all() or alike.sum() >= jobs.sum())


def _class_rooms(star: Star, i: int) -> list[float]:
    station, rooms = star.network.model.stations[i], []
    for name, weight, slope in zip(star.network.classes, star.weight[i], star.slope, strict=True):
        routed = (
            math.inf
            if i == star.hub
            else 0
            if not weight
            else round(weight / -slope)
            if slope < 0
            else math.inf
        )
        rooms.append(min(routed, acceptance.room(station, name)))
    return rooms


def _search(room: Floats, own: Floats, jobs: Ints) -> bool | None:
    """Whether a search from one state reaches them all, or None if they are too many. The hub is station 0."""
    states = set()
    for state in _states(room.tolist(), own.tolist(), tuple(jobs.tolist())):
        states.add(state)
        if len(states) > _SEARCHED:
            return None
    found = [states.pop()] if states else []
    for state in found:
        for j in range(1, len(state)):
            for r in range(len(jobs)):
                for step in (1, -1):
                    moved = (
                        _plus(state[0], r, -step),
                        *state[1:j],
                        _plus(state[j], r, step),
                        *state[j + 1 :],
                    )
                    if moved in states:
                        states.remove(moved)
                        found.append(moved)
    return not states


def _plus(counts: tuple[int, ...], r: int, step: int) -> tuple[int, ...]:
    return (*counts[:r], counts[r] + step, *counts[r + 1 :])


def _states(room: list[float], own: list[list[float]], left: tuple[int, ...]) -> Iterator[State]:
    if sum(left) > sum(room) or any(n > sum(each[r] for each in own) for r, n in enumerate(left)):
        return
    if not room:
        yield ()
        return
    for here in np.ndindex(*(int(min(n, most, room[0])) + 1 for n, most in zip(left, own[0], strict=True))):
        if sum(here) <= room[0]:
            rest = tuple(n - k for n, k in zip(left, here, strict=True))
            yield from ((here, *state) for state in _states(room[1:], own[1:], rest))
