"""What to add: the cheapest servers at the link's prices."""

import streamlit as st

import qnet_core as qn
from qnet_core.model.fields import FrozenDict
from qnet_core.planning import floors, loads
from qnet_core.planning.capacity import LoadLimit
from qnet_core.planning.plan import sizing_months
from qnet_core.planning.sizing import Sizing, cheapest_servers
from qnet_core.plots import buying_words, target_words
from qnet_ui import controls, display, remedies, state, sweeping
from qnet_ui.planning import searching, tables
from qnet_ui.text import escape

_PRICE = "price:"
_CHEAPEST, _DEAREST = 1e-6, 1e12
_MOST_PRICES = 12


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


def _show_sizing(model: qn.Model, sizing: Sizing, month: int, growth: float) -> None:
    changed = sizing.changed
    with st.container(gap="xsmall"):
        sweeping.answer(*buying_words.sizing_finding(sizing, month, growth))
        with st.container(horizontal=True, vertical_alignment="center"):
            searching.trust(sizing.basis, f"sizing-{month}", bool(sizing.servers) and not sizing.complete)
            if changed:
                bought = model.replace(stations=sizing.verdict.model.stations)
                remedies.offer_model("Put these in the model", bought, f"buy-{month}", primary=False)
                display.csv_button(lambda: sizing.table, f"servers-month-{month}")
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
