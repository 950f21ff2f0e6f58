"""What must I buy?"""

from functools import partial

import streamlit as st

import qnet_core as qn
from qnet_core.model.parameters import Parameter
from qnet_core.planning import loads
from qnet_core.planning.capacity import max_load
from qnet_core.planning.plan import Plan, upgradable
from qnet_core.plots import buying_words, capacity_words, plan, report
from qnet_ui import controls, display, remedies, shell, sweeping
from qnet_ui.planning import baseline, buying, searching, target_panel, upgrading


def body(model: qn.Model) -> None:
    top = st.container(gap="xsmall")
    left, right = st.columns([5, 3], gap="medium")
    with right, st.container(border=True):
        places = target_panel.show(model)
        load, growth = choose_growth(model)
        with st.expander("How hard to search", type="compact"):
            searching.settings()
    limit, sizings, ranked, comparison = None, {}, upgrading.Ranked(), None
    with top, remedies.explained("limit"):
        limit = searching.run(
            "Finding the most load", max_load, model, tuple(places), load, effort=searching.effort()
        )
    if limit:
        target_panel.show_verdicts(places, limit.today)
        with top:
            sweeping.answer(*capacity_words.finding(limit, growth))
            purchase = st.empty()
            with (actions := st.container(horizontal=True, vertical_alignment="center")):
                searching.trust(limit.basis, "limit")
        with left:
            display.chart(plan.limit_figure(limit), lambda: limit.table, name="targets-by-load")
            display.notes(capacity_words.presumptions(limit))
        st.divider()
        sizings = buying.servers(limit, growth)
        if sizings:
            purchase.markdown(f"**{display.escape(buying_words.purchases(sizings, growth))}**")
        if start := upgradable(limit.today, sizings):
            st.divider()
            ranked = upgrading.show(start, limit)
    st.divider()
    with remedies.explained("baseline"):
        comparison = baseline.show(model, getattr(load, "cls", None))
    if limit:
        display.notes([capacity_words.method(limit), *limit.today.notes])
        whole = partial(Plan, limit, growth, sizings, comparison=comparison, effort=searching.effort())
        actions.download_button(
            "Download the report",
            lambda: report.report(whole(ranked.upgrades()), ranked.quantity, ranked.cls).encode(),
            "capacity-plan.html",
            "text/html",
            on_click="ignore",
            icon=":material/description:",
            help="One HTML file with all of this page, the drawing and the inputs. It opens offline.",
        )


def choose_growth(model: qn.Model) -> tuple[Parameter, float]:
    options = {getattr(each, "cls", ""): each for each in loads.choices(model)}
    stored = controls.stored("grow")
    with st.container(horizontal=True, gap="xsmall"):
        name = controls.select("What grows", options, key="grow", format_func=lambda n: n or "All classes")
        growth = controls.number("By (% a month)", 0.0, 100.0, key="growth", default=3.0, step=1.0, width=125)
    if stored and stored[-1] not in ("", *options):
        display.notes([f"The link grows the class '{stored[-1]}', which the model doesn't have now."])
    return options[name], growth / 100


shell.page(body)
