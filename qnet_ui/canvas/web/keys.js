// The keyboard, while the focus is in the canvas.
import { addStation, duplicateSelected, move, removeSelected, rename, select, tidy } from "./actions.js";
import { endArrow, startArrow } from "./pointer.js";
import { SINK, isEnd } from "./sketch.js";
import { placeOf, redo, set, store, undo } from "./store.js";
import { fit, pan, reveal, view, zoomBy } from "./view.js";

const DIRECTIONS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] };

// Streamlit listens on the document for its own keys, and can't see that a box in here is being typed in.
const keepFromStreamlit = (event) => event.stopPropagation();

export const keyEvents = { onkeydown: press, onkeyup: keepFromStreamlit, onkeypress: keepFromStreamlit };

/** Tab selects the station that it reaches. */
export function followFocus({ target }) {
  const id = target.dataset?.node;
  if (!id || !target.matches(":focus-visible")) return;
  if (store.gesture?.waiting) set({ gesture: { ...store.gesture, at: placeOf(id) } });
  else if (!store.gesture) select(isEnd(id) ? "end" : "station", id);
  if (!store.gesture?.moving) reveal(id);
}

function press(event) {
  keepFromStreamlit(event);
  if (event.altKey || event.isComposing) return;
  const key = event.key.toLowerCase();
  const action = event.ctrlKey || event.metaKey ? withControl(key, event) : plain(key, event);
  if (!action) return;
  event.preventDefault();
  action();
}

function withControl(key, { target, shiftKey }) {
  if (target.isEdited) return null; // the box has an undo of its own
  return { z: shiftKey ? redo : undo, y: redo, d: duplicateSelected }[key];
}

function plain(key, { target, shiftKey }) {
  const { type, id } = store.selected ?? {};
  if (key === "escape") return () => escape(target);
  if (target.matches("input, select") || (key === "enter" && target.matches("button, summary"))) return null;
  if (key === "enter" && store.gesture?.waiting) return () => endArrow(target.dataset.node);
  if (key in DIRECTIONS) {
    const step = DIRECTIONS[key].map((sign) => sign * (shiftKey ? 50 : 10));
    if (type === "station")
      return () =>
        move(
          id,
          placeOf(id).map((value, k) => value + step[k]),
        );
    return () => pan(-4 * step[0], -4 * step[1]);
  }
  const edit = type && (() => rename(type, id));
  return {
    q: () => addStation("queue"),
    d: () => addStation("delay"),
    a: (type === "station" || type === "end") && id !== SINK && (() => startArrow(id)),
    t: tidy,
    f: fit,
    "+": () => zoomBy(1.25),
    "=": () => zoomBy(1.25),
    "-": () => zoomBy(0.8),
    delete: removeSelected,
    backspace: removeSelected,
    enter: edit,
    f2: edit,
  }[key];
}

function escape(target) {
  if (target.matches("input")) {
    target.isEdited = false;
    set({ note: "" });
  } else if (store.gesture) set({ gesture: null, note: "" });
  else select(null);
  view.stage.focus({ preventScroll: true });
}
