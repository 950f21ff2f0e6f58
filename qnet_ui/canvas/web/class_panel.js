// The inspector for a class.
import { duplicateSelected, removeSelected, select, setOpen } from "./actions.js";
import { h } from "./dom.js";
import { button, choice, field, fold, heading, hint, lacks, nameBox, results, row } from "./fields.js";
import { amount, number, whole } from "./numbers.js";
import { all, nameOf } from "./sketch.js";
import { convert, edit, store } from "./store.js";

export function classPanel(id) {
  const jobClass = store.sketch[id];
  const { open, routed } = jobClass;
  const kinds = [
    ["", "Closed: a fixed number"],
    ["open", "Open: they come and go"],
  ];
  const onThis = (action) => () => {
    select("class", id);
    action();
  };
  return [
    nameBox(id),
    open
      ? field(`Arrivals per ${store.sketch.model.time_unit}`, id, "arrival_rate", amount, { required: true })
      : field("Population", id, "population", whole(0), {
          required: true,
          help: "The number of jobs or users that circulate.",
        }),
    results(id),
    row(
      "Jobs",
      choice("Kind of class", open ? "open" : "", kinds, (kind) => setOpen(id, Boolean(kind))),
    ),
    !open && reference(id),
    heading("Its way through the network"),
    hint(
      routed
        ? "Given by arrows with probabilities."
        : "Given by visits per job. Click a station to set them.",
    ),
    button(routed ? "Turn into visits" : "Turn into arrows", () => convert(id), { key: "convert" }),
    fold(
      "Priority and limits",
      ["priority", "max_jobs", "routing_slope"].some((name) => name in jobClass),
      field("Priority", id, "priority", whole(1), {
        empty: "none",
        help: "At stations that serve by priority, 1 goes first.",
      }),
      open &&
        field("Most jobs at once", id, "max_jobs", whole(1), {
          empty: "no limit",
          help: "An arrival that finds this many of its class in the network is lost.",
        }),
      !open &&
        routed && [
          field("Routing slope", id, "routing_slope", number, { empty: "none" }),
          hint(
            "For a central server. Its arrows hold weights, and each job already at a station adds this to its weight. Below 0, jobs prefer the emptier one.",
          ),
        ],
    ),
    lacks(store.data.gaps.filter((gap) => gap.owner === id)),
    h(
      "div",
      { key: "buttons", class: "buttons" },
      button("Duplicate", onThis(duplicateSelected)),
      button("Delete class", onThis(removeSelected)),
    ),
  ];
}

function reference(owner) {
  const { sketch } = store;
  const stops = all(sketch, "stop", { class: owner });
  const staged = new Set(stops.map(([, stop]) => stop.station));
  for (const [, stop] of stops) if (!stop.stage) staged.delete(stop.station);
  const options = [
    ...stops.map(([id]) => [id, nameOf(sketch, id)]),
    ...[...staged].map((id) => [id, `${nameOf(sketch, id)}, every stage`]),
  ];
  const chosen = (store.pending.length && sketch[owner].reference) || store.data.references[owner];
  const help =
    "The reference station. Each visit there counts as one job, and time at a delay there is think time.";
  const choose = (id) => edit((copy) => (copy[owner].reference = id));
  return stops.length > 0 && row("Count at", choice("Count jobs at", chosen, options, choose), help);
}
