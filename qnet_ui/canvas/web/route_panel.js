// The inspector for an arrow, and the list of the arrows that leave a node.
import { connect, removeSelected } from "./actions.js";
import { h } from "./dom.js";
import { box, button, choice, classLabel, heading, hint, row } from "./fields.js";
import { amount, chance, short } from "./numbers.js";
import { holdsWeights, removeRoute, rowOf, scale, setChance, total } from "./routes.js";
import { SINK, SOURCE, all, arrowsOf, hasEnds, isEnd, nameOf, nodeOf } from "./sketch.js";
import { edit, editInPlace, shownClasses, store } from "./store.js";

const SHARING = "Arrows in grey type share what is left evenly. Empty a box to let it share again.";

export function arrowPanel(key) {
  const [sketch, routes] = [store.sketch, arrowsOf(store.sketch, store.showing).get(key)];
  if (!routes) return null;
  const line = ([id, route]) => [
    row(classLabel(route.class), chanceBox(id, route)),
    stageChoice(id, route, "from", "From"),
    stageChoice(id, route, "to", "To"),
    mendSum(route.class, route.from),
  ];
  return [
    h(
      "h3",
      null,
      key
        .split(" ")
        .map((id) => nameOf(sketch, id))
        .join(" → "),
    ),
    heading("Probability of going this way"),
    routes.map((each) => h("div", { key: each[0] }, line(each))),
    hint(SHARING),
    h("div", { class: "buttons" }, button("Delete", removeSelected)),
  ];
}

export function endPanel(id) {
  const words =
    id === SOURCE ? "Where the jobs of open classes come from." : "Where the jobs of open classes end.";
  return [
    h("h3", null, nameOf(store.sketch, id)),
    hint(words, " It finds its own place in the drawing."),
    id === SOURCE && onwardRoutes(id),
  ];
}

export function onwardRoutes(node) {
  const classes = shownClasses().filter(([, each]) => (isEnd(node) ? hasEnds(each) : each.routed));
  const lists = classes.flatMap(([owner]) => {
    const stops = all(store.sketch, "stop", { class: owner, station: node }).map(([id]) => id);
    return (stops.length ? stops : [node]).map((from) => routeList(owner, from));
  });
  return lists.length > 0 && h("div", { key: "onward", class: "group" }, lists);
}

function routeList(owner, from) {
  const { sketch } = store;
  const routes = all(sketch, "route", { class: owner, from });
  const line = ([id, route]) => {
    const name = nameOf(sketch, route.to);
    const remove = () => editInPlace((copy) => removeRoute(copy, id));
    return h(
      "div",
      { key: id, class: "row" },
      h("span", null, `→ ${name}`),
      chanceBox(id, route),
      button("×", remove, { class: "small", tabindex: -1, "aria-label": `Remove the arrow to ${name}` }),
    );
  };
  const stops = all(sketch, "stop", { class: owner });
  const targets = all(sketch, "station").flatMap(([station]) => {
    const here = stops.filter(([, stop]) => stop.station === station).map(([id]) => id);
    return here.length ? here : [station];
  });
  if (sketch[owner].open && from !== SOURCE) targets.push(SINK);
  const options = targets
    .filter((id) => !routes.some(([, route]) => route.to === id))
    .map((id) => [id, nameOf(sketch, id)]);
  const stage = sketch[from]?.stage ? ` @${sketch[from].stage}` : "";
  const weights = routes.length && holdsWeights(sketch, owner, from) ? ", by weight" : "";
  return h(
    "div",
    { key: `${owner} ${stage}` },
    heading(classLabel(owner, `${stage}: where next${weights}`)),
    routes.map(line),
    mendSum(owner, from),
    choice(`Add an arrow, ${sketch[owner].name}${stage}`, "", [["", "Add an arrow to…"], ...options], (to) =>
      connect(from, to, owner),
    ),
  );
}

function chanceBox(id, route) {
  const { sketch } = store;
  const weights = holdsWeights(sketch, route.class, route.from);
  return box({
    name: `${weights ? "Weight" : "Probability"} to ${nameOf(sketch, route.to)}, ${nameOf(sketch, route.class)}`,
    value: Number(route.chance.toPrecision(6)),
    read: sketch[route.class].routing_slope === undefined ? chance : amount,
    write: (copy, value) => setChance(copy, id, value),
    class: route.fixed || weights ? undefined : "shared",
    title: weights ? undefined : SHARING,
  });
}

function mendSum(owner, from) {
  const sum = total(rowOf(store.sketch, owner, from));
  const isFine = !rowOf(store.sketch, owner, from).length || Math.abs(sum - 1) <= 1e-6;
  if (isFine || holdsWeights(store.sketch, owner, from)) return null;
  const mend = () => edit((sketch) => scale(rowOf(sketch, owner, from), 1));
  return h(
    "p",
    { class: "gap" },
    `They add to ${short(sum) === "1" ? sum.toPrecision(7) : short(sum)}. `,
    button("Scale them to 1", mend),
  );
}

/** Which stage an end of the arrow belongs to, where there is a choice. */
function stageChoice(id, route, end, label) {
  const { sketch } = store;
  const stops = all(sketch, "stop", { class: route.class, station: nodeOf(sketch, route[end]) }).map(
    ([stop]) => stop,
  );
  const ends = (stop) => ({ class: route.class, from: route.from, to: route.to, [end]: stop });
  const free = stops.filter((stop) => stop === route[end] || !all(sketch, "route", ends(stop)).length);
  const choose = (stop) => edit((copy) => (copy[id][end] = stop));
  return (
    stops.length > 1 &&
    row(
      label,
      choice(
        label,
        route[end],
        free.map((stop) => [stop, nameOf(sketch, stop)]),
        choose,
      ),
    )
  );
}
