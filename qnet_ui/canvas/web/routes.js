// Changes to a class's routing that keep the probabilities out of each stop adding to 1.
import { SINK, SOURCE, add, all, isEnd, nodeOf } from "./sketch.js";

const ROUNDING = 1e-9;

export const rowOf = (sketch, owner, from) =>
  all(sketch, "route", { class: owner, from }).map(([, route]) => route);
export const total = (row) => row.reduce((sum, route) => sum + route.chance, 0);

/** Under a routing slope, the hub's row holds weights, which needn't add to 1. */
export function holdsWeights(sketch, owner, from) {
  const row = rowOf(sketch, owner, from);
  return sketch[owner].routing_slope !== undefined && (row.length > 1 || total(row) !== 1);
}

/** The class's stop at a node, made if need be. Given a stop, that stop. */
export function stopAt(sketch, owner, node) {
  if (isEnd(node) || sketch[node].type === "stop") return node;
  const place = { class: owner, station: node };
  return all(sketch, "stop", place)[0]?.[0] ?? add(sketch, "stop", place);
}

export function addRoute(sketch, owner, fromNode, toNode) {
  const [from, to] = [stopAt(sketch, owner, fromNode), stopAt(sketch, owner, toNode)];
  const row = rowOf(sketch, owner, from);
  if (row.some((route) => route.to === to)) return;
  const id = add(sketch, "route", { class: owner, from, to, chance: row[0]?.chance ?? 1, fixed: false });
  if (row.length && holdsWeights(sketch, owner, from)) return;
  const fixed = row.filter((route) => route.fixed);
  if (total(fixed) > 1 - ROUNDING) scale(fixed, fixed.length / (row.length + 1));
  shareEvenly([...row, sketch[id]]);
}

/** The others that the user hasn't set share the rest. Of two arrows, the other always does. */
export function setChance(sketch, id, chance) {
  const route = sketch[id];
  const row = rowOf(sketch, route.class, route.from);
  Object.assign(route, { chance: chance ?? route.chance, fixed: chance !== undefined });
  if (sketch[route.class].routing_slope !== undefined) return;
  if (row.length === 2) row.find((other) => other !== route).fixed = false;
  shareEvenly(row);
}

export function removeRoute(sketch, id) {
  const route = sketch[id];
  const [weights, heirs] = [holdsWeights(sketch, route.class, route.from), alike(sketch, route)];
  delete sketch[id];
  const row = rowOf(sketch, route.class, route.from);
  if (weights) return;
  if (row.some((each) => !each.fixed)) shareEvenly(row);
  else scale(heirs.length ? heirs : row, heirs.length ? total(heirs) + route.chance : 1);
}

/** Jobs that went there go to its fellows, as with one of several disks, or else straight on, as in a chain. */
export function removeStop(sketch, stop) {
  const owner = sketch[stop].class;
  const incoming = all(sketch, "route", { to: stop }).filter(([, route]) => route.from !== stop);
  const onward = rowOf(sketch, owner, stop).filter((route) => route.to !== stop && route.chance > 0);
  const isHub = incoming.length > 1 && onward.length > 1; // joining each way in to each way out would be a thicket
  for (const [id, route] of incoming) {
    const reached = reachable(sketch, owner, route.from, stop);
    const bypass = onward.filter(({ to }) => to !== route.from && !(route.from === SOURCE && to === SINK));
    if (isHub || bypass.every(({ to }) => reached.has(to))) {
      removeRoute(sketch, id);
      continue;
    }
    delete sketch[id];
    for (const { to, chance } of bypass) {
      const place = { class: owner, from: route.from, to };
      const joined =
        all(sketch, "route", place)[0]?.[1] ?? sketch[add(sketch, "route", { ...place, chance: 0 })];
      joined.fixed = Boolean(route.fixed || bypass.length > 1 || joined.chance);
      joined.chance = rounded(joined.chance + (route.chance * chance) / total(bypass));
    }
  }
  for (const [id] of all(sketch, "route", { from: stop })) delete sketch[id];
  delete sketch[stop];
}

/** A twin of a route, to the copy of its station. It shares with the routes that are like it. */
export function splitRoute(sketch, route, to) {
  const equals = [route, ...alike(sketch, route).filter((each) => each.chance === route.chance)];
  const [share, weights] = [total(equals), holdsWeights(sketch, route.class, route.from)];
  const twin = sketch[add(sketch, "route", { ...route, to })];
  if (weights) return;
  if (route.fixed) scale([...equals, twin], share);
  else shareEvenly(rowOf(sketch, route.class, route.from));
}

export function scale(row, sum) {
  const before = total(row);
  for (const route of row) route.chance = rounded(before ? (sum * route.chance) / before : sum / row.length);
}

function shareEvenly(row) {
  const free = row.filter((route) => !route.fixed);
  const rest = Math.max(0, Number((1 - total(row.filter((route) => route.fixed))).toFixed(14)));
  for (const route of free) route.chance = rounded(rest / free.length);
}

/** The other routes of its row that lead to the same kind of station, and from there to the same places. */
function alike(sketch, route) {
  const role = ({ to }) => {
    const onward = rowOf(sketch, route.class, to).map((each) => each.to);
    return `${sketch[nodeOf(sketch, to)]?.kind} ${onward.sort()}`;
  };
  const wanted = role(route);
  return rowOf(sketch, route.class, route.from).filter((other) => other !== route && role(other) === wanted);
}

function reachable(sketch, owner, start, avoided) {
  const routes = all(sketch, "route", { class: owner }).map(([, route]) => route);
  const found = new Set([start]);
  for (const stop of found) {
    for (const { from, to, chance } of routes)
      if (from === stop && to !== avoided && chance > 0) found.add(to);
  }
  return found;
}

const rounded = (value) => Number(value.toPrecision(12));
