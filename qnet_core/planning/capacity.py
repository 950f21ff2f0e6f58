"""The most load that meets the targets, the target that binds, and when growth gets there.

More load can help a target: a class slowed at one station leaves another to the rest. So besides halving an
interval, the search looks along the whole way, and takes the first miss that growth would meet.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from qnet_core import limits, progress
from qnet_core.errors import ModelError
from qnet_core.model import Model
from qnet_core.model.parameters import Parameter, PopulationParameter
from qnet_core.planning import loads
from qnet_core.planning.readings import Basis
from qnet_core.planning.sweep import sweep
from qnet_core.planning.targets import Target, checked
from qnet_core.planning.verdicts import DEFAULT_EFFORT, Effort, Verdict, check_targets, judge, weakest
from qnet_core.results.solution import Solution

_UP, _DOWN = (1.5, 2, 4, 8, 20, 100, 1000), (1.5, 2, 4, 8, 20, 100, 1e4, 1e6)
_SIMULATED_REACH = 20  # times saturation; a run can't settle far beyond
_LOOKS, _SIMULATED_LOOKS, _BEYOND = 16, 8, 1.25
_SIMULATED_STEP, _RANGE_STEP = 1.01, 1.025  # finer steps would only follow the noise
_USUAL_TRIES, _DAYS_A_MONTH = 32, 365.25 / 12


@dataclass(frozen=True)
class LoadLimit:
    """`value` meets the targets and `beyond`, one step more, doesn't.

    `value` is None if no load tried meets them, and `beyond` if none above `value` misses. `tried` holds every
    verdict by load, and `curve` the evenly spaced loads among them.
    """

    load: Parameter
    targets: tuple[Target, ...]
    today: Verdict
    value: float | None
    beyond: float | None
    tried: dict[float, Verdict]
    curve: tuple[float, ...]

    @property
    def current(self) -> float:
        return self.load.current(self.today.model)

    @property
    def binding(self) -> tuple[Target, ...]:
        """Those missed one step on (or at the least load), the worst first. Empty where overload comes first."""
        at = min(self.tried) if self.value is None else self.beyond
        readings = () if at is None else self.tried[at].readings
        return tuple(r.target for r in sorted(readings, key=lambda r: -r.share) if not r.met)

    @property
    def basis(self) -> Basis:
        edge = [at for at in (self.value, self.beyond) if at is not None] if self.value else self.tried
        return weakest(self.tried[at].basis for at in edge)

    @property
    def interval(self) -> tuple[float, float]:
        """The nearest loads that surely meet the targets and surely miss them, each at 95%."""
        value, sure = self.value or 0, [(at, each.met) for at, each in self.tried.items() if each.sure]
        return (
            max((at for at, met in sure if met and at <= value), default=0),
            min((at for at, met in sure if not met and at > value), default=math.inf),
        )

    @property
    def exceptions(self) -> list[float]:
        """Loads that break the pattern: lower ones that miss, and higher ones that meet the targets again."""
        value = self.value or 0
        return [
            at for at, each in self.tried.items() if each.confidence > 0.999 and each.met != (at <= value)
        ]

    @property
    def table(self) -> pd.DataFrame:
        """Every reading at every load tried."""
        tables = {at: each.table for at, each in self.tried.items() if each.readings} or {0: self.today.table}
        return pd.concat(tables, names=[self.load.label]).droplevel(1)

    def months(self, growth: float, load: float | None = None) -> float:
        """Until compound growth per month (0.05) reaches the limit, or that `load`. 0 if missed today."""
        loads.checked_growth(growth)
        if self.value is None or not self.today.met:
            return 0.0
        if self.beyond is None or growth <= 0 or not self.current:
            return math.inf
        return math.log(max((self.value if load is None else load) / self.current, 1)) / math.log1p(growth)

    def reached_on(self, growth: float, start: date | None = None, load: float | None = None) -> date | None:
        """That day, counted from `start` or today. None if it is over a century away."""
        months = self.months(growth, load)
        return None if months > 1200 else (start or date.today()) + timedelta(months * _DAYS_A_MONTH)

    def __repr__(self) -> str:
        return f"<LoadLimit: {self.load.label} {self.value}, {self.basis}, bound by {self.binding}>"


def max_load(
    model: Model, targets: Iterable[Target], load: Parameter | None = None, *, effort: Effort = DEFAULT_EFFORT
) -> LoadLimit:
    """The most `load` that meets all targets. By default all classes grow together.

    If they are met today, that is the last load before the first miss above today's. If not, it is the
    nearest below that meets them.
    """
    search = _Search(model, checked(model, targets), loads.checked_load(model, load), effort)
    search.bracket()
    search.narrow(search.edge, _SIMULATED_STEP)
    curve = search.look_along()
    search.narrow(search.edge, _SIMULATED_STEP)
    search.narrow(lambda: search.doubt(met=True), _RANGE_STEP)
    search.narrow(lambda: search.doubt(met=False), _RANGE_STEP)
    tried = dict(sorted(search.tried.items()))
    return LoadLimit(search.load, search.targets, search.today, *search.edge(), tried, curve)


_Pair = tuple[float | None, float | None]


class _Search:
    def __init__(self, model: Model, targets: tuple[Target, ...], load: Parameter, effort: Effort) -> None:
        self.model, self.targets, self.load, self.effort = model, targets, load, effort
        self.scale, self.tried = loads.saturating(model, load), dict[float, Verdict]()
        current = load.current(model)
        with progress.step(0, _USUAL_TRIES):
            jobs = any(each.load for each in model.classes)
            self.today = check_targets(model, targets, effort=effort) if jobs else Verdict(model)
        if current:
            self.start = int(current) if load.whole else current
            self.tried[self.start] = self.today
        else:
            self.start = self.on_step(0 if load.whole else self.scale / 1000)
            self.at(self.start)

    @property
    def simulated(self) -> bool:
        return any("simulation" in each.methods and not each.problem for each in self.tried.values())

    def on_step(self, value: float) -> float:
        return loads.value_of(self.load, loads.step_of(self.load, value))

    def at(self, value: float, solution: Solution | None = None, drawn: bool = False) -> Verdict:
        if value not in self.tried:
            with progress.step(len(self.tried), max(_USUAL_TRIES, len(self.tried) + 4)):
                model = self.load.apply(self.model, value)
                self.tried[value] = judge(
                    model, self.targets, self.effort, read="all" if drawn else "enough", solution=solution
                )
        return self.tried[value]

    def bracket(self) -> None:
        if not self.tried[self.start].met:
            least = [1] if self.load.whole else []
            lower = [self.on_step(min(self.start, 2 * self.scale) / factor) for factor in _DOWN]
            higher = [self.on_step(self.start * factor) for factor in _UP[:3]]
            if not any(self.at(value).met for value in (*lower, *least, *higher)):
                return
        far, most = max(self.start, self.scale), max(each.load for each in self.model.classes)
        for value in sorted({base * factor for base in (self.start, far) for factor in _UP}):
            too_many = value * most / self.start > limits.POPULATION and not self.load.whole
            if self.edge()[1] is not None or (too_many and self.model.closed_classes):
                return
            if value <= far * _SIMULATED_REACH or not self.simulated:
                self.at(self.on_step(value))

    def edge(self) -> _Pair:
        met = sorted(at for at, each in self.tried.items() if each.met)
        if not met:
            return None, None
        first = max((at for at in met if at <= self.start), default=met[0])
        beyond = min((at for at, each in self.tried.items() if at > first and not each.met), default=None)
        return max(at for at in met if beyond is None or at < beyond), beyond

    def doubt(self, met: bool) -> _Pair:
        """The gap between the last load whose verdict is sure and the first in doubt, on one side of the edge."""
        value, beyond = self.edge()
        if value is None or beyond is None:
            return None, None
        side = sorted((at for at in self.tried if (at <= value) == met), reverse=met)
        k = next((k for k, at in enumerate(side) if self.tried[at].sure and self.tried[at].met == met), 0)
        return (min(side[k - 1 : k + 1]), max(side[k - 1 : k + 1])) if k else (None, None)

    def narrow(self, gap: Callable[[], _Pair], simulated_step: float) -> None:
        while True:
            low, high = gap()
            if low is None or high is None:
                return
            if high <= low * simulated_step and "simulated" in (
                self.tried[low].basis,
                self.tried[high].basis,
            ):
                return
            middle = loads.step_of(self.load, math.sqrt(low * high))
            near = (loads.value_of(self.load, middle + k) for k in (0, 1, -1))
            if (value := next((each for each in near if low < each < high), None)) is None:
                return
            self.at(value)

    def look_along(self) -> tuple[float, ...]:
        value, beyond = self.edge()
        top = _BEYOND * max(beyond or (2 * max(self.start, self.scale) if value else 0), self.start)
        looks = _SIMULATED_LOOKS if self.simulated else _LOOKS
        even = sorted({self.on_step(at) for at in np.linspace(0, top, looks + 1)[1:].tolist()})
        solved = self._in_one_pass([at for at in even if at not in self.tried])
        for at in even:
            self.at(at, solved.get(at), drawn=True)
        return tuple(even)

    def _in_one_pass(self, values: list[float]) -> dict[float, Solution]:
        if values and isinstance(self.load, PopulationParameter):
            with suppress(ModelError), progress.step(len(self.tried), len(self.tried) + len(values)):
                swept = sweep(self.model, {self.load: values}, "exact", budget=self.effort.budget)
                return {at: swept.solution(at) for at in values}
        return {}
