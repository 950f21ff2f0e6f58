// The panel beside the drawing: whatever is selected, or else the whole network.
import { select } from "./actions.js";
import { classPanel } from "./class_panel.js";
import { h } from "./dom.js";
import { button, choice, classLabel, fold, heading, results } from "./fields.js";
import { arrowPanel, endPanel } from "./route_panel.js";
import { all, isEnd } from "./sketch.js";
import { stationPanel } from "./station_panel.js";
import { set, store } from "./store.js";
import { reveal } from "./view.js";

const PANELS = { station: stationPanel, class: classPanel, arrow: arrowPanel, end: endPanel };
const MOST_GAPS = 12;
const MANY_STATIONS = 8;
const HOW = [
  ["Add", "Click Queue or Delay, or drag it in. Keys: Q, D"],
  ["Connect", "Drag a station's round handle to the next. Key: A"],
  ["Edit", "Click a station, an arrow or a class. Key: Enter"],
  ["Remove", "Delete. Ctrl+Z undoes, Ctrl+D duplicates"],
  ["Look", "Drag the background. Ctrl+wheel zooms, F fits"],
];

export function inspector() {
  const { type, id } = store.selected ?? {};
  const content = PANELS[type]?.(id);
  return h("aside", { key: content ? id : "network", "aria-label": "Inspector" }, content ?? networkPanel());
}

export function showGap({ node, owner }) {
  if (owner && store.showing) set({ showing: owner });
  if (node) goTo(node);
  else if (owner) select("class", owner);
}

function goTo(id) {
  if (!isEnd(id) && !store.sketch[id]) return;
  select(isEnd(id) ? "end" : "station", id);
  reveal(id);
}

function networkPanel() {
  const { gaps, status, numbers } = store.data;
  const stations = all(store.sketch, "station").map(([id, { name }]) => [id, name]);
  const solved = all(store.sketch, "class").filter(([id]) => numbers[id]);
  return [
    stations.length > MANY_STATIONS &&
      choice("Find a station", "", [["", "Find a station…"], ...stations], goTo),
    gaps.length > 0 && heading(status.kind === "draft" ? "Still to do" : "No result"),
    gaps.slice(0, MOST_GAPS).map((gap) => button(gap.text, () => showGap(gap), { class: "gap" })),
    gaps.length > MOST_GAPS && h("p", { class: "hint" }, `… and ${gaps.length - MOST_GAPS} more.`),
    status.kind === "unsolved" && !gaps.length && h("p", { class: "gap" }, status.text),
    solved.map(([id]) => h("div", { key: id }, heading(classLabel(id)), results(id))),
    fold(
      "How to draw",
      true,
      h(
        "dl",
        null,
        HOW.map(([verb, words]) => [h("dt", null, verb), h("dd", null, words)]),
      ),
    ),
  ];
}
