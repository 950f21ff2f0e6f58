"""How things display in a notebook: as tables, with users' text kept as text."""

from collections.abc import Iterable, Mapping
from html import escape

import pandas as pd

from qnet_core.model.parts import JobClass, Station
from qnet_core.model.stops import Stop

_MOST_ROWS = 40


def html(title: str, tables: Mapping[str, pd.DataFrame], notes: Iterable[str] = ()) -> str:
    """The two CSS classes keep MathJax from reading dollar signs in names."""
    parts = [f"<p><b>{escape(title)}</b></p>"]
    for caption, table in tables.items():
        cells = table.to_html(float_format="{:.4g}".format, na_rep="", max_rows=_MOST_ROWS)
        parts.append(f"<p>{escape(caption)}</p>{cells}")
    parts += [f"<p><small>{escape(note)}</small></p>" for note in notes if note]
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def model_tables(
    stations: Iterable[Station], classes: Iterable[JobClass], stops: Mapping[str, Iterable[Stop]]
) -> dict[str, pd.DataFrame]:
    """Every field that bears on a result."""
    by_stop = [
        {"class": each.name, "stop": stop.name, "service": stop.service, "visits": stop.visits}
        | {"demand": stop.service * stop.visits, "scv": stop.scv}
        for each in classes
        for stop in stops[each.name]
    ]
    station_rows = [
        {"kind": s.kind, "servers": None if s.is_delay else s.servers} | s.to_dict() for s in stations
    ]
    routes = [
        (each.name, stop, to, chance)
        for each in classes
        for stop, row in (each.routing or {}).items()
        for to, chance in row.items()
    ]
    tables = {
        "Stations": _by_name(station_rows, "station", ["position"]),
        "Classes": _by_name(
            [each.to_dict() for each in classes], "class", ["service", "visits", "scv", "routing"]
        ),
        "Service": pd.DataFrame(by_stop).set_index(["class", "stop"]),
        "Routing": pd.DataFrame(routes, columns=["class", "from", "to", "share"]).set_index(
            ["class", "from", "to"]
        ),
    }
    return {caption: table for caption, table in tables.items() if len(table)}


def _by_name(rows: list[dict[str, object]], noun: str, without: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(rows, dtype=object).set_index("name").rename_axis(noun)
    return table.drop(columns=without, errors="ignore").fillna("")
