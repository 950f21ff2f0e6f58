"""Whether a model meets its targets: by formula where there is one, and otherwise by simulation."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from qnet_core.errors import ModelError, NotApplicableError, TooLargeError, UnstableError
from qnet_core.method import DEFAULT_BUDGET, Budget
from qnet_core.model import Model
from qnet_core.planning.readings import Basis, Reading, by_formula, by_simulation
from qnet_core.planning.targets import Target, checked
from qnet_core.results.solution import Solution
from qnet_core.simulation.result import Simulation
from qnet_core.simulation.simulate import simulate
from qnet_core.solve import solve

SURE = 0.95
_PLAIN = 0.999  # a short run decides only when it is this sure, since it is looked at more than once
_SHORTEST_RUN = 100_000


@dataclass(frozen=True)
class Effort:
    """How each model of a search is judged. `simulate` replaces approximations, and never an exact result."""

    max_events: int = 4_000_000
    simulate: bool = False
    seed: int = 0
    budget: Budget = DEFAULT_BUDGET

    def formula(self, model: Model) -> Solution | None:
        try:
            solution = solve(model, budget=self.budget)
        except (NotApplicableError, TooLargeError):
            return None
        return None if self.simulate and not solution.exact else solution

    def run(self, model: Model, events: int | None = None) -> Simulation:
        return simulate(model, self.seed, precision=None, max_events=events or self.max_events)

    def means(self, model: Model) -> Solution:
        return self.formula(model) or self.run(model)


DEFAULT_EFFORT = Effort()


@dataclass(frozen=True)
class Verdict:
    """`problem` says why there are no readings: the model is overloaded, or nothing can solve it."""

    model: Model
    readings: tuple[Reading, ...] = ()
    methods: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    saturation: tuple[float, ...] = ()  # by station
    problem: ModelError | None = None

    @property
    def met(self) -> bool:
        return self.problem is None and all(each.met for each in self.readings)

    @property
    def overloaded(self) -> str | None:
        """The station that can't keep up."""
        return self.problem.station if isinstance(self.problem, UnstableError) else None

    @property
    def unsolved(self) -> bool:
        return self.problem is not None and self.overloaded is None

    @property
    def tightest(self) -> Reading | None:
        return max(self.readings, key=lambda each: each.share, default=None)

    @property
    def basis(self) -> Basis:
        """What the verdict rests on. One exact miss settles it, however the other targets were read."""
        if self.problem:
            return "simulated" if self.methods else "exact"
        missed = {each.basis for each in self.readings if not each.met}
        return "exact" if "exact" in missed else weakest(missed or (each.basis for each in self.readings))

    @property
    def confidence(self) -> float:
        """How sure a simulation is of the verdict (by Bonferroni's bound). A formula's counts as 1."""
        if self.met:
            return max(1 - sum(1 - each.chance for each in self.readings), 0.0)
        return max((1 - each.chance for each in self.readings if not each.met), default=1.0)

    @property
    def sure(self) -> bool:
        return self.confidence >= SURE

    @property
    def table(self) -> pd.DataFrame:
        """A row for each target and each class or station that it covers."""
        rows = [vars(r.target) | r._asdict() | {"met": r.met} for r in self.readings]
        names = "measure cls station percentile limit value low high met chance basis"
        return pd.DataFrame(rows, columns=names.split())

    def __repr__(self) -> str:
        return f"{'Met' if self.met else 'Missed'} ({self.basis})\n{self.problem or self.table}"


def weakest(bases: Iterable[Basis]) -> Basis:
    found = set(bases)
    return "approximate" if "approximate" in found else "simulated" if "simulated" in found else "exact"


def check_targets(model: Model, targets: Iterable[Target], *, effort: Effort = DEFAULT_EFFORT) -> Verdict:
    """Each target's value in the model as it stands. An overloaded model misses them all."""
    verdict = judge(model, checked(model, targets), effort, read="in full")
    if verdict.problem and verdict.unsolved:
        raise verdict.problem
    return verdict


def judge(
    model: Model,
    targets: Iterable[Target],
    effort: Effort,
    *,
    read: Literal["enough", "all", "in full"] = "enough",
    solution: Solution | None = None,
) -> Verdict:
    """Short of "in full", a simulation ends once the verdict is plain. "enough" starts none after an exact miss."""
    parts = list(dict.fromkeys(part for each in targets for part in each.parts(model)))
    try:
        solution = solution or effort.formula(model)
    except UnstableError as error:
        return Verdict(model, problem=error.with_traceback(None))
    known = {part: by_formula(solution, part) for part in parts} if solution else {}
    if solution and all(known.values()):
        return _verdict(model, known.values(), [solution])
    if not (solution and solution.exact):  # a run is needed anyway, and is the better witness
        solution, known = None, {}
    elif read == "enough" and any(each and not each.met for each in known.values()):
        return _verdict(model, known.values(), [solution])
    shorter = [events for cut in (64, 8) if (events := effort.max_events // cut) >= _SHORTEST_RUN]
    for events in [*shorter * (read != "in full"), effort.max_events]:
        try:
            run = effort.run(model, events)
        except (UnstableError, NotApplicableError, TooLargeError) as error:
            return Verdict(model, methods=("simulation",), problem=error.with_traceback(None))
        readings = [known.get(part) or by_simulation(run, part) for part in parts]
        verdict = _verdict(model, readings, [solution, run] if solution else [run])
        if verdict.confidence >= _PLAIN:
            break
    return verdict


def _verdict(model: Model, readings: Iterable[Reading | None], sources: list[Solution]) -> Verdict:
    notes = [note for each in sources for note in each.notes if note != getattr(each, "summary", "")]
    return Verdict(
        model,
        tuple(each for each in readings if each),
        tuple(each.method_title for each in sources),
        tuple(dict.fromkeys(notes)),
        tuple(sources[0].stations["saturation"].tolist()),
    )
