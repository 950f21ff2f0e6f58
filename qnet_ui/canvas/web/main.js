// Streamlit calls the default export with each new state of the draft.
import { stageButtons, statusBar, topBar } from "./bars.js";
import { h, render } from "./dom.js";
import { inspector } from "./inspector.js";
import { followFocus, keyEvents } from "./keys.js";
import { listenForGestures, stageEvents } from "./pointer.js";
import { scene } from "./scene.js";
import { flush, receive, sendNow, store } from "./store.js";
import { fit, keepInView, nodes, view } from "./view.js";

const root = Object.assign(document.createElement("div"), { className: "canvas" }, keyEvents);
root.addEventListener("focusin", followFocus);
root.addEventListener("focusout", ({ relatedTarget }) => root.contains(relatedTarget) || sendNow());
root.addEventListener("pointerleave", sendNow); // the next click may leave the page
let isDrawing = false;

export default function show({ data, parentElement, setStateValue }) {
  const isMounting = root.parentNode !== parentElement;
  if (isMounting) parentElement.append(root);
  store.send = (outbox) => setStateValue("outbox", outbox);
  const isFresh = receive(data);
  store.redraw();
  if (isFresh) fit();
  else keepInView();
  if (isMounting && store.pending.length) flush();
}

store.redraw = () => {
  // Removing a box that has the focus enters its text, and that asks for another redraw.
  if (isDrawing) return queueMicrotask(store.redraw);
  const hadFocus = root.matches(":focus-within");
  isDrawing = true;
  try {
    render(root, [topBar(), stage(), inspector(), statusBar()]);
  } finally {
    isDrawing = false;
  }
  root.setAttribute("aria-busy", store.pending.length > 0);
  if (hadFocus && !root.matches(":focus-within")) view.stage.focus({ preventScroll: true });
};

store.focusName = () => root.querySelector("aside input")?.focus({ preventScroll: true });

function stage() {
  const props = { class: "stage", tabindex: 0, role: "application", "aria-label": "Drawing", after: adopt };
  return h(
    "div",
    { ...props, ...stageEvents },
    scene(),
    !nodes().length &&
      h("p", { key: "welcome", class: "welcome" }, "Click Queue or Delay above, or drag one here."),
    store.note && h("p", { key: "note", class: "note", role: "alert" }, store.note),
    stageButtons(),
  );
}

function adopt(element) {
  if (view.stage) return;
  view.stage = element;
  listenForGestures(element);
  new ResizeObserver(() => element.clientWidth && !view.steered && fit()).observe(element);
}
