"""What are my demands?"""

import streamlit as st

import qnet_core as qn
from qnet_core.formats import load_test as load_test_reader
from qnet_core.formats import monitoring as monitoring_reader
from qnet_ui import controls, shell
from qnet_ui.calibration import desk, load_test, monitoring

KINDS = {"monitoring": "From monitoring", "load_test": "From a load test"}


def body(model: qn.Model) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        kind = controls.select(
            "Your data",
            KINDS,
            key="data",
            format_func=KINDS.__getitem__,
            buttons=True,
            label_visibility="collapsed",
        )
        if kind == "monitoring":
            mine = desk.show_source(
                kind, monitoring_reader.open_sheet, "monitoring table", monitoring.EXPECTED
            )
        else:
            mine = desk.show_source(kind, load_test_reader.open_sheet, "load test", load_test.EXPECTED)
    desk.show_problem(mine)
    if kind == "monitoring":
        monitoring.show(mine)
    else:
        load_test.show(mine, model)


shell.page(body)
