// The inspector's building blocks.
import { h } from "./dom.js";
import { written } from "./numbers.js";
import { colourOf, isEnd, namesOf } from "./sketch.js";
import { edit, set, store } from "./store.js";
import { view } from "./view.js";

const LONGEST_NAME = 200;

/**
 * A text box. On Enter, or on leaving it, `write(sketch, value)` gets what `read` makes of the text, or
 * undefined if it is empty. Text that can't be read stays in the box, and the reason is shown.
 */
export function box({ name, value, read, write, empty, required, ...more }) {
  const { epoch } = store.data; // text typed for one model is not for the next
  const enter = ({ target, type }) => {
    if (!target.isEdited || epoch !== store.data.epoch) return;
    try {
      const text = target.value.trim();
      if (!text && required) throw new Error("It can't be empty.");
      const entered = text ? read(text) : undefined;
      target.isEdited = false;
      edit((sketch) => write(sketch, entered));
      set({ note: "", refusal: "" });
    } catch (error) {
      target.setAttribute("aria-invalid", true);
      const note = `${name}: not changed. ${error.message}`;
      set({ note, refusal: type === "blur" ? note : "" });
    }
  };
  const show = (input) => {
    if (input.isEdited) return;
    input.removeAttribute("aria-invalid");
    if (input.value !== written(value)) input.value = written(value);
  };
  return h("input", {
    "aria-label": name,
    placeholder: empty,
    autocomplete: "off",
    spellcheck: "false",
    oninput: ({ target }) => (target.isEdited = true),
    onfocus: ({ target }) => target.select(),
    onblur: enter,
    onkeydown: (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      enter(event);
      if (more.class === "title" && !event.target.isEdited) view.stage.focus({ preventScroll: true });
      else event.target.select();
    },
    after: show,
    ...more,
  });
}

/** A labelled box for one field of one record. */
export function field(label, id, name, read, { help, ...more } = {}) {
  const write = (sketch, value) => (sketch[id][name] = value);
  return row(
    label,
    box({ name: more["aria-label"] ?? label, value: store.sketch[id][name], read, write, ...more }),
    help,
  );
}

export function nameBox(id) {
  const { type, name } = store.sketch[id];
  const read = (text) => {
    if (text !== name && namesOf(store.sketch, type).includes(text))
      throw new Error(`There is already a ${type} “${text}”.`);
    if (type === "station" && isEnd(text))
      throw new Error(`“${text}” marks where open jobs come and go. Choose another.`);
    if ([...text].length > LONGEST_NAME) throw new Error(`It may have at most ${LONGEST_NAME} letters.`);
    return text;
  };
  const write = (sketch, text) => (sketch[id].name = text);
  return box({ name: "Name", value: name, read, write, required: true, class: "title" });
}

/** `options` are [value, words]. */
export function choice(name, value, options, choose) {
  return h(
    "select",
    {
      "aria-label": name,
      onchange: ({ target }) => {
        choose(target.value || undefined);
        store.redraw();
      },
      after: (select) => select.value !== (value ?? "") && (select.value = value ?? ""),
    },
    options.map(([code, words]) => h("option", { key: code, value: code }, words)),
  );
}

export function row(label, control, help) {
  const words = h("span", { class: help && "explained", title: help }, label);
  return h("div", { key: control.props["aria-label"], class: `row with-${control.tag}` }, words, control);
}

export const button = (words, onclick, more) => h("button", { type: "button", onclick, ...more }, words);
export const heading = (...words) => h("h4", null, words);
export const hint = (...words) => h("p", { class: "hint" }, words);
export const dot = (owner) => h("i", { class: "dot", style: `background:${colourOf(store.sketch, owner)}` });
export const classLabel = (owner, more) => [dot(owner), store.sketch[owner].name, more];

/** Folded away unless something in it is in use. After that, it is the user's to open and close. */
export function fold(title, inUse, ...children) {
  const openOnce = (details) => {
    if (inUse && !details.wasInUse) details.open = details.wasInUse = true;
  };
  return h("details", { key: title, after: openOnce }, h("summary", null, title), children);
}

export function results(id) {
  const figure = ([label, value, help]) =>
    h("div", { title: help }, h("small", null, label), h("b", null, value));
  return h("div", { key: "results", class: "results" }, (store.data.numbers[id] ?? []).map(figure));
}

export const lacks = (gaps) =>
  h(
    "div",
    { key: "lacks" },
    gaps.map((gap) => h("p", { class: "gap" }, gap.text)),
  );
