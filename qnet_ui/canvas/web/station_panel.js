// The inspector for a station: its own fields, and what each class on show does there.
import { duplicateSelected, newClass, removeSelected } from "./actions.js";
import { h } from "./dom.js";
import {
  box,
  button,
  choice,
  classLabel,
  field,
  fold,
  heading,
  hint,
  lacks,
  nameBox,
  results,
  row,
} from "./fields.js";
import { amount, chance, list, positive, time, whole } from "./numbers.js";
import { onwardRoutes } from "./route_panel.js";
import { removeStop, stopAt } from "./routes.js";
import { add, all, freeName } from "./sketch.js";
import { edit, editInPlace, shownClasses, store } from "./store.js";

const DISCIPLINES = [
  ["", "Automatic"],
  ["fcfs", "First come, first served"],
  ["ps", "All share it at once (PS)"],
  ["lcfs", "Newest first (LCFS)"],
  ["priority", "By priority, interrupting"],
  ["hol", "By priority, no interrupting"],
];
const SPEEDS = { servers: undefined, rates: [1, 1.5], adaptive: 0.5 }; // each with its value when first chosen

export function stationPanel(id) {
  const station = store.sketch[id];
  const kinds = [
    ["", "Queue: jobs may wait"],
    ["delay", "Delay: nobody waits"],
  ];
  const setKind = (kind) =>
    edit((sketch) => {
      for (const name of ["discipline", ...Object.keys(SPEEDS)]) delete sketch[id][name];
      sketch[id].kind = kind;
    });
  return [
    nameBox(id),
    heading(
      `${station.kind === "delay" ? "Time spent" : "Service time"} per visit (${store.sketch.model.time_unit})`,
    ),
    h("div", { key: "times" }, times(id)),
    results(id),
    visits(id),
    row("Kind", choice("Kind", station.kind, kinds, setKind)),
    station.kind !== "delay" && service(id, station),
    onwardRoutes(id),
    variability(id, station),
    limits(id, station),
    stages(id),
    lacks(store.data.gaps.filter((gap) => gap.node === id)),
    h(
      "div",
      { key: "buttons", class: "buttons" },
      button("Duplicate", duplicateSelected),
      button("Delete", removeSelected),
    ),
  ];
}

const stopsAt = (station, owner) => all(store.sketch, "stop", { class: owner, station });

/** A box for each stop here. `more(id, stop, owner)` gives its options; a class that never comes has no id. */
function perStop(station, what, more, classes = shownClasses()) {
  return classes.flatMap(([owner, { name }]) => {
    const stops = stopsAt(station, owner);
    return (stops.length ? stops : [[undefined, {}]]).map(([id, stop]) => {
      const [stage, options] = [stop.stage ? ` @${stop.stage}` : "", more(id, stop, owner)];
      return options && row(classLabel(owner, stage), box({ name: `${what}, ${name}${stage}`, ...options }));
    });
  });
}

function times(station) {
  const read = time(store.sketch.model.time_unit);
  const write = (id, owner) => (sketch, value) => {
    owner ??= newClass(sketch, false);
    const stop = id ?? stopAt(sketch, owner, station);
    sketch[stop].service = value;
    if (value === undefined && !sketch[owner].routed) delete sketch[stop];
  };
  // The first time typed makes the first class, and the box stays the same box.
  if (!shownClasses().length)
    return row("Jobs", box({ name: "Time per visit, Jobs", read, write: write(), empty: "e.g. 20 ms" }));
  return perStop(station, "Time per visit", (id, stop, owner) => ({
    value: stop.service,
    read,
    write: write(id, owner),
    empty: id ? "e.g. 20 ms" : "no visit",
  }));
}

const ofStop = (name, empty) => (id, stop) =>
  id && { value: stop[name], read: amount, write: (sketch, value) => (sketch[id][name] = value), empty };

function visits(station) {
  const unrouted = shownClasses().filter(([, each]) => !each.routed);
  const rows = perStop(station, "Visits per job", ofStop("visits", "1"), unrouted).filter(Boolean);
  return rows.length > 0 && h("div", { key: "visits", class: "group" }, heading("Visits per job"), rows);
}

