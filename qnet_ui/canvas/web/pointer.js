// Mouse, pen and touch. The plain wheel and a finger's swipe up or down are left to scroll the page.
import { addStation, connect, move, rename, select } from "./actions.js";
import { SOURCE, isEnd } from "./sketch.js";
import { placeOf, set, store } from "./store.js";
import { isInView, keepInView, nodeAt, pan, pointOf, snapped, view, zoomBy } from "./view.js";

const SLACK = 5; // pixels that a click may wander

let fingers = null;

export const stageEvents = { onpointerdown: press, onpointermove: hover, ondblclick: doubleClick };

/** These listeners must be able to stop the page from scrolling or zooming. */
export function listenForGestures(stage) {
  const listen = (type, listener) => stage.addEventListener(type, listener, { passive: false });
  listen("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomBy(Math.exp(-Math.max(-25, Math.min(event.deltaY, 25)) / 120), pointOf(event));
  });
  listen("touchstart", (event) => {
    fingers = null;
    const id = event.target.closest("[data-node]")?.dataset.node;
    if (event.touches.length > 1 || (id && store.gesture)) event.preventDefault();
  });
  listen("touchmove", pinch);
}

/** A palette's button is dragged to where the station should be. Its click is handled as any button's. */
export function dragFromPalette(event, kind) {
  if (event.button !== 0 || event.pointerType === "touch") return;
  track(
    event,
    { adding: kind },
    {
      drag: (at) => isInView(at) && at,
      drop: (at) => isInView(at) && addStation(kind, at),
    },
  );
}

/** The next station that is clicked, or reached by Tab and Enter, gets the arrow. */
export function startArrow(from) {
  set({ gesture: { from, waiting: true }, note: "Click the station where the arrow leads. Esc cancels." });
}

export function endArrow(to) {
  const { from } = store.gesture;
  set({ gesture: null, note: "" });
  if (to) connect(from, to);
}

function press(event) {
  if (event.button > 1 || !event.isPrimary || event.target.closest("button")) return;
  view.stage.focus({ preventScroll: true }); // which also enters whatever was being typed
  const id = event.target.closest("[data-node]")?.dataset.node;
  const arrow = event.target.closest("[data-arrow]")?.dataset.arrow;
  const choose = () => select(id ? (isEnd(id) ? "end" : "station") : arrow && "arrow", id ?? arrow);
  const onHandle = event.target.closest(".handle");
  // A finger moves only the station that it has tapped before, so that a swipe across the others scrolls.
  const grips = id && event.button === 0 && (event.pointerType !== "touch" || store.selected?.id === id);
  if (store.gesture?.waiting) {
    endArrow(id);
  } else if (grips && (onHandle || id === SOURCE || (event.shiftKey && !isEnd(id)))) {
    let hasLeft = false;
    track(
      event,
      { from: id },
      {
        drag: (at) => (hasLeft ||= nodeAt(at) !== id) && at,
        drop: (at) => hasLeft && nodeAt(at) && connect(id, nodeAt(at)),
        click: () => (onHandle ? startArrow(id) : choose()),
      },
    );
  } else if (grips && !isEnd(id)) {
    const [start, origin] = [pointOf(event), placeOf(id)];
    const moved = (at) => snapped(origin.map((value, k) => value + at[k] - start[k]));
    choose();
    track(event, { moving: id }, { drag: moved, drop: (at) => move(id, moved(at)) });
  } else {
    const start = pointOf(event);
    track(event, null, {
      drag: (at) => !fingers && pan((at[0] - start[0]) * view.zoom, (at[1] - start[1]) * view.zoom),
      click: choose,
    });
  }
}

/** Follows the pointer until it lifts. What `drag` returns is where the gesture is shown. */
function track(start, gesture, { drag, drop, click }) {
  const listening = new AbortController();
  let hasMoved = false;
  const listen = (type, listener) => {
    const own = (event) => event.pointerId === start.pointerId && listener(event);
    window.addEventListener(type, own, { signal: listening.signal, capture: true });
  };
  const end = (finish) => {
    listening.abort();
    const isCancelled = store.gesture !== gesture;
    set({ gesture: null });
    if (!isCancelled) finish?.();
    keepInView();
  };
  store.gesture = gesture;
  listen("pointermove", (event) => {
    hasMoved ||= Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > SLACK;
    const at = hasMoved && drag(pointOf(event));
    if (gesture) gesture.at = at;
    if (gesture && hasMoved) store.redraw();
  });
  listen("pointerup", (event) => end(hasMoved ? () => drop?.(pointOf(event)) : click));
  listen("pointercancel", () => end());
}

function hover(event) {
  if (store.gesture?.waiting) set({ gesture: { ...store.gesture, at: pointOf(event) } });
}

function doubleClick(event) {
  if (event.target.closest("[data-node], [data-arrow]") && store.selected)
    rename(store.selected.type, store.selected.id);
}

function pinch(event) {
  if (event.touches.length !== 2) return;
  event.preventDefault();
  const [a, b] = event.touches;
  const now = {
    clientX: (a.clientX + b.clientX) / 2,
    clientY: (a.clientY + b.clientY) / 2,
    apart: Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) || 1,
  };
  if (fingers) {
    pan(now.clientX - fingers.clientX, now.clientY - fingers.clientY);
    zoomBy(now.apart / fingers.apart, pointOf(now));
  }
  fingers = now;
}
