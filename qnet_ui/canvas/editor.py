"""The canvas's draft. The browser numbers its edits, and sends each until it is told that it was taken."""

from collections.abc import Container
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

import streamlit as st

import qnet_core as qn
from qnet_core.plots import network
from qnet_ui import compute, controls, display, state
from qnet_ui.canvas import component, conversion, gaps, scene
from qnet_ui.canvas import sketch as sketches
from qnet_ui.canvas.sketch import Sketch
from qnet_ui.editing import drafts

Widget = tuple[str | None, str]  # a class's name, or None for the model, and a field

_SHOWING = "routes"  # in the address: the class whose routes are shown


@dataclass
class Draft(drafts.Draft):
    sketch: Sketch
    epoch: str = field(default_factory=lambda: uuid4().hex)  # edits meant for another draft are dropped
    taken: int = 0  # the number of the last edit
    class_ids: dict[str, str] = field(default_factory=dict)  # by their names in `model`
    lacking: list[gaps.Gap] = field(default_factory=list)
    answer: dict[str, Any] | None = None  # to the last conversion
    echoes: set[tuple[Widget, Any]] = field(default_factory=set)  # values that the browser may still hold


def show() -> None:
    if (draft := _draft()) is None:
        return
    # A run that is cut short may skip the callback.
    if _take():
        st.rerun()
    canvas, below = st.container(), st.container()
    with below:
        solution, status, lacking = _solved(draft)
        display.notes(solution.notes if solution else ())
    showing = [draft.class_ids.get(name) for name in controls.stored(_SHOWING)]
    data = scene.scene(draft.sketch, None if draft.problem else draft.model, solution) | {
        "epoch": draft.epoch,
        "taken": draft.taken,
        "sketch": draft.sketch,
        "answer": draft.answer,
        "showing": next(iter(showing), None),
        "gaps": [each._asdict() for each in lacking],
        "status": status,
    }
    with canvas:
        component.mount(key="canvas", data=data, on_outbox_change=_receive)


def start_empty() -> None:
    """The model stays in use until the drawing is one."""
    state.open_model(state.model())
    draft = Draft(sketches.empty(state.model().time_unit))
    draft.lacking = gaps.checked(draft.sketch)[1]
    draft.problem = draft.lacking[0].text
    drafts.held()["canvas"] = draft


def _taken(draft: Draft, edits: list[dict[str, Any]]) -> Draft:
    """The draft after those of the edits that it hasn't had yet."""
    draft = replace(draft)
    for edit in (edit for edit in edits if edit["number"] > draft.taken):
        patch = edit.get("patch", {})
        if edit.get("convert") in draft.sketch:
            patch, note = conversion.converted(draft.sketch, edit["convert"])
            draft.answer = {"number": edit["number"], "before": draft.sketch, "patch": patch, "note": note}
        draft.sketch, draft.taken = sketches.patched(draft.sketch, patch), edit["number"]
    model, draft.lacking = gaps.checked(draft.sketch)
    if model is None:
        draft.problem = draft.lacking[0].text
    else:
        draft.echoes = draft.echoes | _in_widgets(state.model()).items()
        draft.submit(lambda: model)
        draft.lacking = [gaps.Gap(draft.problem)] if draft.problem else []
        draft.class_ids = _class_ids(draft.sketch)
    return draft


def _receive() -> None:
    _take()


def _take() -> bool:
    """Returns whether the browser had sent anything new."""
    outbox, held = (st.session_state.get("canvas") or {}).get("outbox"), drafts.held()
    draft = held.get("canvas")
    if not outbox or not draft or outbox["epoch"] != draft.epoch or draft.opened != state.session().opened:
        return False
    fresh = any(edit["number"] > draft.taken for edit in outbox["edits"])
    if fresh:
        if any(edit.get("discard") for edit in outbox["edits"]):
            drafts.discard("canvas")
            return True
        if outbox["edits"][0]["number"] > draft.taken:
            draft.echoes = set()
        _follow(draft, draft.echoes)
        draft = held["canvas"] = _taken(draft, outbox["edits"])  # in one step, since a run can end anywhere
    controls.store(
        _SHOWING, next((n for n, key in draft.class_ids.items() if key == outbox["showing"]), None)
    )
    return fresh


def _draft() -> Draft | None:
    draft: Draft | None = drafts.held().get("canvas")
    if draft and draft.opened == state.session().opened:
        _follow(draft)
    if draft and draft.is_current():
        return draft
    try:
        network.require_drawable(state.model())
    except qn.TooLargeError as error:
        st.info(
            f"{display.escape(error)} The tables and the YAML have no such limit.", icon=":material/info:"
        )
        st.button("Edit as tables", on_click=controls.store, args=("editor", "tables"))
        return None
    sketch = sketches.sketch_of(state.model())
    draft = drafts.held()["canvas"] = Draft(sketch, class_ids=_class_ids(sketch))
    return draft


def _follow(draft: Draft, echoes: Container[tuple[Widget, Any]] = ()) -> None:
    """Bring the sidebar's loads and the model's heading into the sketch, so that the history stays.

    An edit that is sent before the last one's answer has come carries the widgets' old values with it,
    and Streamlit takes those for changes. They are the echoes, and are set right.
    """
    if draft.model == state.model():
        return
    now = _in_widgets(state.model())
    for widget, known in _in_widgets(draft.model).items():
        (owner, name), value = widget, now.get(widget, known)
        if value != known and (widget, value) in echoes:
            state.set_model(_with(state.model(), widget, known))
        elif value != known:
            key = "model" if owner is None else draft.class_ids.get(owner, "")
            if owner is None or name in draft.sketch.get(key, {}):
                draft.sketch = sketches.patched(draft.sketch, {key: {name: value}})
            draft.model = _with(draft.model, widget, value)


def _in_widgets(model: qn.Model) -> dict[Widget, Any]:
    shown: dict[Widget, Any] = {(None, name): getattr(model, name) for name in sketches.HEADING}
    for each in model.classes:
        shown[each.name, "arrival_rate" if each.is_open else "population"] = each.load
    return shown


def _with(model: qn.Model, widget: Widget, value: Any) -> qn.Model:
    owner, name = widget
    return model.replace(**{name: value}) if owner is None else model.with_class(owner, **{name: value})


def _class_ids(sketch: Sketch) -> dict[str, str]:
    return {record["name"]: key for key, record in sketches.records(sketch, "class").items()}


def _solved(draft: Draft) -> "tuple[qn.Solution | None, dict[str, str], list[gaps.Gap]]":
    if draft.problem:
        return None, {"kind": "draft", "text": draft.problem}, draft.lacking
    try:
        solution = compute.solve(draft.model)
    except qn.ModelError as error:
        name = error.station if isinstance(error, qn.UnstableError) else None
        full = [
            key for key, each in sketches.records(draft.sketch, "station").items() if each["name"] == name
        ]
        return (
            None,
            {"kind": "unsolved", "text": str(error)},
            [gaps.Gap(str(error), "overloaded", k) for k in full],
        )
    return solution, {"kind": "exact" if solution.exact else "approximate", "text": solution.method_title}, []
