/** Pieces of the two forms: the set-up form and the upload's preview. */

import { fill, h } from "../lib/dom.js";
import { counted, day, fixed } from "../lib/format.js";

/** @import { Attributes, Child } from "../lib/dom.js" */

/** @typedef {readonly (readonly [value: string, text: string])[]} Options */

const FOCUSABLE = "a[href], button, input, select, textarea, summary";

/** What one period of a dataset is called, by its frequency. */
export const PERIODS = {
  daily: "day",
  weekly: "week",
  monthly: "month",
  quarterly: "quarter",
  yearly: "year",
};

/** @type {(code: string) => string} market_cap is "Market cap" */
export const inWords = (code) => code.charAt(0).toUpperCase() + code.slice(1).replaceAll("_", " ");

/**
 * @param {string} text
 * @param {(button: HTMLButtonElement) => unknown} press
 * @param {Attributes} [attributes]
 */
export function button(text, press, attributes = {}) {
  const element = h("button", { class: "button small", type: "button", ...attributes }, text);
  element.onclick = () => press(element);
  return element;
}

/** @type {(text: string, label: string, press: (button: HTMLButtonElement) => unknown) => HTMLButtonElement} */
export const quietButton = (text, label, press) =>
  button(text, press, { class: "button quiet small", "aria-label": label });

/**
 * A value that is not among the options is added to them, so that the control never shows another.
 * @param {Options} options
 * @param {string} chosen
 * @param {(value: string, text: string) => void} choose
 * @param {Attributes} [attributes]
 */
export function select(options, chosen, choose, attributes = {}) {
  const all = options.some(([value]) => value === chosen) ? options : [[chosen, chosen], ...options];
  const element = h(
    "select",
    attributes,
    all.map(([value, text]) => h("option", { value, selected: value === chosen }, text)),
  );
  element.onchange = () => choose(element.value, element.selectedOptions[0].text);
  return element;
}

/**
 * A name with a button that removes it.
 * @param {string} name
 * @param {() => void} remove
 */
export function chip(name, remove) {
  const cross = button("×", remove, { class: null, "aria-label": `Remove ${name}` });
  return h("li", { class: "token" }, h("span", { title: name }, name), cross);
}

/** @type {WeakMap<Element, (count: number) => void>} */
const extenders = new WeakMap();

/**
 * A long list, built a part at a time.
 * @template Item
 * @param {HTMLElement} list
 * @param {readonly Item[]} items
 * @param {(item: Item) => Node} draw
 * @param {number} [first] How many to start with.
 */
export function paged(list, items, draw, first = 10) {
  const more = button("", () => extend(100), { class: "button quiet small more" });
  /** @param {number} count */
  function extend(count) {
    const shown = list.children.length;
    list.append(...items.slice(shown, shown + count).map(draw));
    const left = items.length - list.children.length;
    fill(more, left > 100 ? `Show 100 more of ${fixed(left)}` : `Show ${left} more`);
    if (!left && more === document.activeElement) focusIn(list.children[shown]);
    more.hidden = !left;
  }
  extend(first);
  extenders.set(list, extend);
  return h("div", { class: "stack tight" }, list, more);
}

/** @param {Element | null | undefined} element */
export function focusIn(element) {
  /** @type {HTMLElement | null | undefined} */ (element?.querySelector(FOCUSABLE))?.focus();
}

/**
 * Replaces the children of an element. The keyboard keeps its place, and of those with a `data-key`, open folds
 * stay open and long lists stay as long.
 * @param {HTMLElement} element
 * @param {Child[]} children
 */
export function redraw(element, ...children) {
  const keyed = (/** @type {string} */ selector) =>
    [...element.querySelectorAll(selector)].map(
      (found) => /** @type {const} */ ([found.getAttribute("data-key"), found]),
    );
  const [FOLDS, LISTS] = ["details[data-key]", ":not(details)[data-key]"];
  const [folds, lists] = [new Map(keyed(FOLDS)), new Map(keyed(LISTS))];
  const refocus = placeOfFocus(element);
  fill(element, ...children);
  for (const [key, list] of keyed(LISTS)) {
    extenders.get(list)?.(Math.max((lists.get(key)?.children.length ?? 0) - list.children.length, 0));
  }
  for (const [key, fold] of keyed(FOLDS)) {
    fold.toggleAttribute("open", (folds.get(key) ?? fold).hasAttribute("open"));
  }
  refocus();
}

/**
 * Returns a function that focuses the control of the same name, or else the one now in its position.
 * @param {HTMLElement} element
 */
function placeOfFocus(element) {
  const controls = () =>
    /** @type {HTMLInputElement[]} */ ([...element.querySelectorAll(FOCUSABLE)]).filter((control) =>
      control.checkVisibility(),
    );
  const nameOf = (/** @type {HTMLInputElement} */ control) =>
    control.ariaLabel ?? (control.labels?.[0] ?? control).textContent;
  if (!element.contains(document.activeElement)) return () => {};
  const before = controls();
  const position = before.indexOf(/** @type {HTMLInputElement} */ (document.activeElement));
  if (position < 0) return () => {};
  const named = (/** @type {HTMLInputElement} */ control) => nameOf(control) === nameOf(before[position]);
  const rank = before.slice(0, position).filter(named).length;
  return () => {
    const after = controls();
    (after.filter(named)[rank] ?? after[position] ?? after.at(-1))?.focus({ preventScroll: true });
  };
}

/**
 * A fold with a title and, beside it, a few words on what it holds.
 * @param {string} key
 * @param {Child} title
 * @param {Child} note
 * @param {Child[]} children
 */
export function panel(key, title, note, ...children) {
  return h(
    "details",
    { class: "fold panel", "data-key": key },
    h("summary", {}, h("span", { class: "title" }, title), h("span", { class: "note" }, note)),
    h("div", { class: "stack" }, ...children),
  );
}

/**
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => string} keyOf
 */
export function grouped(items, keyOf) {
  /** @type {Map<string, Item[]>} */
  const groups = new Map(items.map((item) => [keyOf(item), []]));
  for (const item of items) groups.get(keyOf(item))?.push(item);
  return [...groups];
}

/** @param {import("../upload/types.js").DatasetSummary} dataset */
export function describe({ asset_count, frequency, start, end, has_volumes }) {
  const dates = start && end ? `${frequency}, ${day(start)} to ${day(end)}` : "means and covariance only";
  return [counted(asset_count, "asset"), dates, has_volumes ? "with volumes" : "no volumes"].join(" · ");
}
