// The palette and the classes above the drawing, the buttons on it, and the status line below.
import { addClass, addStation, tidy } from "./actions.js";
import { h } from "./dom.js";
import { button, classLabel } from "./fields.js";
import { showGap } from "./inspector.js";
import { dragFromPalette } from "./pointer.js";
import { all } from "./sketch.js";
import { discard, redo, set, store, undo } from "./store.js";
import { fit, zoomBy } from "./view.js";

const ICONS = {
  queue: "M1 6h11v8H1M8.5 6v8M5 6v8M12 10a3.7 3.7 0 1 0 7.4 0a3.7 3.7 0 1 0-7.4 0",
  delay:
    "M.8 10a2.6 2.6 0 1 0 5.2 0a2.6 2.6 0 1 0-5.2 0m6.6 0a2.6 2.6 0 1 0 5.2 0a2.6 2.6 0 1 0-5.2 0m6.6 0a2.6 2.6 0 1 0 5.2 0a2.6 2.6 0 1 0-5.2 0",
  undo: "M7 4L3 8l4 4M3 8h9a4 4 0 0 1 0 8H9",
  redo: "M13 4l4 4-4 4M17 8H8a4 4 0 0 0 0 8h3",
  out: "M4 10h12",
  in: "M4 10h12M10 4v12",
};
const VERDICTS = { exact: "Exact", approximate: "Approximate", draft: "Draft", unsolved: "No result" };

const icon = (name) =>
  h("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" }, h("path", { d: ICONS[name] }));
const tool = (name, words, action, more) =>
  button(icon(name), action, { title: words, "aria-label": words, ...more });

export function topBar() {
  const classes = all(store.sketch, "class");
  const piece = (kind, words, title) =>
    button([icon(kind), words], () => addStation(kind), {
      title,
      onpointerdown: (event) => dragFromPalette(event, kind),
    });
  const chip = (id, words) =>
    button(
      h("span", null, words),
      () => set({ showing: id, selected: id && { type: "class", id }, note: "" }),
      {
        key: id,
        class: "chip",
        "aria-pressed": String(store.showing === id),
        title: id ? "Show this class's routes, and edit it" : "Show every class's routes",
      },
    );
  return h(
    "header",
    null,
    piece("queue", "Queue", "Add a station where jobs may wait, such as a CPU or a disk"),
    piece("delay", "Delay", "Add a station where nobody waits, such as users who think"),
    h(
      "nav",
      { "aria-label": "Classes" },
      classes.length > 0 && chip(null, "All classes"),
      classes.map(([id]) => chip(id, classLabel(id))),
    ),
    button("+ Closed class", () => addClass(false), {
      title: "A fixed number of jobs or users that circulate",
    }),
    button("+ Open class", () => addClass(true), {
      title: "Jobs that arrive from a source and leave by a sink",
    }),
  );
}

export function stageButtons() {
  return h(
    "div",
    { key: "tools", class: "tools" },
    tool("undo", "Undo", undo, { "aria-disabled": String(!store.past.length) }),
    tool("redo", "Redo", redo, { "aria-disabled": String(!store.future.length) }),
    h("span"),
    button("Tidy up", tidy, { title: "Lay the network out automatically" }),
    button("Fit", fit, { title: "Show the whole network" }),
    tool("out", "Zoom out", () => zoomBy(0.8)),
    tool("in", "Zoom in", () => zoomBy(1.25)),
  );
}

export function statusBar() {
  const { status, gaps } = store.data;
  const isDraft = status.kind === "draft";
  const words = status.text + (isDraft && gaps.length > 1 ? ` (${gaps.length - 1} more to do)` : "");
  return h(
    "footer",
    { role: "status" },
    h("b", { class: `verdict ${status.kind}` }, VERDICTS[status.kind]),
    h("span", { class: "words", title: words, onclick: () => gaps.length && showGap(gaps[0]) }, words),
    isDraft && h("span", { class: "hint" }, "Other pages use the last good model."),
    isDraft && button("Discard draft", discard, { title: "Go back to the last good model" }),
  );
}
