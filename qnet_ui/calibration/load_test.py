"""A model against a load test."""

import streamlit as st

from qnet_core import Model, ModelError, load
from qnet_core.formats import load_test as reader
from qnet_core.formats.measurements import IGNORE, RATES
from qnet_core.planning.calibration import littles_law, tested_class
from qnet_core.planning.calibration.load_test import MOST_FREE, LoadTestFit, under_test
from qnet_core.plots import load_test as plots
from qnet_ui import controls, display, remedies, state, sweeping
from qnet_ui.calibration import parts
from qnet_ui.calibration.desk import EXAMPLES, Desk
from qnet_ui.terms import Term
from qnet_ui.text import escape

EXPECTED = (
    "A row for each step of the test, with `Users`, `Requests/s` and, if you have it, `Mean response time (ms)`. "
    "It is compared with your current model."
)
_EXAMPLE_FREE = ("App CPU", "Database")
_ROLES = {
    "users": "Users",
    **{role: f"Throughput, jobs {role}" for role in RATES},
    **{f"response {unit}": f"Mean response time in {unit}" for unit in ("s", "ms")},
    **{f"think {unit}": f"Think time in {unit}" for unit in ("s", "ms")},
    IGNORE: "Ignore",
}
_ERROR = "How far the model is above the measurement, or below it if negative."
_TERMS = parts.DEMAND_TERMS | {
    "users": Term("Users", "The number of users in this step of the test.", "count"),
    "model_throughput": Term("Model", "The model's throughput.", "rate"),
    "throughput_error": Term("Error", _ERROR, "share"),
    "model_response_time": Term("Model", "The model's response time.", "time"),
    "response_time_error": Term("Error", _ERROR, "share"),
    "users_accounted": Term(
        "Users by Little's law",
        "Throughput × (response time + think time), which must equal the users.",
        "count",
    ),
}


def show(desk: Desk, current: Model) -> None:
    model = current if desk.file_name else load(EXAMPLES / "first_guess.yaml")
    top, fit = st.container(gap="xsmall"), None
    try:
        test = reader.read(desk.sheet, parts.roles(desk))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            fit = _fit(desk, model, test)
        with top:
            _answer(desk, fit)
    except ModelError as error:
        top.error(escape(error), icon=":material/error:")
    if fit is not None:
        _charts(fit)
    with st.expander("How the columns are read", expanded=fit is None or bool(desk.file_name)):
        roles = reader.read_columns(desk.sheet, parts.roles(desk))
        for column in desk.sheet.columns:
            with st.container(horizontal=True, vertical_alignment="center"):
                parts.role_picker(desk, column, roles[column.heading], _ROLES)
    if fit is not None:
        _tables(fit)


def _fit(desk: Desk, model: Model, test: reader.LoadTest) -> LoadTestFit:
    classes = [each.name for each in (*model.closed_classes, *model.open_classes)]
    cls, alone, keep_all = classes[0], False, False
    if len(classes) > 1:
        cls = controls.select("The class that the test drives", classes, key="tested", width=230)
    free = controls.multiselect(
        "Demands that are free to be fitted",
        tested_class.demands_of(under_test(model, cls, test), cls),
        key="free" if desk.file_name else "example_free",
        default=() if desk.file_name else _EXAMPLE_FREE,
        placeholder="Choose the stations that you are unsure of",
        help=f"{parts.DEMAND} Free few, at most {MOST_FREE}: one curve can't tell many apart.",
        width=440,
    )
    if len(classes) > 1:
        alone = controls.toggle("No other class ran during the test", key="alone")
    if littles_law.audit(test.points).broken.any():
        keep_all = controls.toggle("Keep the points that break Little's law", key="keep_all")
    return desk.remembered(
        lambda: LoadTestFit(model, test, cls, free, alone, keep_all),
        model,
        repr((parts.roles(desk), cls, free)),
        alone,
        keep_all,
    )


def _answer(desk: Desk, fit: LoadTestFit) -> None:
    headline, more = plots.finding(fit)
    whose = "" if desk.file_name else "The example has a model of its own. "
    sweeping.answer(headline, whose + more, help="The root mean square of the points' relative errors.")
    parts.warnings(fit.warnings)
    # A fit that starts from its own result may move the last digit.
    moved = (fit.demands["demand"] - fit.demands["before"]).abs() > 0.001 * fit.demands["demand"]
    with st.container(horizontal=True, vertical_alignment="center"):
        if moved.any() if desk.file_name else fit.model != state.model():
            label = "Apply the fit" if desk.file_name else "Open this model"
            st.button(label, type="primary", on_click=_apply, args=(fit, bool(desk.file_name)))
        elif len(fit.demands):
            st.badge("Your model has these demands", icon=":material/check:", color="green")
            remedies.link_to("load_curves", "See its load curves", ":material/arrow_forward:")
        method = f"least-squares fit on {fit.method_title}" if len(fit.demands) else fit.method_title
        display.badge(fit.exact and fit.demands.empty, method)


def _apply(fit: LoadTestFit, own: bool) -> None:
    session = state.session()
    kept = {key: value for key, value in session.settings.items() if own or key in ("data", "example_free")}
    doubts = f"This model's fit came with warnings. {' '.join(fit.warnings)}"
    state.open_model(fit.model, (doubts,) * bool(fit.warnings))
    session.settings = kept


def _charts(fit: LoadTestFit) -> None:
    shown = {"throughput": "Throughput", "response_time": "Response time"}
    for column, (quantity, title) in zip(st.columns(2, gap="medium"), shown.items(), strict=True):
        with column:
            curves = fit.curves.xs(quantity, axis=1, level=1).join(
                fit.points.set_index("users")[quantity].rename("measured")
            )
            display.chart(
                plots.curve_figure(fit, quantity), curves, name=f"load-test-{quantity}", title=title
            )


def _tables(fit: LoadTestFit) -> None:
    unit = fit.model.time_unit
    if len(fit.demands):
        display.heading("Estimated demands with their 95% ranges")
        with st.container(gap=None):
            display.table(fit.demands, unit, terms=_TERMS, name="fitted-demands")
    display.heading("Point by point")
    with st.container(gap=None):
        points = fit.points.drop(columns=["breaks_law", "used"]).dropna(axis=1, how="all").set_index("users")
        if "response_time" not in points:
            points = points.drop(columns="model_response_time")
        display.table(points, unit, terms=_TERMS, name="load-test-points")
    display.notes(fit.notes)
