// The part of the drawing that is on the screen, and where things are in it.
import constants from "./constants.js";
import { SINK, SOURCE, all, hasEnds, isEnd } from "./sketch.js";
import { placeOf, shownClasses, store } from "./store.js";

const [LEAST_ZOOM, LARGEST_FIT, MOST_ZOOM] = [0.1, 1.05, 2.5];
const GRID = 10;
const [COLUMN, ROW] = [220, 130];
const BUTTON_ROOM = 40; // pixels at the bottom of the stage
// Filled in this order, the free spots make a central server.
const FIRST_SPOTS = [
  [-1, 0],
  [0, 0],
  [1, -1],
  [1, 1],
  [1, 0],
];

export const view = { stage: null, x: 0, y: 0, zoom: 1, steered: false };
let fitIsOwed = false;

export const halfSize = (id) =>
  (isEnd(id) ? constants.endSize : constants.stationSize).map((side) => side / 2);
export const snapped = (at) => at.map((value) => Math.round(value / GRID) * GRID + 0);

/** The ids of the nodes on show. */
export function nodes() {
  const ends = shownClasses().some(([, each]) => hasEnds(each)) ? [SOURCE, SINK] : [];
  return [...all(store.sketch, "station").map(([id]) => id), ...ends].filter(placeOf);
}

export function nodeAt([x, y], margin = 10) {
  return nodes().findLast((id) => {
    const [[cx, cy], [width, height]] = [placeOf(id), halfSize(id)];
    return Math.abs(x - cx) < width + margin && Math.abs(y - cy) < height + margin;
  });
}

/** A pointer's place in the drawing. */
export function pointOf({ clientX, clientY }) {
  const { left, top } = view.stage.getBoundingClientRect();
  return [(clientX - left - view.x) / view.zoom, (clientY - top - view.y) / view.zoom];
}

export function isInView([x, y]) {
  const { width, height } = view.stage.getBoundingClientRect();
  const [across, down] = [view.x + x * view.zoom, view.y + y * view.zoom];
  return across > 0 && across < width && down > 0 && down < height;
}

/** Room for a station: below or beside `near`, or else around the middle of the view. */
export function freeSpot(near) {
  const [x, y] = near ?? middle();
  const steps = Array.from({ length: 25 }, (_, k) => k - 12);
  const distance = ([i, j]) => Math.hypot(1.7 * i - 0.1, j - 0.1);
  const grid = steps.flatMap((i) => steps.map((j) => [i, j])).sort((a, b) => distance(a) - distance(b));
  const spots = [...(near ? [] : FIRST_SPOTS), ...grid].map(([i, j]) => [x + i * COLUMN, y + j * ROW]);
  return spots.find((spot) => !nodeAt(spot, 72)) ?? [x, y];
}

export function pan(dx, dy) {
  Object.assign(view, { x: view.x + dx, y: view.y + dy, steered: true });
  store.redraw();
}

/** The point `at` stays where it is. */
export function zoomBy(factor, at = middle()) {
  const before = view.zoom;
  view.zoom = Math.min(Math.max(before * factor, LEAST_ZOOM), MOST_ZOOM);
  pan(at[0] * (before - view.zoom), at[1] * (before - view.zoom));
}

/** Brings a node to the middle, large enough to read. */
export function reveal(id) {
  if (!placeOf(id) || (isInView(placeOf(id)) && view.zoom > 0.5)) return;
  zoomBy(Math.max(1, 0.8 / view.zoom));
  pan(...middle().map((value, k) => (value - placeOf(id)[k]) * view.zoom));
}

export function fit() {
  const { width, height } = view.stage.getBoundingClientRect();
  const boxes = Object.keys(store.data.places)
    .concat(nodes())
    .map((id) => {
      const [[x, y], [w, h]] = [placeOf(id), halfSize(id)];
      return [x - w - 20, y - h - 14, x + w + 24, y + h + 22];
    });
  boxes.push(...Object.values(store.data.shapes).map((shape) => shape.extent));
  if (!boxes.length) boxes.push([-390, -220, 390, 220]);
  const [left, top, right, bottom] = [Math.min, Math.min, Math.max, Math.max].map((most, k) =>
    most(...boxes.map((box) => box[k])),
  );
  const room = height - BUTTON_ROOM;
  const zoom = Math.max(Math.min(width / (right - left), room / (bottom - top), LARGEST_FIT), 0.01);
  Object.assign(view, {
    zoom,
    x: (width - zoom * (left + right)) / 2,
    y: (room - zoom * (top + bottom)) / 2,
    steered: false,
  });
  fitIsOwed = false;
  store.redraw();
}

export function fitWhenSettled() {
  fitIsOwed = true;
  keepInView();
}

/** Never under a moving pointer, nor after the user has chosen a view. */
export function keepInView() {
  if (store.pending.length || store.gesture) return;
  if (fitIsOwed || (!view.steered && !nodes().map(placeOf).every(isInView))) fit();
}

function middle() {
  const { width, height } = view.stage.getBoundingClientRect();
  return [(width / 2 - view.x) / view.zoom, ((height - BUTTON_ROOM) / 2 - view.y) / view.zoom];
}
