"""Single upgrades, ranked. They take a dozen solves, so they wait until someone asks."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

import qnet_core as qn
from qnet_core.model.network import Network
from qnet_core.planning.background import traffic
from qnet_core.planning.capacity import LoadLimit
from qnet_core.planning.upgrades import QUANTITIES, Quantity, Upgrades, rank_upgrades
from qnet_core.plots import buying_words, plan, target_words
from qnet_ui import compute, controls, display, remedies, sweeping
from qnet_ui.planning import searching, tables

_MOST_STATIONS = 12


class Ranked(NamedTuple):
    """`upgrades` needs no page, so that the report can call it."""

    upgrades: Callable[[], Upgrades | None] = lambda: None
    quantity: Quantity = "response_time"
    cls: str | None = None


def show(model: qn.Model, limit: LoadLimit) -> Ranked:
    top = st.container(gap="xsmall")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        quantity, cls = _choose(model, limit)
        asked = controls.toggle("Rank the upgrades", key="upgrades")
    effort = searching.effort()
    if not asked:
        with top:
            sweeping.answer(
                "Which single upgrade helps most?",
                "Turn on the ranking to try 10% more speed and one more server at each station. "
                "The report has it either way.",
            )
        return Ranked(partial(_for_report, model, effort), quantity, cls)
    found = None
    with top, remedies.explained("upgrades"):
        found = searching.run(
            "Trying each upgrade", rank_upgrades, model, max_stations=_MOST_STATIONS, effort=effort
        )
    if found:
        with top:
            sweeping.answer(*buying_words.upgrade_finding(found, quantity, cls))
            display.notes([buying_words.FROM_NEEDED * bool(limit.today.overloaded)])
            with st.container(horizontal=True, vertical_alignment="center"):
                searching.trust(found.basis, "upgrades")
        _details(found, quantity, cls)
    return Ranked(lambda: found, quantity, cls)


def _choose(model: qn.Model, limit: LoadLimit) -> tuple[Quantity, str | None]:
    losing = any(c.load and (c.max_jobs or Network(model).may_refuse) for c in model.open_classes)
    wanted = losing and any(each.measure == "loss" for each in limit.targets)
    quantity = controls.select(
        "Rank by",
        QUANTITIES[: 2 + losing],
        key="rank",
        default="loss_probability" if wanted else None,
        format_func=lambda name: target_words.capital(buying_words.NAMES[name]),
        width=210,
    )
    cls = controls.select(
        "Of",
        [None, *(each.name for each in traffic(model))],
        key="rank-class",
        default=next((each.cls for each in (*limit.binding, *limit.targets) if each.cls), None),
        format_func=lambda name: name or "All classes",
        code=lambda name: f"class:{name}" if name else "all",
        width=210,
    )
    return quantity, cls


def _details(found: Upgrades, quantity: Quantity, cls: str | None) -> None:
    def changes() -> pd.DataFrame:
        return pd.concat({name: found.change(name) for name in QUANTITIES}, names=["change in"])

    if found.options:
        left, right = st.columns([2, 3], gap="medium")
        with left:
            display.chart(plan.upgrade_figure(found, quantity, cls), changes, name="upgrades")
        with right:
            st.caption(f"The change in each class's {buying_words.NAMES[quantity]}")
            tables.show(buying_words.upgrade_table(found, quantity, cls))
    display.notes(found.notes)


def _for_report(model: qn.Model, effort: qn.Effort) -> Upgrades | None:
    """A download has no Stop button, so its simulations stay short."""
    quick = replace(effort, max_events=searching.EVENTS["Quick"])
    try:
        return compute.remembered(rank_upgrades, model, max_stations=_MOST_STATIONS, effort=quick)
    except qn.ModelError:  # the rest of the report stands without them
        return None
