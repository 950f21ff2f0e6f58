"""The free demands that bring a model's curve closest to a load test's points."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from qnet_core import progress
from qnet_core.arrays import Floats, ratio
from qnet_core.errors import ModelError, listing
from qnet_core.model import Model
from qnet_core.planning.calibration import tested_class
from qnet_core.planning.calibration.intervals import half_widths, own_share

_LEAST_NOISE = 0.002  # no load test is repeatable to less, however well a curve fits it
_LEAST, _MOST = 1e-6, 1e3  # of a demand's natural size
_WIDE = 0.25


class CurveFit:
    """Least squares on the logarithms of throughput and response time, each weighted by its own scatter.

    The unknown for a station is 1 + demand / size, where size is the demand that would saturate it at the highest
    throughput. That suits any unit, and keeps the steps of the numerical derivative from vanishing near zero.
    """

    def __init__(self, model: Model, cls: str, free: Sequence[str], points: pd.DataFrame) -> None:
        self._model, self._cls, self._free = model, cls, list(free)
        self._users = points["users"].to_numpy()
        self._measured = np.log(points[["throughput", "response_time"]].to_numpy())
        self._seen = np.isfinite(self._measured)
        if self._seen.sum() <= len(free):
            raise ModelError(
                f"The test has {self._seen.sum()} usable measurements, too few to fit {len(free)} demands. "
                "Free fewer, or measure at more numbers of users."
            )
        self._queues = [k for k, name in enumerate(free) if not model.station(name).is_delay]
        self._size = np.full(len(free), (points["users"] / points["throughput"]).min())
        self._size[self._queues] = [
            model.station(free[k]).servers / points["throughput"].max() for k in self._queues
        ]
        self._noise = np.array([0.01, 0.03])
        now = tested_class.demands_of(model, cls)
        self._given = np.array([now[name] for name in free])
        best, rivals = self._search()
        self.demands, self.warnings = self._judge(best, rivals)

    def _residuals(self, unknowns: Floats) -> Floats:
        demands = dict(zip(self._free, (unknowns - 1) * self._size, strict=True))
        model = tested_class.with_demands(self._model, self._cls, demands)
        found = np.log(np.maximum(tested_class.predicted(model, self._cls, self._users), 1e-30))
        return np.asarray(((found - self._measured) / self._noise)[self._seen])

    def _descend(self, shares: Floats, steps: int = 40) -> Any:
        from scipy.optimize import least_squares  # slow to import

        start, bounds = 1 + np.clip(shares, 2 * _LEAST, _MOST / 2), (1 + _LEAST, 1 + _MOST)
        step = np.full(len(start), 1e-5)
        return least_squares(
            self._residuals, start, bounds=bounds, diff_step=step, ftol=1e-5, xtol=1e-6, max_nfev=steps
        )

    def _search(self) -> tuple[Any, list[Any]]:
        """The curve shows that some station saturates, but hardly which, so each gets a start as that one."""
        given = np.clip(self._given / self._size, 0.01, 1.0)
        starts = [given]
        for k in self._queues if len(self._queues) > 1 else ():
            starts.append(np.minimum(given, 0.6))
            starts[-1][k] = 1.0
        with progress.step(0, 2):
            rough = progress.each(partial(self._descend, steps=15), starts)
        errors = np.zeros(self._seen.shape)
        errors[self._seen] = min(rough, key=lambda each: each.cost).fun
        scatter = np.sqrt(ratio((errors**2).sum(axis=0), self._seen.sum(axis=0))) * self._noise
        self._noise = np.maximum(scatter, max(_LEAST_NOISE, scatter.max() / 10))
        distinct = [
            each.x - 1 for k, each in enumerate(rough) if not any(_near(each.x, e.x) for e in rough[:k])
        ]
        with progress.step(1, 2):
            found = progress.each(self._descend, distinct)
        least, spare = min(each.cost for each in found), int(self._seen.sum()) - len(self._free)
        margin = special.stdtrit(spare, 0.975) ** 2 * max(least / spare, 0.5)
        best = next(
            each for each in found if each.cost <= least + 1e-3 * margin
        )  # ties go to the model's order
        return best, [each for each in found if each.cost <= least + margin]

    def _swaps(self, best: Any) -> Iterator[Floats]:
        """Two stations of one kind can trade demands and leave the curve as it is."""
        for a, b in combinations(range(len(self._free)), 2):
            demands = (best.x - 1) * self._size
            demands[[a, b]] = demands[[b, a]]
            if (self._residuals(1 + demands / self._size) ** 2).sum() / 2 <= best.cost * (1 + 1e-6) + 1e-6:
                yield demands

    def _judge(self, best: Any, rivals: list[Any]) -> tuple[pd.DataFrame, list[str]]:
        value, slopes = (best.x - 1) * self._size, best.jac / self._size
        points = np.nonzero(self._seen)[0]  # a point's two measurements share their luck
        noise = np.broadcast_to(self._noise, self._seen.shape)[self._seen]
        apart = own_share(slopes * noise[:, None]) * np.linalg.norm(slopes * noise[:, None], axis=0)
        least = np.where(apart > 0, ratio(2 * _LEAST_NOISE, apart), math.inf)
        widths = np.maximum(half_widths(slopes, best.fun, points), least)
        widths[(own_share(slopes) < 1e-4) | (len(np.unique(self._users)) < 2)] = math.inf
        others = np.array([*((each.x - 1) * self._size for each in rivals), *self._swaps(best)])
        low, high = np.maximum(value - widths, 0), value + widths
        traded = ((others < low) | (others > high)).any(axis=0)
        low = np.where(traded, np.minimum(low, np.maximum(others.min(axis=0) - widths.max(), 0)), low)
        high = np.where(traded, np.maximum(high, others.max(axis=0) + widths[traded].max(initial=0)), high)
        names, vague = pd.Index(self._free, name="station"), traded | (widths > _WIDE * value)
        warnings = []
        if vague.sum() > 1 or traded.any():
            warnings.append(
                f"The test can't tell the demands of {listing(names[vague])} apart: other values fit about as well. "
                "Trust the curve, but not which station to upgrade. Free fewer, or take some from monitoring."
            )
        elif vague.any():
            warnings.append(
                f"The test says little about the demand of {listing(names[vague])}: other values fit about as well. "
                "Keep it fixed, or measure response times from light load to past the knee."
            )
        table = {"before": self._given, "demand": value, "low": low, "high": high}
        return pd.DataFrame(table, names), warnings


def _near(one: Floats, other: Floats) -> bool:
    return bool(np.abs(one - other).max() < 0.01)
