/** Numbers that are read when a form is sent. */

import { read } from "../forms/numbers.js";
import { h } from "../lib/dom.js";
import { field } from "../lib/widgets.js";

/**
 * A labelled field for a number. `number()` is null when it is empty, and throws when it cannot be read.
 * @param {string} label In percent if it ends in "(%)".
 * @param {string} text
 * @param {string} [placeholder]
 */
export function numberEntry(label, text, placeholder) {
  const input = h("input", { value: text, placeholder, autocomplete: "off" });
  return { input, element: field(label, input), number: () => numberIn(input, label) };
}

/**
 * @param {HTMLInputElement} input
 * @param {string} label
 */
export function numberIn(input, label) {
  // Commas are surely thousands when there are two of them, or a decimal point follows.
  const grouped = /^-?\d{1,3}((,\d{3}){2,}|(,\d{3})+\.\d*)$/.test(input.value.trim());
  const number = read(
    grouped ? input.value.replaceAll(",", "") : input.value,
    label.endsWith("(%)") ? 100 : 1,
  );
  input.ariaInvalid = String(Number.isNaN(number));
  if (Number.isNaN(number)) throw new Error(`${label}: write a plain number, such as 2500 or 12.5.`);
  return number;
}
