// Reads and patches a sketch. sketch.py describes its records. Users' names are values, never keys.
import constants from "./constants.js";

export const SOURCE = "source";
export const SINK = "sink";
export const END_NAMES = { source: "arrive", sink: "leave" };

const LINKS = ["class", "station", "from", "to"];
const sorted = new WeakMap();

/** [id, record] for the records of a type that have these fields' values, in order. */
export function all(sketch, type, fields = {}) {
  const wanted = Object.entries(fields);
  return ofType(sketch, type).filter(([, record]) =>
    wanted.every(([field, value]) => record[field] === value),
  );
}

/** A frozen sketch is sorted once, since each frame of a drag reads it hundreds of times. */
function ofType(sketch, type) {
  const known = sorted.get(sketch) ?? {};
  if (Object.isFrozen(sketch)) sorted.set(sketch, known);
  return (known[type] ??= Object.entries(sketch)
    .filter(([, record]) => record.type === type)
    .sort((a, b) => a[1].order - b[1].order));
}

export function add(sketch, type, fields) {
  const id = type + crypto.getRandomValues(new Uint32Array(2)).join("x");
  const order = 1 + Math.max(...Object.values(sketch).map((record) => record.order));
  sketch[id] = { ...structuredClone(fields), type, order };
  return id;
}

/** The same rule as the server's, so that an edit shows at once what it will come to. */
export function patched(sketch, patch) {
  const result = {};
  for (const id of Object.keys({ ...sketch, ...patch })) {
    const fields = Object.entries({ ...sketch[id], ...patch[id] }).filter(([, value]) => value != null);
    if (patch[id] !== null && (sketch[id] ?? patch[id]).type) result[id] = Object.fromEntries(fields);
  }
  const isKnown = (id) => id === undefined || isEnd(id) || id in result;
  for (const type of ["stop", "limit", "route"]) {
    for (const [id, record] of all(result, type))
      if (!LINKS.every((f) => isKnown(record[f]))) delete result[id];
  }
  return Object.freeze(result);
}

/** The patch that turns one sketch into the other. It names only the fields that differ. */
export function difference(before, after) {
  const patch = {};
  for (const id of Object.keys({ ...before, ...after })) {
    const [old, now] = [before[id] ?? {}, after[id] ?? {}];
    const changed = Object.keys({ ...old, ...now }).filter(
      (f) => JSON.stringify(old[f]) !== JSON.stringify(now[f]),
    );
    if (changed.length)
      patch[id] = after[id] ? Object.fromEntries(changed.map((f) => [f, now[f] ?? null])) : null;
  }
  return patch;
}

export const isEnd = (id) => id === SOURCE || id === SINK;
export const hasEnds = (jobClass) => Boolean(jobClass.open && jobClass.routed);

/** Where a stop is drawn: at its station. An end is its own node. */
export const nodeOf = (sketch, id) => sketch[id]?.station ?? id;

export function nameOf(sketch, id) {
  if (isEnd(id)) return END_NAMES[id];
  const { name, station, stage } = sketch[id];
  return station ? sketch[station].name + (stage ? `@${stage}` : "") : name;
}

export function colourOf(sketch, owner) {
  return constants.colours[all(sketch, "class").findIndex(([id]) => id === owner) % constants.colours.length];
}

/** The routes that each arrow stands for, by "from to". */
export function arrowsOf(sketch, owner) {
  const arrows = new Map();
  for (const [id, route] of all(sketch, "route", owner ? { class: owner } : {})) {
    const key = `${nodeOf(sketch, route.from)} ${nodeOf(sketch, route.to)}`;
    arrows.set(key, [...(arrows.get(key) ?? []), [id, route]]);
  }
  return arrows;
}

/** "Disk 2" after "Disk" or "Disk 1". */
export function freeName(taken, wanted) {
  if (!taken.includes(wanted)) return wanted;
  const [, stem, digits] = wanted.match(/^(.*?)(\d{0,6})$/su);
  for (let count = Number(digits || 1) + 1; ; count++) {
    const name = `${[...stem].slice(0, 190).join("")}${digits ? "" : " "}${count}`;
    if (!taken.includes(name)) return name;
  }
}

export const namesOf = (sketch, type) => all(sketch, type).map(([, record]) => record.name);
