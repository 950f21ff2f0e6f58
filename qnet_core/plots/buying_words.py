"""What to add, which upgrade helps most, and what a scenario changes: sentences, and tables of text."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from qnet_core.planning.scenarios import SIDES, Comparison
from qnet_core.planning.sizing import Sizing
from qnet_core.planning.upgrades import Quantity, Upgrades, bottlenecks
from qnet_core.plots import units
from qnet_core.plots.target_words import APPROXIMATE, capital, failure, joined, load_text, measured, sureness
from qnet_core.plots.target_words import quantity as quantity_of

NAMES = {
    "response_time": "mean response time",
    "throughput": "throughput",
    "loss_probability": "lost share",
    "utilization": "utilization",
}
FROM_NEEDED = "The model is overloaded, so upgrades start from the servers that today's load needs."
_MOST_CLASSES = 8


def sizing_finding(sizing: Sizing, month: int = 0, growth: float = 0.0) -> tuple[str, str]:
    span = f"{month} month{'s' * (month != 1)} of {units.percent(growth)} growth"
    when = f"For {span}" if month else "For today's load"
    verdict, load = sizing.verdict, f"The load is then {load_text(sizing.before)}. " * bool(month)
    if sizing.servers is None:
        if not sizing.prices:
            return f"{when}, no station can take more servers.", f"{load}{capital(failure(verdict))}."
        why = f"the simulation is {sureness(verdict.confidence)}" if verdict.met else failure(verdict)
        cure = "Simulate longer." if verdict.met else "It takes more speed, higher limits or a looser target."
        return (
            f"{when}, no number of servers that was tried is enough.",
            f"{load}Even with plenty of servers at every station, {why}. {cure}",
        )
    sentences = [load.strip()]
    if sizing.changed and _priced(sizing):
        sentences.append(f"The change {'saves' if sizing.cost < 0 else 'costs'} {money(abs(sizing.cost))}.")
    if reading := verdict.tightest:
        value = measured(reading, sizing.before.time_unit)
        sentences.append(f"The {quantity_of(reading.target)} comes to {value}, the nearest to its target.")
    if verdict.basis == "simulated":
        sentences.append(f"The simulation is {sureness(verdict.confidence)} that all targets are met.")
    sentences.append(_proof(sizing))
    if sizing.ties:
        sentences.append(f"For the same price, with less to spare: {_changes(sizing, sizing.ties[0])}.")
    if sizing.doubtful:
        cheaper = _changes(sizing, sizing.doubtful[0][0])
        sentences.append(f"A longer simulation might show that this cheaper choice will do: {cheaper}.")
    return f"{when}, {_changes(sizing, sizing.servers)}.", " ".join(filter(None, sentences))


def purchases(sizings: Mapping[int, Sizing], growth: float) -> str:
    """The headlines alone, each with its basis unless that is exact."""
    return " ".join(
        f"{sizing_finding(each, month, growth)[0][:-1]}{f' ({each.basis})' * (each.basis != 'exact')}."
        for month, each in sizings.items()
    )


def sizing_table(sizing: Sizing) -> pd.DataFrame:
    """Until prices are given, a cost would only repeat the number of servers."""
    rows = [
        (name, f"{today:,}", f"{servers:,}", f"{added:+,}" if added else "", money(price), money(cost))
        for name, today, servers, added, price, cost in sizing.table.itertuples()
    ]
    columns = ["Station", "Today", "Needed", "Change", *["Price each", "Cost"] * _priced(sizing)]
    return pd.DataFrame([row[: len(columns)] for row in rows], columns=columns)


def _priced(sizing: Sizing) -> bool:
    return set(sizing.prices.values()) != {1}


def money(amount: float) -> str:
    return f"{amount + 0.0:,.12g}"


def _changes(sizing: Sizing, servers: dict[str, int]) -> str:
    added = {name: count - sizing.before.station(name).servers for name, count in servers.items()}
    clauses = []
    for verb, sign in (("add", 1), ("remove", -1)):
        counts = [(abs(count), name) for name, count in added.items() if count * sign > 0]
        nouns = ["" if k else " servers" if count > 1 else " server" for k, (count, _) in enumerate(counts)]
        parts = [f"{count:,}{noun} at {name}" for (count, name), noun in zip(counts, nouns, strict=True)]
        clauses += [f"{verb} {joined(parts, 6)}"] * bool(parts)
    return ", and ".join(clauses) or "the servers that you have are enough"


def _proof(sizing: Sizing) -> str:
    untried = f"It is the cheapest of {sizing.tries:,} choices tried, but not proven cheapest: some were left untried."
    if sizing.basis == "approximate":
        return APPROXIMATE if sizing.complete else f"{untried} {APPROXIMATE}"
    if not sizing.complete:
        return untried
    if not sizing.changed:
        return ""
    if sizing.proven:
        return "It is proven cheapest: every cheaper choice misses a target."
    return "No cheaper choice passed, though a simulation is no proof."


def upgrade_finding(upgrades: Upgrades, quantity: Quantity, cls: str | None = None) -> tuple[str, str]:
    if not upgrades.options:
        return "There is nothing to upgrade.", "No job spends time at a station, other than to think."
    ranking = upgrades.ranking(quantity, cls)
    top, what = ranking.iloc[0], f"the {NAMES[quantity]}{f' of {cls}' if cls else ''}"
    if top["gain"] <= top["noise"]:
        return f"No single upgrade {'clearly ' * bool(top['noise'])}improves {what}.", ""
    best = [str(name) for name in ranking.index[ranking["rank"] == 1]]
    changes = upgrades.change(quantity).loc[best[0]].dropna()
    mean = ", on average over the classes" if cls is None and len(changes) > 1 else ""
    verb = "raises" if quantity == "throughput" else "cuts"
    sentences = [f"At today's load, it {verb} {what} by {units.percent(top['gain'])}{mean}."]
    noise, sign = upgrades.noise(quantity).loc[best[0]].to_dict(), -1 if verb == "raises" else 1
    if hurt := [
        str(name) for name, change in changes.to_dict().items() if sign * change > noise[name] + 1e-3
    ]:
        sentences.append(f"It makes things worse for {joined(hurt)}.")
    if after := top["bottleneck"]:
        moves = "stays at" if after == bottlenecks(upgrades.before) else "moves to"
        sentences.append(f"The bottleneck {moves} {joined(after)}, {units.percent(top['saturation'])} busy.")
    if len(best) > 1:
        sentences.append(f"Just as good: {joined(f'“{name}”' for name in best[1:])}.")
    rest = ranking["gain"].iloc[len(best) :].items()
    if close := [f"“{name}”" for name, gain in rest if top["gain"] - gain < top["noise"]]:
        sentences.append(f"The simulation can't tell it from {joined(close)}.")
    sentences += [APPROXIMATE] * (upgrades.basis == "approximate")
    return f"The best single upgrade is “{best[0]}”.", " ".join(sentences)


def upgrade_table(upgrades: Upgrades, quantity: Quantity, cls: str | None = None) -> pd.DataFrame:
    ranking, change, noise = (
        upgrades.ranking(quantity, cls),
        upgrades.change(quantity),
        upgrades.noise(quantity),
    )
    names = sorted(change.dropna(axis=1, how="all").columns, key=lambda name: name != cls)[:_MOST_CLASSES]
    changes, noises = change.to_dict(), noise.to_dict()
    rows = [
        (
            f"{rank}. {label}",
            *(signed(changes[name][label], noises[name][label]) for name in names),
            f"{joined(busiest, 2)}, {units.percent(saturation)}" if busiest else units.MISSING,
        )
        for label, rank, _, _, busiest, saturation in ranking.itertuples()
    ]
    return pd.DataFrame(rows, columns=["Upgrade", *names, "Bottleneck then"])


def signed(change: float, noise: float = 0.0) -> str:
    if math.isnan(change):
        return units.MISSING
    size = (
        f"{'+' if change > 0 else '−'}{units.percent(float(f'{abs(change):.2g}'))}"
        if abs(change) >= 5e-5
        else "0%"
    )
    return f"{size} ± {units.percent(float(f'{noise:.2g}'))}" if noise > 0 else size


def scenario_finding(comparison: Comparison) -> tuple[str, str]:
    count, results = len(comparison.inputs), comparison.results
    if not count:
        return (
            "The model is the same as the baseline.",
            "Turn a knob or edit the model, and the two are compared.",
        )
    inputs = f"{count:,} input{'s differ' if count > 1 else ' differs'} from the baseline."
    more = " ".join([inputs, *comparison.notes, *[APPROXIMATE] * (comparison.basis == "approximate")])
    times = results[results.index.get_level_values(1) == "response_time"].dropna()
    if times.empty:
        return "There are no response times to compare.", more
    clear = times[((times["now"] - times["baseline"]).abs() > times["noise"]) & (times["change"] != 0)]
    if clear.empty:
        return f"No response time changes{' by more than the noise' * bool(times['noise'].any())}.", more
    (name, _), before, after, change, _ = max(clear.itertuples(), key=lambda row: abs(row[3]))
    old, new = (units.duration(value, comparison.model.time_unit) for value in (before, after))
    return (
        f"Against the baseline, the mean response time of {name} goes from {old} to {new} ({signed(change)}).",
        more,
    )


def inputs_table(comparison: Comparison) -> pd.DataFrame:
    rows = [
        (f"{name}: {field.replace('_', ' ')}", _input(old), _input(new))
        for name, field, old, new in comparison.inputs.itertuples(index=False)
    ]
    return pd.DataFrame(rows, columns=["Input", *map(capital, SIDES)])


def results_table(comparison: Comparison) -> pd.DataFrame:
    unit, rows = comparison.model.time_unit, []
    for (name, quantity), before, after, change, noise in comparison.results.itertuples():
        show = {"response_time": units.duration, "throughput": units.rate}.get(quantity)
        values = [show(value, unit) if show else units.percent(value) for value in (before, after)]
        rows.append((f"{name}: {NAMES[quantity]}", *values, signed(change, noise / before if before else 0)))
    return pd.DataFrame(rows, columns=["Result", *map(capital, SIDES), "Change"])


def _input(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_input, value))
    return units.MISSING if value is None else f"{value:,.9g}" if isinstance(value, float) else str(value)
