"""A model against a load test: the error at each point, and a fit of the demands that are marked as free."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from qnet_core import limits
from qnet_core.errors import ModelError, listing, suggest
from qnet_core.formats import load_test as reader
from qnet_core.formats.measurements import Source
from qnet_core.model import Model, notebook
from qnet_core.model.schema import SECONDS
from qnet_core.planning.calibration import littles_law, tested_class
from qnet_core.planning.calibration.curve_fit import CurveFit

MOST_FREE = 8
QUANTITIES = ["throughput", "response_time"]
_NEAR_KNEE = 0.7
_POOR = {"throughput": 0.05, "response_time": 0.15}


def fit_load_test(
    model: Model,
    table: Source,
    free: Iterable[str] = (),
    *,
    cls: str | None = None,
    columns: Mapping[str, str] | None = None,
    alone: bool = False,
    keep_all: bool = False,
) -> "LoadTestFit":
    """Compare the model with a CSV or xlsx file or a DataFrame of users, throughput and perhaps response time.

    The demands of class `cls` at the `free` stations are fitted. `columns` gives roles by heading, where the
    guess is wrong. Other classes run beside the test at their loads, unless `alone`. Points that break Little's law
    stay out of the fit and the error, unless `keep_all`.
    """
    if cls is None:
        if len(candidates := model.closed_classes or model.classes) > 1:
            raise ModelError(f"Say which class the test drives: {listing(each.name for each in candidates)}.")
        cls = candidates[0].name
    names = [free] if isinstance(free, str) else list(dict.fromkeys(free))
    return LoadTestFit(model, reader.read(table, columns), cls, names, alone, keep_all)


def under_test(model: Model, cls: str, test: reader.LoadTest) -> Model:
    """The model as the test drives it. An open class becomes users, with the test's think time."""
    if not model.job_class(cls).is_open:
        return model
    points = _in_unit(test.points, model.time_unit)
    cycle = float(points["users"].iloc[0] / points["throughput"].iloc[0])
    think = littles_law.audit(points).think_time
    if math.isnan(think):
        think = cycle - sum(tested_class.demands_of(model, cls).values())
    return tested_class.as_users(
        model, cls, int(points["users"].median()), float(f"{max(think, cycle / 1e6):.4g}")
    )


