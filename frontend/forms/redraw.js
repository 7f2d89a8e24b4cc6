/** Long lists and folds that keep their state, and the keyboard its place, when a form is drawn again. */

import { fill, h } from "../lib/dom.js";
import { fixed } from "../lib/format.js";
import { button } from "./controls.js";

/** @import { Child } from "../lib/dom.js" */

const FOCUSABLE = "a[href], button, input, select, textarea, summary";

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
