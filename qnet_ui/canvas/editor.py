"""The canvas's draft. The browser numbers its edits, and sends each until it is told that it was taken."""

from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

import streamlit as st

import qnet_core as qn
from qnet_core.plots import network
from qnet_ui import compute, controls, display, state
from qnet_ui.canvas import component, conversion, gaps, scene
from qnet_ui.canvas import sketch as sketches
from qnet_ui.canvas.sketch import Patch, Sketch
from qnet_ui.editing import drafts

_SHOWING = "routes"  # in the address: the class whose routes are shown


@dataclass
class Draft(drafts.Draft):
    sketch: Sketch
    epoch: str = field(default_factory=lambda: uuid4().hex)  # edits meant for another draft are dropped
    taken: int = 0  # the number of the last edit
    class_ids: dict[str, str] = field(default_factory=dict)  # by their names in `model`
    lacking: list[gaps.Gap] = field(default_factory=list)
    answer: dict[str, Any] | None = None  # to the last conversion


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
        component.mount(key="canvas", data=data, on_outbox_change=_take)


def start_empty() -> None:
    """The model stays in use until the drawing is one."""
    state.open_model(state.model())
    draft = Draft(sketches.empty(state.model().time_unit))
    draft.lacking = gaps.checked(draft.sketch)[1]
    draft.problem = draft.lacking[0].text
    drafts.held()["canvas"] = draft


def take(draft: Draft, edits: list[dict[str, Any]]) -> Draft:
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
        session = state.session()
        before = _in_widgets(session.model)
        draft.submit(lambda: model)
        if _in_widgets(session.model) != before:
            # The next edit may be sent before the knobs have moved, along with their old values, which
            # Streamlit would take for a turn back. Knobs that start afresh ignore those.
            draft.opened = session.opened = session.opened + 1
        draft.lacking = [gaps.Gap(draft.problem)] if draft.problem else []
        draft.class_ids = _class_ids(draft.sketch)
    return draft


def _in_widgets(model: qn.Model) -> object:
    return [getattr(model, f) for f in sketches.HEADING], [(each.name, each.load) for each in model.classes]


def _take() -> bool:
    outbox, held = (st.session_state.get("canvas") or {}).get("outbox"), drafts.held()
    draft = held.get("canvas")
    if not outbox or not draft or outbox["epoch"] != draft.epoch or draft.opened != state.session().opened:
        return False
    fresh = any(edit["number"] > draft.taken for edit in outbox["edits"])
    if fresh:
        if any(edit.get("discard") for edit in outbox["edits"]):
            drafts.discard("canvas")
            return True
        _follow(draft)
        draft = held["canvas"] = take(draft, outbox["edits"])  # in one step, since a run can end anywhere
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


def _follow(draft: Draft) -> None:
    """Bring the sidebar's loads and the model's heading into the sketch, so that the history stays."""
    known, current = draft.model, state.model()
    if known == current:
        return
    heading = {f: getattr(current, f) for f in sketches.HEADING if getattr(current, f) != getattr(known, f)}
    patch: Patch = {"model": heading}
    loads = {(each.name, each.is_open): each.load for each in current.classes}
    for each in known.classes:
        if (load := loads.get((each.name, each.is_open), each.load)) != each.load:
            change = {"arrival_rate" if each.is_open else "population": load}
            known = known.with_class(each.name, **change)
            key = draft.class_ids.get(each.name, "")
            if key in draft.sketch and bool(draft.sketch[key].get("open")) == each.is_open:
                patch[key] = change
    draft.sketch, draft.model = sketches.patched(draft.sketch, patch), known.replace(**heading)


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
