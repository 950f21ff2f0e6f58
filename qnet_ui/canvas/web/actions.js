// What the user can do to the drawing, whether by button, key or pointer.
import { addRoute, removeRoute, removeStop, splitRoute } from "./routes.js";
import { SINK, SOURCE, add, all, arrowsOf, freeName, hasEnds, isEnd, namesOf, nodeOf } from "./sketch.js";
import { edit, editInPlace, placeOf, set, store } from "./store.js";
import { fitWhenSettled, freeSpot, snapped } from "./view.js";

export const select = (type, id) =>
  set({ selected: type ? { type, id } : null, note: store.refusal, refusal: "" });

/** Selects it with its name ready to be typed over. */
export function rename(type, id) {
  select(type, id);
  store.focusName();
}

export function addStation(kind, at = freeSpot()) {
  const id = editInPlace((sketch) => {
    const name = freeName(namesOf(sketch, "station"), kind === "delay" ? "Delay 1" : "Queue 1");
    return add(sketch, "station", { name, kind: kind === "delay" ? kind : undefined, position: snapped(at) });
  });
  rename("station", id);
}

export function move(id, at) {
  editInPlace((sketch) => (sketch[id].position = snapped(at)));
}

export function addClass(open) {
  const id = editInPlace((sketch) => newClass(sketch, open));
  set({ showing: id });
  rename("class", id);
}

export function newClass(sketch, open) {
  const name = freeName(namesOf(sketch, "class"), open ? "Requests" : "Jobs");
  return add(sketch, "class", { name, open, routed: true, ...startingLoad(open) });
}

export function setOpen(owner, open) {
  editInPlace((sketch) => {
    for (const [id, route] of all(sketch, "route", { class: owner })) {
      if (isEnd(route.from) || isEnd(route.to)) removeRoute(sketch, id);
    }
    for (const field of ["population", "arrival_rate", "max_jobs", "routing_slope"])
      delete sketch[owner][field];
    Object.assign(sketch[owner], { open }, startingLoad(open));
  });
}

const startingLoad = (open) => (open ? { arrival_rate: 1 } : { population: 10 });

/** The class that a new arrow belongs to: the one shown, or the last one shown that can have it. */
export function drawingClass(from, to) {
  if (store.showing) return store.showing;
  const able = all(store.sketch, "class").filter(([, each]) =>
    isEnd(from) || isEnd(to) ? hasEnds(each) : each.routed,
  );
  return (able.find(([id]) => id === store.lastClass) ?? able[0] ?? all(store.sketch, "class")[0])?.[0];
}

export function connect(from, to, owner = drawingClass(from, to)) {
  const jobClass = store.sketch[owner];
  if (to === SOURCE) return set({ note: "Arrows lead out of “arrive”, and into “leave”." });
  if (from === SOURCE && to === SINK) return set({ note: "Lead the arrivals to a station first." });
  if (jobClass && !jobClass.routed) {
    const note = `“${jobClass.name}” is given by visits, so it has no arrows. Press “Turn into arrows” to draw its routes.`;
    return set({ showing: owner, selected: { type: "class", id: owner }, note });
  }
  editInPlace((sketch) => addRoute(sketch, owner ?? newClass(sketch, false), from, to));
  if (!store.showing && all(store.sketch, "class").length > 1) {
    set({
      showing: owner,
      note: `The arrow is for “${jobClass.name}”. Choose a class above to draw for another.`,
    });
  }
}

export function removeSelected() {
  const { type, id } = store.selected ?? {};
  if (!type || type === "end") return;
  editInPlace((sketch) => {
    if (type === "arrow") {
      for (const [route] of arrowsOf(sketch, store.showing).get(id) ?? []) removeRoute(sketch, route);
    } else {
      for (const [stop] of all(sketch, "stop", { station: id })) removeStop(sketch, stop);
      delete sketch[id];
    }
  });
  select(null);
}

/** A station's copy works beside it, and takes a share of its jobs. A class's copy has the same routes. */
export function duplicateSelected() {
  const { type, id } = store.selected ?? {};
  if (type !== "station" && type !== "class") return;
  const copy = editInPlace((sketch) => {
    const name = freeName(namesOf(sketch, type), sketch[id].name);
    const position = type === "station" ? snapped(freeSpot(placeOf(id))) : undefined;
    const twins = { [id]: add(sketch, type, { ...sketch[id], name, position }) };
    for (const [key, record] of ["stop", "limit"].flatMap((kind) => all(sketch, kind, { [type]: id }))) {
      twins[key] = add(sketch, record.type, { ...record, [type]: twins[id] });
    }
    for (const [, route] of all(sketch, "route")) {
      const [owner, from, to] = [route.class, route.from, route.to].map((key) => twins[key] ?? key);
      if (route.class === id || nodeOf(sketch, route.from) === id)
        add(sketch, "route", { ...route, class: owner, from, to });
      else if (twins[route.to]) splitRoute(sketch, route, to);
    }
    if (type === "class") sketch[twins[id]].reference = twins[sketch[id].reference] ?? sketch[id].reference;
    return twins[id];
  });
  if (type === "class") set({ showing: copy });
  select(type, copy);
}

/** Stations without a position are laid out by the server. */
export function tidy() {
  edit((sketch) => {
    for (const [id, station] of all(sketch, "station")) {
      store.places[id] = placeOf(id);
      delete station.position;
    }
  });
  fitWhenSettled();
}
