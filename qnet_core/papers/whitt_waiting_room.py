"""Table V of Whitt 1984: M/G/1 with 10 places to wait, as a closed network of 11 jobs."""

from qnet_core.model import Model
from qnet_core.papers.networks import waiting_room
from qnet_core.papers.printed import Table, grid
from qnet_core.solve import solve

_COLUMNS = (
    *(f"{method} {what}" for method in ("Exact", "Bottleneck", "FPM") for what in ("throughput", "queue")),
    "Throughput by (64)",
)
_RATES = ("0.50", "0.75", "1.00", "1.40", "2.00")
_PARTS = {
    "a": (1.0, "exponential service"),
    "b": (0.0, "constant service"),
    "c": (2.25, "service of c² = 2.25"),
}
_CORRECTED = (
    "The printed FPM values include Krämer and Langenbach-Belz's factor for smooth arrivals, "
    "though the text says that they don't. Ours follow the text."
)
_PRINTED = {
    "a": (
        "0.4999 1.00 0.500 1.00 0.455 0.84",
        "0.7418 2.61 0.750 3.00 0.674 2.07",
        "0.9167 5.50 1.000 ∞ 0.846 5.50",
        "0.9928 8.72 1.000 8.50 0.902 9.19",
        "0.9998 10.00 1.000 10.00 0.910 10.16",
    ),
    "b": (
        "0.5000 0.75 0.500 0.75 0.461 0.65 0.500",
        "0.7494 1.85 0.750 1.88 0.695 1.43 0.744",
        "0.9538 5.57 1.000 ∞ 0.912 4.93 0.952",
        "0.9998 9.61 1.000 9.39 0.973 9.68 0.998",
        "1.0000 10.37 1.000 10.25 0.987 10.38 1.000",
    ),
    "c": (
        "0.4983 1.27 0.500 1.31 0.449 1.05 0.500",
        "0.7248 3.01 0.750 4.41 0.651 2.71 0.739",
        "0.8829 5.34 1.000 ∞ 0.787 6.00 0.885",
        "0.9791 8.15 1.000 7.38 0.833 9.06 0.987",
        "0.9985 9.75 1.000 9.69 0.840 10.10 1.000",
    ),
}


def table_5(part: str) -> Table:
    """Part "a", "b" or "c"."""
    (scv, service), ours = _PARTS[part], []
    for rate in map(float, _RATES):
        model = waiting_room(rate, scv)
        row = [
            *_results(model, "exact" if scv == 1 else None),
            *_results(model, "bottleneck" if rate != 1 else None),
            *_results(model, "fpm"),
        ]
        ours.append(row if scv == 1 else [*row, _results(model, "qna-idle")[0]])
    entries = grid(_COLUMNS[: len(ours[0])], dict(zip(_RATES, _PRINTED[part], strict=True)), ours)
    about = f"One server with 10 places to wait, and {service}."
    table = Table(f"Whitt 1984, Table V({part})", about, "Arrival rate", entries, waiting_room(0.75, scv))
    tie = "With equal rates neither queue is the bottleneck, and our method declines to answer."
    notes = {("1.00", column): tie for column in _COLUMNS[2:4]}
    return table.noting(
        notes | {(e.row, e.column): _CORRECTED for e in entries if part == "b" and e.verdict == "differs"}
    )


def _results(model: Model, method: str | None) -> tuple[float | None, float | None]:
    if method is None:
        return None, None
    stations = solve(model, method).stations
    return float(stations["throughput"].iloc[0]), float(stations["queue_length"].iloc[0])
