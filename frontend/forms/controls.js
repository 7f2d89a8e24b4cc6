/** Buttons and menus. */

import { h } from "../lib/dom.js";
import { act } from "../lib/widgets.js";

/** @import { Attributes } from "../lib/dom.js" */

/** @typedef {readonly (readonly [value: string, text: string])[]} Options */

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
 * A button whose work shows progress, and its failure in `outlet`.
 * @param {string} text
 * @param {Element} outlet
 * @param {() => Promise<unknown>} work
 */
export const action = (text, outlet, work, look = "button") =>
  button(text, (pressed) => act(pressed, outlet, work), { class: look });

/**
 * A value that is not among the options is added to them, so that the control never shows another.
 * @param {Options} options
 * @param {string} [chosen]
 * @param {(value: string, text: string) => void} [choose]
 * @param {Attributes} [attributes]
 */
export function select(options, chosen = options[0][0], choose = () => {}, attributes = {}) {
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
export function removable(name, remove) {
  const cross = button("×", remove, { class: null, "aria-label": `Remove ${name}` });
  return h("li", { class: "token" }, h("span", { title: name }, name), cross);
}
