"""What to add: the cheapest servers at the link's prices, and single upgrades ranked."""

from typing import NamedTuple

import pandas as pd
import streamlit as st

import qnet_core as qn
from qnet_core.model.fields import FrozenDict
from qnet_core.planning import floors, loads
from qnet_core.planning.capacity import LoadLimit
from qnet_core.planning.plan import sizing_months
from qnet_core.planning.sizing import Sizing, cheapest_servers
from qnet_core.planning.upgrades import QUANTITIES, Quantity, Upgrades, rank_upgrades
from qnet_core.plots import buying_words, plan, target_words
from qnet_ui import controls, display, remedies, state, sweeping
from qnet_ui.planning import searching, tables
from qnet_ui.text import escape

_PRICE = "price:"
_CHEAPEST, _DEAREST = 1e-6, 1e12
_MOST_PRICES, _MOST_STATIONS = 12, 12


class Ranked(NamedTuple):
    upgrades: Upgrades | None = None
    quantity: Quantity = "response_time"
    cls: str | None = None


def servers(limit: LoadLimit, growth: float) -> dict[int, Sizing]:
    model, sizings = limit.today.model, {}
    left, right = st.columns([5, 3], gap="medium")
    with right, st.container(border=True):
        months = controls.number("Plan ahead (months)", 0, 120, key="months", default=12, disabled=not growth)
        prices = FrozenDict(_prices(model))
        keep = not controls.toggle("Allow fewer servers than today", key="fewer")
    for month in sizing_months(limit.today, growth, months):
        with left, remedies.explained(f"sizing-{month}"):
            sizing = searching.run(
                f"Finding the cheapest servers for {f'month {month}' if month else 'today'}",
                cheapest_servers,
                loads.grown(model, limit.load, growth, month),
                limit.targets,
                prices,
                keep=keep,
                max_tries=searching.tries(),
                effort=searching.effort(),
            )
            if sizing:
                sizings[month] = sizing
                _show_sizing(model, sizing, month, growth)
    return sizings


def upgrades(model: qn.Model, limit: LoadLimit) -> Ranked:
    found = searching.run(
        "Trying each upgrade", rank_upgrades, model, max_stations=_MOST_STATIONS, effort=searching.effort()
    )
    if found is None:
        return Ranked()
    top, row = st.container(gap="xsmall"), st.container(horizontal=True, vertical_alignment="bottom")
    losing = bool(found.before.classes["loss_probability"].any())
    wanted = losing and any(each.measure == "loss" for each in limit.targets)
    names = [each.name for each in model.classes if each.load]
    with row:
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
            [None, *names],
            key="rank-class",
            default=next((each.cls for each in (*limit.binding, *limit.targets) if each.cls), None),
            format_func=lambda name: name or "All classes",
            code=lambda name: f"class:{name}" if name else "all",
            width=210,
        )
    with top:
        sweeping.answer(*buying_words.upgrade_finding(found, quantity, cls))
        display.notes([buying_words.FROM_NEEDED * bool(limit.today.overloaded)])
        with st.container(horizontal=True, vertical_alignment="center"):
            searching.trust(found.basis, "upgrades")
    if found.options:
        left, right = st.columns([2, 3], gap="medium")
        with left:
            changes = {name: found.change(name) for name in QUANTITIES}
            figure = plan.upgrade_figure(found, quantity, cls)
            display.chart(figure, lambda: pd.concat(changes, names=["change in"]), name="upgrades")
        with right:
            st.caption(f"The change in each class's {buying_words.NAMES[quantity]}")
            tables.show(buying_words.upgrade_table(found, quantity, cls))
    display.notes(found.notes)
    return Ranked(found, quantity, cls)


def _show_sizing(model: qn.Model, sizing: Sizing, month: int, growth: float) -> None:
    changed = bool(sizing.table["added"].any())
    with st.container(gap="xsmall"):
        sweeping.answer(*buying_words.sizing_finding(sizing, month, growth))
        with st.container(horizontal=True, vertical_alignment="center"):
            searching.trust(sizing.basis, f"sizing-{month}", bool(sizing.servers) and not sizing.complete)
            if changed:
                bought = model.replace(stations=sizing.verdict.model.stations)
                remedies.offer_model("Put these in the model", bought, f"buy-{month}", primary=False)
                display.csv_button(sizing.table, f"servers-month-{month}")
    if changed:
        tables.show(buying_words.sizing_table(sizing))


def _prices(model: qn.Model) -> dict[str, float]:
    names = floors.expandable(model)
    shown = names if len(names) <= _MOST_PRICES else [controls.select("Price at", names, key="priced")]
    if names:
        st.markdown(
            ":small[**Price of one server**]",
            help="In any currency. With equal prices, cheapest means fewest.",
        )
    with st.container(horizontal=True, gap="xsmall"):
        for name in shown:
            controls.number(
                escape(name), _CHEAPEST, _DEAREST, key=_PRICE + name, default=1.0, step=1.0, width=104
            )
    stored = [key.removeprefix(_PRICE) for key in state.session().settings if key.startswith(_PRICE)]
    if lost := [name for name in stored if name not in names]:
        text = f"The price for {target_words.joined(lost)} is set aside: no such station has servers now."
        st.warning(escape(text), icon=":material/link_off:")
        st.button("Forget it", on_click=_forget, args=(lost,), type="tertiary")
    return {name: _price(name) for name in names}


def _price(name: str) -> float:
    try:
        price = float(controls.stored(_PRICE + name)[-1])
    except (IndexError, ValueError):
        return 1.0
    return price if _CHEAPEST <= price <= _DEAREST else 1.0


def _forget(names: list[str]) -> None:
    for name in names:
        controls.store(_PRICE + name, None)
