// The drawing. Faces and curves come from the server, which also draws the Overview. An arrow that it
// hasn't seen in this place yet is a straight line until it has.
import constants from "./constants.js";
import { h } from "./dom.js";
import { short } from "./numbers.js";
import { holdsWeights } from "./routes.js";
import { SINK, all, arrowsOf, colourOf, isEnd, nameOf } from "./sketch.js";
import { placeOf, shownClasses, store } from "./store.js";
import { halfSize, nodeAt, nodes, view } from "./view.js";

const FAR = 0.45; // the zoom below which names are enlarged

export function scene() {
  const { from, adding, at } = store.gesture ?? {};
  const target = from && at && nodeAt(at);
  const arrows = [...arrowsOf(store.sketch, store.showing)].filter(([key]) => key.split(" ").every(placeOf));
  return h(
    "svg",
    {
      class: view.zoom < FAR ? "network far" : "network",
      "text-anchor": "middle",
      "font-size": 14.5,
      fill: "currentColor",
    },
    h(
      "g",
      { transform: `translate(${view.x} ${view.y}) scale(${view.zoom})` },
      arrows.map(([key, routes]) => arrow(key, routes)),
      nodes().map((id) => node(id, id === target)),
      from &&
        at &&
        h("g", { key: "loose", class: "loose" }, stroke(looseShape(from, target, at), "currentColor")),
      adding &&
        at &&
        h("g", {
          key: "ghost",
          class: "ghost",
          transform: `translate(${at})`,
          markup: constants.blanks[adding],
        }),
    ),
  );
}

function node(id, isTarget) {
  const [record, [width, height]] = [store.sketch[id], halfSize(id)];
  const name = nameOf(store.sketch, id);
  const gaps = store.data.gaps.filter((gap) => gap.node === id);
  const gap = gaps.find(({ owner }) => owner === store.showing) ?? gaps[0];
  const unvisited =
    record && store.showing && !all(store.sketch, "stop", { class: store.showing, station: id }).length;
  const states = { chosen: store.selected?.id === id || isTarget, lacking: gap, unvisited };
  const markup = isEnd(id)
    ? constants.ends[id]
    : (store.data.faces[id] ?? constants.blanks[record.kind ?? "queue"]);
  const showName = (face) => {
    if (record && name !== store.data.sketch[id]?.name)
      face.querySelector(".name").textContent = [...name].slice(0, 16).join("");
  };
  const reach = Math.min(Math.max(1, 0.8 / view.zoom), 2.5); // keeps the handle large enough to grab
  return h(
    "g",
    {
      key: id,
      class: ["node", ...Object.keys(states).filter((state) => states[state])].join(" "),
      transform: `translate(${placeOf(id)})`,
      style: `--far-size:${Math.max(14.5, Math.min(30, 220 / name.length))}px`,
      "data-node": id,
      role: "button",
      tabindex: 0,
      "aria-label": name,
    },
    h("rect", { class: "backing", x: -width, y: -height, width: 2 * width, height: 2 * height, rx: 8 }),
    h("g", { key: "face", class: "face", markup, after: showName }),
    h("rect", {
      class: "ring",
      x: -width - 3,
      y: -height - 3,
      width: 2 * width + 6,
      height: 2 * height + 6,
      rx: 11,
    }),
    gap && h("text", { key: "mark", class: "mark", y: record ? 35 : 46 }, gap.mark),
    record && visits(id),
    id !== SINK &&
      h(
        "g",
        { key: "handle", class: "handle", transform: `translate(${width} ${height - 4}) scale(${reach})` },
        h("title", null, "Drag to another station to draw an arrow, or out and back for a loop"),
        h("circle", { r: 16, fill: "transparent" }),
        h("circle", { class: "knob", r: 9 }),
        h("path", { d: "M-4.5 0h9m-4-4l4 4-4 4" }),
      ),
  );
}