function service(id, station) {
  const speed = ["rates", "adaptive"].find((name) => name in station) ?? "servers";
  const speeds = [
    ["servers", "Fixed, for each server"],
    ["rates", "A table by queue length"],
    ["adaptive", "A curve by queue length"],
  ];
  const setSpeed = (chosen) =>
    edit((sketch) => {
      for (const name in SPEEDS) sketch[id][name] = name === chosen ? SPEEDS[name] : undefined;
    });
  const setDiscipline = (value) => edit((sketch) => (sketch[id].discipline = value));
  return [
    row(
      "Discipline",
      choice("Discipline", station.discipline, DISCIPLINES, setDiscipline),
      "Automatic is first come, first served, or sharing where the classes' times differ.",
    ),
    row("Speed", choice("Speed", speed, speeds, setSpeed)),
    speed === "servers" &&
      field("Servers", id, "servers", whole(1), { empty: "1", help: "How many jobs are served at once." }),
    speed === "rates" &&
      field("Speed with 1, 2, … jobs", id, "rates", list(positive), {
        help: "1 is the normal speed. The last value repeats.",
      }),
    speed === "adaptive" &&
      field("Contention", id, "adaptive", amount, {
        help: "With k jobs it works at speed k / (1 − a + a·k). 0 is a delay, 1 a plain queue, and above 1 it slows as it fills.",
      }),
  ];
}

function variability(id, station) {
  return fold(
    "Variability of service",
    "scv" in station || all(store.sketch, "stop", { station: id }).some(([, stop]) => "scv" in stop),
    hint("Variance ÷ mean² (SCV): 0 is constant, 1 exponential, more is erratic."),
    field("Every class", id, "scv", amount, { empty: "1", "aria-label": "Variability" }),
    perStop(id, "Variability", ofStop("scv", "the same")),
  );
}

function limits(id, station) {
  const perClass = (what, name, read, empty) =>
    shownClasses().map(([owner, jobClass]) => {
      const place = { class: owner, station: id };
      const [key, limit] = all(store.sketch, "limit", place)[0] ?? [];
      const write = (sketch, value) => (sketch[key ?? add(sketch, "limit", place)][name] = value);
      return row(
        classLabel(owner),
        box({ name: `${what}, ${jobClass.name}`, value: limit?.[name], read, write, empty }),
      );
    });
  return fold(
    "Limited room",
    "capacity" in station || "accept" in station || all(store.sketch, "limit", { station: id }).length,
    hint("A job that is refused is served again where it came from. One from outside is lost."),
    heading("Most jobs let in"),
    field("In all", id, "capacity", whole(1), { empty: "no limit", "aria-label": "Most jobs let in" }),
    perClass("Most jobs let in", "class_capacity", whole(0), "no limit"),
    heading("Chance of entry with 0, 1, … jobs there"),
    field("Counting all", id, "accept", list(chance), {
      empty: "e.g. 1, 0.5, 0",
      "aria-label": "Chance of entry",
    }),
    perClass("Chance of entry", "class_accept", list(chance), "always"),
  );
}

function stages(station) {
  const ofClass = ([owner, { name }]) => {
    const stops = stopsAt(station, owner);
    const taken = stops.map(([, stop]) => stop.stage);
    const more = (sketch) =>
      add(sketch, "stop", { class: owner, station, stage: freeName(taken, "stage 2") });
    const line = ([id, { stage }], k) => {
      const write = (sketch, text) => {
        if (text !== stage && taken.includes(text)) throw new Error("Each stage needs a name of its own.");
        sketch[id].stage = text;
      };
      const remove = () => editInPlace((sketch) => removeStop(sketch, id));
      return h(
        "div",
        { key: id, class: "row" },
        box({
          name: `Stage ${k + 1}, ${name}`,
          value: stage,
          read: String,
          write,
          empty: "no name",
          class: "wide",
        }),
        button("×", remove, { class: "small", "aria-label": `Remove stage ${k + 1}, ${name}` }),
      );
    };
    return (
      stops.length > 0 &&
      h(
        "div",
        { key: owner },
        heading(classLabel(owner)),
        stops.map(line),
        button("Add a stage", () => edit(more), { "aria-label": `Add a stage, ${name}` }),
      )
    );
  };
  return fold(
    "Stages",
    all(store.sketch, "stop", { station }).some(([, stop]) => stop.stage),
    hint("For a job that passes here in several roles, each with its own time and onward route."),
    shownClasses().map(ofClass),
  );
}