class LoadTestFit:
    """`model` is the given one with the fitted demands. Times are in its unit.

    `points` has each measurement beside the model's value, `errors` their root mean square relative differences
    before and after the fit, and `demands` the free ones with 95% intervals. `exact` is that of the curves.
    """

    def __init__(
        self, model: Model, test: reader.LoadTest, cls: str, free: list[str], alone: bool, keep_all: bool
    ) -> None:
        self.data, self.cls, self.columns = test, cls, test.columns
        self.model, others = model, [each.name for each in model.classes if each.load and each.name != cls]
        self._before = under_test(model, cls, test)
        for name in others * alone:
            field = "arrival_rate" if model.job_class(name).is_open else "population"
            self._before = self._before.with_class(name, **{field: 0})
        self._after = self._before
        self._check(free)
        points = _in_unit(test.points, model.time_unit)
        audit = littles_law.audit(points)
        # Where most points break the law, there is no telling which are sound.
        used = ~audit.broken | keep_all | (audit.broken.mean() > 0.5)
        warnings = [*test.warnings, *audit.warnings]
        if not used.all():
            warnings[-1] += " Such points are left out of the fit and the error."
        self.demands = pd.DataFrame(
            [], pd.Index([], name="station"), ["before", "demand", "low", "high"], float
        )
        if free:
            fit = CurveFit(self._before, cls, free, points[used])
            self.demands, warnings = fit.demands, warnings + fit.warnings
            fitted = {
                name: float(f"{demand:.4g}") for name, demand in zip(free, fit.demands["demand"], strict=True)
            }
            self._after, self.model = (
                tested_class.with_demands(m, cls, fitted) for m in (self._before, model)
            )
        users, measured = points["users"].to_numpy(), points[QUANTITIES].to_numpy()
        before, after = (tested_class.predicted(each, cls, users) for each in (self._before, self._after))
        self.points = points[["users"]].copy()
        for k, key in enumerate(QUANTITIES):
            self.points[[key, f"model_{key}", f"{key}_error"]] = np.column_stack(
                [measured[:, k], after[:, k], after[:, k] / measured[:, k] - 1]
            )
        self.points = self.points.assign(users_accounted=audit.accounted, breaks_law=audit.broken, used=used)
        squared = [
            pd.DataFrame((each / measured - 1)[used.to_numpy()] ** 2).mean() for each in (before, after)
        ]
        self.errors = pd.DataFrame(np.sqrt(squared), ["before", "after"], QUANTITIES)
        swept = tested_class.curve(self._after, cls, users)[1]
        self.exact, self.method_title = swept.exact, swept.method_title
        self.warnings = (*warnings, *self._doubts(audit.think_time, free))
        if free and (busiest := swept.stations["saturation"].max()) < _NEAR_KNEE:
            self.warnings += (
                f"The test stops short of the knee: in the fitted model no station passes {busiest:.0%}. "
                "It can't confirm the highest throughput, so test with more users.",
            )
        self.notes = (*test.notes, *self._notes(others * (not alone)), *(() if swept.exact else swept.notes))

    @cached_property
    def curves(self) -> pd.DataFrame:
        """By users, up to a little past the test: columns ("before" or "after", quantity)."""
        measured = self.points["users"].to_numpy()
        top = min(1.15 * measured.max() + 1, limits.POPULATION)
        users = np.append(np.linspace(1, top, 60).astype(np.int64), measured)
        models = {"before": self._before, "after": self._after}
        return pd.concat(
            {key: tested_class.curve(each, self.cls, users)[0] for key, each in models.items()}, axis=1
        )

    def __repr__(self) -> str:
        return "\n".join([self._title, *(str(table) for table in self._tables.values()), *self.warnings])

    def _repr_html_(self) -> str:
        return notebook.html(self._title, self._tables, (*self.warnings, *self.notes))

    @property
    def _title(self) -> str:
        how = "exact" if self.exact else "approximate"
        return f"'{self.cls}' against a load test. The curve is {how}, and fitted demands are estimates."

    @property
    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"Errors": self.errors} | ({"Demands": self.demands} if len(self.demands) else {})

    def _check(self, free: list[str]) -> None:
        demands = tested_class.demands_of(self._before, self.cls)
        limits.require(len(free), MOST_FREE, "free demands")
        for name in free:
            if name not in demands:
                raise ModelError(
                    f"'{self.cls}' has no demand at '{name}' to fit. {suggest(str(name), demands)}"
                )

    def _doubts(self, tested_think: float, free: list[str]) -> Iterator[str]:
        points, unit = self.points[self.points["used"]], self.model.time_unit
        station = tested_class.think_station(self._after, self.cls)
        think = tested_class.demands_of(self._after, self.cls).get(station or "", 0.0)
        cycle = float((points["users"] / points["throughput"]).min())
        remedy = f"Mark '{station}' as free." if think else "Give the class a delay as its reference."
        if abs(think - tested_think) > littles_law.TOLERANCE * cycle and station not in free:
            yield (
                f"By Little's law the test's users thought for {tested_think:.3g} {unit}, but the model's think for "
                f"{think:.3g} {unit}. {remedy}"
            )
        elif think > (1 + littles_law.TOLERANCE) * cycle:
            yield (
                f"The points break Little's law with the model's think time of {think:.3g} {unit}: a user's whole "
                f"cycle took as little as {cycle:.3g} {unit}. Check the throughput's unit. {remedy * (not free)}"
            ).strip()
        if not free:
            return
        if (self.errors.loc["after"] > pd.Series(_POOR)).any():
            yield (
                "Even the best fit misses the points, so its demands and their ranges are unsafe. Free other demands, "
                "or check the servers. If throughput falls under load, a station needs 'adaptive' or 'rates'."
            )
        if (count := points["users"].nunique()) < len(free) + 3:
            yield f"Only {count} loads are measured, too few to trust the fit. Bring {len(free) + 3} or more."

    def _notes(self, beside: list[str]) -> Iterator[str]:
        if self.model.job_class(self.cls).is_open:
            yield (
                f"'{self.cls}' has an arrival rate, but a load test has users. For the curve it is a closed class "
                "with the same visits and no limit on its jobs, and its think time comes from the test."
            )
        if beside:
            yield f"The test is taken to have run beside {listing(beside)}, at the model's load."
        if len(self.demands):
            yield "The ranges hold only if the servers and the demands that aren't free are right."


def _in_unit(points: pd.DataFrame, time_unit: str) -> pd.DataFrame:
    seconds = SECONDS[time_unit]
    return points.assign(
        throughput=points["throughput"] * seconds,
        response_time=points["response_time"] / seconds,
        think_time=points["think_time"] / seconds,
    )