function visits(station) {
  const told = shownClasses().flatMap(([owner, { routed }]) => {
    const stops = routed ? [] : all(store.sketch, "stop", { class: owner, station });
    return stops.length ? [[owner, short(stops.reduce((sum, [, stop]) => sum + (stop.visits ?? 1), 0))]] : [];
  });
  return byClass(told, "translate(0 55)", told.every(([, text]) => text === "1") ? " visit" : " visits");
}

function arrow(key, routes) {
  const [from, to] = key.split(" ");
  const owners = all(store.sketch, "class")
    .map(([id]) => id)
    .filter((id) => routes.some(([, route]) => route.class === id));
  const told = owners.map((owner) => [owner, chanceText(key, owner, routes)]);
  const isWhereItWas = (id) => String(placeOf(id)) === String(store.data.places[id]);
  const shape = (isWhereItWas(from) && isWhereItWas(to) && store.data.shapes[key]) || looseShape(from, to);
  const name = `${nameOf(store.sketch, from)} → ${nameOf(store.sketch, to)}`;
  return h(
    "g",
    {
      key,
      class: store.selected?.id === key ? "arrow chosen" : "arrow",
      "data-arrow": key,
      "aria-label": name,
    },
    h(
      "title",
      null,
      `${name}. ${told.map(([owner, text]) => `${nameOf(store.sketch, owner)}: ${text}`).join(", ")}`,
    ),
    h("polyline", { key: "halo", class: "halo", points: shape.line }),
    stroke(shape, owners.length === 1 ? colourOf(store.sketch, owners[0]) : constants.neutral),
    told.some(([, text]) => text !== "1") && byClass(told, shape.label),
  );
}

function chanceText(key, owner, routes) {
  const own = routes.map(([, route]) => route).filter((route) => route.class === owner);
  if (store.sketch[owner].routing_slope && holdsWeights(store.sketch, owner, own[0].from)) return "varies";
  const hasStages = all(store.sketch, "stop", { class: owner, station: key.split(" ")[0] }).length > 1;
  const share = (hasStages || own.length > 1) && store.data.shares[`${key} ${owner}`];
  return share || own.map((route) => short(route.chance)).join(" / ");
}

const stroke = ({ line, head }, colour) => [
  h("polyline", { points: line, fill: "none", stroke: colour, "stroke-width": 1.6 }),
  h("polygon", { points: head, fill: colour }),
];

function byClass(told, transform, word = "") {
  if (!told.length || told.length > constants.mostLabels) return null;
  const spans = told.map(([owner, text], k) => [
    k > 0 && " · ",
    h("tspan", { fill: colourOf(store.sketch, owner) }, text),
  ]);
  return h(
    "text",
    { key: "label", class: "label", transform, y: 4, "font-size": 14, "font-weight": 600 },
    spans,
    word,
  );
}

/** To another node, or else to the point `at`. */
function looseShape(from, to, at) {
  const [[x, y], [x2, y2]] = [placeOf(from), to ? placeOf(to) : at];
  const length = Math.hypot(x2 - x, y2 - y);
  if (length < 1) {
    const top = y - halfSize(from)[1];
    const line = `${x - 17},${top} ${x - 10},${top - 22} ${x + 10},${top - 22} ${x + 17},${top}`;
    return { line, head: "", label: `translate(${x} ${top - 33})` };
  }
  const [dx, dy] = [(x2 - x) / length, (y2 - y) / length];
  const inside = (id) =>
    id ? Math.min(halfSize(id)[0] / Math.abs(dx), halfSize(id)[1] / Math.abs(dy)) + 2 : 0;
  const point = (along, aside) => `${x + along * dx + aside * dy},${y + along * dy - aside * dx}`;
  const [tip, side] = [length - inside(to), to ? 7 : 0];
  return {
    line: `${point(inside(from), side)} ${point(tip - 2, side)}`,
    head: `${point(tip, side)} ${point(tip - 9, side + 4)} ${point(tip - 9, side - 4)}`,
    label: `translate(${point(length / 2, side + 14)})`,
  };
}
