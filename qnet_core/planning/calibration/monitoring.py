"""Demands from a monitoring table, and the model that they make."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from qnet_core import progress
from qnet_core.errors import ModelError, listing
from qnet_core.formats import monitoring as reader
from qnet_core.formats.measurements import Source, row_list
from qnet_core.model import Model, notebook
from qnet_core.planning.background import BACKGROUND
from qnet_core.planning.calibration import monitoring_checks as checks
from qnet_core.planning.calibration.regression import Regression, regress

SATURATED = 0.98
LOADS = {"busy": "the busiest tenth of the intervals", "mean": "the mean of all intervals"}


def fit_monitoring(
    table: Source,
    servers: Mapping[str, int] | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    names: Mapping[str, str] | None = None,
    interval: float | None = None,
) -> "MonitoringFit":
    """Each class's demand at each station, from a CSV or xlsx file or a DataFrame with a row for each interval.

    `servers` is by station, since utilization is per server. Each column's role and name are guessed, unless
    `columns` and `names` give them by heading. `interval` is a row's length in seconds, for columns of counts.
    """
    return MonitoringFit(reader.read(table, servers, columns, names, interval))


class MonitoringFit:
    """Estimates with 95% intervals, in seconds. Read `warnings` before using them.

    `demands` is by station and class, `stations` has the background and the quality of each fit, `columns` says
    how the table was read, and `used` marks the rows that each station's fit rests on.
    """

    exact = False
    method_title = "non-negative least squares"

    def __init__(self, data: reader.Monitoring) -> None:
        self.data, self.columns = data, data.columns
        notes = list(data.notes)
        idle = [name for name, rates in data.throughput.items() if not (rates > 0).any()]
        if len(idle) == data.throughput.shape[1]:
            raise ModelError(f"There is no throughput above 0 under {listing(map(str, idle))}.")
        notes += [f"Left out, with no throughput in any row: {listing(map(str, idle))}."] * bool(idle)
        self.throughput = data.throughput.drop(columns=idle)
        self.used = self._usable(notes)
        self.background_name = "Background"
        while self.background_name in self.throughput:
            self.background_name += " load"
        fits = dict(zip(data.servers, progress.each(self._regress, list(data.servers)), strict=True))
        self.demands = pd.DataFrame(
            np.vstack([np.column_stack(each[:3])[:-1] for each in fits.values()]),
            pd.MultiIndex.from_product([list(fits), self.throughput.columns], names=["station", "class"]),
            ["demand", "low", "high"],
        )
        self._coefficients = {name: each.value for name, each in fits.items()}
        self.stations = pd.DataFrame(
            [self._summary(name, each) for name, each in fits.items()], pd.Index(list(fits), name="station")
        )
        errors = {
            name: (data.utilization[name] - self.explained(name).sum(axis=1))[self.used[name]]
            for name in fits
        }
        self.notes = tuple(notes)
        self.warnings = (
            *data.warnings,
            *checks.doubts(self.throughput[self.used.any(axis=1)], self.demands, self.stations),
            *checks.misfits(self.stations, errors, [name for name, each in fits.items() if each.below_zero]),
        )

    def explained(self, station: str) -> pd.DataFrame:
        """By row, the utilization that the fit puts down to each class, and last to the background."""
        work = self.throughput.assign(**{self.background_name: 1.0}) * self._coefficients[station]
        work.loc[self.throughput.isna().any(axis=1)] = np.nan
        return work / self.data.servers[station]

    def rates(self, load: str = "busy") -> "pd.Series[float]":
        """Each class's throughput in the "busy" tenth of the intervals, or its "mean". Saturated ones count."""
        if load not in LOADS:
            raise ModelError(f"The load must be 'busy' or 'mean', not {load!r}.")
        rates = self.throughput.dropna()
        if load == "busy":
            busy = {name: self.explained(name).sum(axis=1) for name in self.data.servers}
            highest = pd.DataFrame(busy).max(axis=1)
            rates = rates.loc[highest[rates.index].nlargest(max(len(rates) // 10, 1)).index]
        return rates.mean()

    def model(self, load: str = "busy", name: str = "Calibrated model") -> Model:
        """An open class for each throughput, arriving at `rates(load)`, and one more for the background.

        Stations share their servers (PS), under which only the amount of background work bears on other classes'
        mean times, and not the one job a second into which it is cut.
        """
        stations, classes = list(self._coefficients), list[dict[str, Any]]()
        work = np.array(list(self._coefficients.values())).T
        for (title, rate), demands in zip([*self.rates(load).items(), (BACKGROUND, 1)], work, strict=True):
            service = {s: _rounded(demand) for s, demand in zip(stations, demands, strict=True) if demand}
            if service or title != BACKGROUND:
                classes.append(
                    {"name": title, "arrival_rate": _rounded(rate), "service": service or {stations[0]: 0}}
                )
        description = (
            f"Fitted to {self.used.any(axis=1).sum():,} intervals of monitoring, at {LOADS[load]}. "
            "Processor sharing and exponential times are presumed, since utilization shows neither. "
            + f"'{BACKGROUND}' is the work that no class explains: its response time means nothing, and a plan "
            "doesn't grow it. "
            * bool(work[-1].any())
            + "The table is labelled as simulated." * self.data.simulated
        )
        parts = [{"name": s, "servers": count, "discipline": "ps"} for s, count in self.data.servers.items()]
        return Model.from_dict(
            {"name": name, "description": description.strip(), "stations": parts, "classes": classes}
        )

    def __repr__(self) -> str:
        return "\n".join([self._title, str(self.demands), str(self.stations), *self.warnings])

    def _repr_html_(self) -> str:
        tables = {"Demands": self.demands, "Stations": self.stations}
        return notebook.html(self._title, tables, (*self.warnings, *self.notes))

    @property
    def _title(self) -> str:
        return f"Estimated by {self.method_title}, in seconds, with 95% intervals."

    def _usable(self, notes: list[str]) -> pd.DataFrame:
        """In a saturated interval work piles up for later, so no station's row can be trusted."""
        utilization = self.data.utilization
        counted, saturated = self.throughput.notna().all(axis=1), (utilization >= SATURATED).any(axis=1)
        if (gaps := ~counted | utilization.isna().any(axis=1)).any():
            notes.append(f"Left out where they have gaps: {row_list(utilization.index[gaps])}.")
        if saturated.any():
            full = listing(name for name in utilization.columns if (utilization[name] >= SATURATED).any())
            notes.append(
                f"Left out, with {full} at {SATURATED:.0%} or more: {row_list(utilization.index[saturated])}."
            )
        used = utilization.notna().mul(counted & ~saturated, axis=0).astype(bool)
        least = self.throughput.shape[1] + 2
        for station in used.columns:
            rates, why = self.throughput[used[station]], " ".join(notes[len(self.data.notes) :])
            if len(rates) < least:
                raise ModelError(
                    f"Too few intervals: '{station}' has {len(rates)} that can be used, and a fit of its demands and "
                    f"background needs at least {least}, better {checks.ROWS_EACH * (least - 1)}. {why}".strip()
                )
            if unseen := [name for name in rates.columns if not rates[name].any()]:
                raise ModelError(
                    f"{listing(unseen)} has jobs only in intervals that can't be used for '{station}', so its demand "
                    f"is unknown. Add other intervals, or ignore its column. {why}"
                )
        return used

    def _regress(self, station: str) -> Regression:
        rows = self.used.index[self.used[station]]
        if self.data.times is not None:
            rows = self.data.times[rows].sort_values(kind="stable").index
        busy = self.data.utilization.loc[rows, station].to_numpy() * self.data.servers[station]
        return regress(self.throughput.loc[rows].to_numpy(), busy)

    def _summary(self, station: str, fit: Regression) -> dict[str, float]:
        rows, servers = self.used[station], self.data.servers[station]
        measured = self.data.utilization[station][rows].to_numpy()
        squared = float(np.mean((measured - self.explained(station)[rows].sum(axis=1).to_numpy()) ** 2))
        return {
            "servers": servers,
            "utilization": measured.mean(),
            "background": fit.value[-1] / servers,
            "background_low": fit.low[-1] / servers,
            "background_high": fit.high[-1] / servers,
            "r_squared": max(1 - squared / measured.var(), 0.0) if measured.std() > 1e-9 else np.nan,
            "error": squared**0.5,
            "intervals": len(measured),
        }


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")
