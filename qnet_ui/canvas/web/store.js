// The sketch as the user sees it: the server's, with the edits that it hasn't taken yet laid over it.
// This module outlives a page switch, and so do the history and any edits still on their way.
import { all, difference, patched } from "./sketch.js";

const LONGEST_HISTORY = 200;
const PAUSE_MS = 250;

export const store = {
  data: null, // the server's last word
  sketch: {},
  pending: [],
  places: {}, // where the layout last put each node
  past: [],
  future: [],
  selected: null, // { type: "station" | "end" | "arrow" | "class", id }
  showing: null, // the class whose routes are shown, or null for all
  lastClass: null,
  gesture: null, // what the pointer is in the middle of
  note: "",
  refusal: "", // why the text in a box that was just left was not taken
  send: () => {},
  redraw: () => {},
};

let number = 0;
let undosOwed = 0;
let isUnsent = false;
let pause = null;

/** Returns whether this is another drawing than before. */
export function receive(data) {
  const fresh = data.epoch !== store.data?.epoch;
  if (fresh) {
    Object.assign(store, { pending: [], past: [], future: [], places: {}, selected: null, gesture: null });
    Object.assign(store, { showing: data.showing, lastClass: null, note: "" });
    [number, undosOwed] = [data.taken, 0];
  } else if (data.taken < store.data.taken) return false;
  store.data = data;
  store.pending = store.pending.filter((each) => each.number > data.taken);
  store.sketch = store.pending.reduce(
    (sketch, each) => patched(sketch, each.patch ?? {}),
    Object.freeze(data.sketch),
  );
  Object.assign(store.places, data.places);
  takeAnswer(data.answer);
  forgetWhatIsGone();
  return fresh;
}

/** Each message restarts the page's script, so a burst of edits goes as a few. */
export function flush() {
  isUnsent = true;
  if (pause) return;
  sendNow();
  pause = setTimeout(() => {
    pause = null;
    if (isUnsent) flush();
  }, PAUSE_MS);
}

export function sendNow() {
  if (isUnsent) store.send({ epoch: store.data.epoch, edits: store.pending, showing: store.showing });
  isUnsent = false;
}

/** Let `change` work on a copy of the sketch, as one step of the history. Returns what it returns. */
export function edit(change) {
  const copy = structuredClone(store.sketch);
  const result = change(copy);
  const after = patched(copy, {});
  const patch = difference(store.sketch, after);
  if (Object.keys(patch).length) {
    remember({ patch: difference(after, store.sketch) });
    submit({ patch });
  }
  return result;
}

/** An edit that would make the automatic layout start over, so every station is first held where it is. */
export function editInPlace(change) {
  return edit((sketch) => {
    for (const [id, station] of all(sketch, "station")) station.position ??= placeOf(id);
    return change(sketch);
  });
}

/** Between visits and routing. The server does it, and its answer fills in the step of the history. */
export function convert(owner) {
  if (store.pending.some((each) => each.convert)) return;
  remember({ awaits: number + 1 });
  submit({ convert: owner });
}

export const discard = () => submit({ discard: true });
export const redo = () => travel(store.future, store.past);

export function undo() {
  if (store.past.at(-1)?.awaits) undosOwed += 1;
  else travel(store.past, store.future);
}

export function set(changes) {
  const shown = store.showing;
  Object.assign(store, changes);
  forgetWhatIsGone();
  store.lastClass = store.showing ?? store.lastClass;
  if (store.showing !== shown) flush();
  store.redraw();
}

export function placeOf(id) {
  if (store.gesture?.moving === id && store.gesture.at) return store.gesture.at;
  return store.sketch[id]?.position ?? store.places[id];
}

export function shownClasses() {
  return all(store.sketch, "class").filter(([id]) => !store.showing || id === store.showing);
}

function remember(step) {
  store.past = [...store.past.slice(1 - LONGEST_HISTORY), step];
  store.future = [];
}

function travel(from, to) {
  if (!from.length) return;
  const { patch } = from.pop();
  to.push({ patch: difference(patched(store.sketch, patch), store.sketch) });
  submit({ patch });
}

function submit(message) {
  store.pending = [...store.pending, { number: ++number, ...message }];
  store.sketch = patched(store.sketch, message.patch ?? {});
  store.note = "";
  forgetWhatIsGone();
  flush();
  store.redraw();
}

function takeAnswer(answer) {
  const step = store.past.find((each) => each.awaits && each.awaits <= store.data.taken);
  if (!step) return;
  const answered = answer?.number === step.awaits;
  step.patch = answered ? difference(patched(answer.before, answer.patch), answer.before) : {};
  delete step.awaits;
  store.past = store.past.filter((each) => !each.patch || Object.keys(each.patch).length);
  store.note = answered ? answer.note : "";
  for (; undosOwed; undosOwed--) travel(store.past, store.future);
}

function forgetWhatIsGone() {
  for (const field of ["showing", "lastClass"]) if (!store.sketch[store[field]]) store[field] = null;
  const { type, id } = store.selected ?? {};
  if ((type === "station" || type === "class") && !store.sketch[id]) store.selected = null;
}
