/** Numbers that are read when a form is sent. */

import { read } from "../forms/numbers.js";
import { h } from "../lib/dom.js";
import { field } from "../lib/widgets.js";

/** @typedef {{least?: number, most?: number, whole?: boolean}} Range As typed, so in percent for a percent. */

/**
 * A labelled field for a number. `number()` is null when it is empty, and throws when it cannot be read.
 * @param {string} label In percent if it ends in "(%)".
 * @param {string} text
 * @param {string} [placeholder]
 * @param {Range} [range] The server checks it too, but speaks of its own names and of fractions.
 */
export function numberEntry(label, text, placeholder, range) {
  const input = h("input", { value: text, placeholder, autocomplete: "off" });
  return { input, element: field(label, input), number: () => numberIn(input, label, range) };
}

/**
 * @param {HTMLInputElement} input
 * @param {string} label
 * @param {Range} [range]
 */
export function numberIn(input, label, range = {}) {
  // Commas are surely thousands when there are two of them, or a decimal point follows.
  const grouped = /^-?\d{1,3}((,\d{3}){2,}|(,\d{3})+\.\d*)$/.test(input.value.trim());
  const per = label.endsWith("(%)") ? 100 : 1;
  const number = read(grouped ? input.value.replaceAll(",", "") : input.value, per);
  const wanted = number === null ? null : lacking(number, per, range);
  input.ariaInvalid = String(wanted !== null);
  if (wanted) throw new Error(`${label}: write ${wanted}.`);
  return number;
}

/** @type {(number: number, per: number, range: Range) => string | null} What to write instead, if anything. */
function lacking(number, per, { least = -Infinity, most = Infinity, whole }) {
  if (Number.isNaN(number)) return "a plain number with no comma, such as 50000 or 12.5";
  if (least / per <= number && number <= most / per && (!whole || Number.isInteger(number))) return null;
  const span = most < Infinity ? `from ${least} to ${most}` : `of ${least} or more`;
  return `a ${whole ? "whole " : ""}number ${span}`;
}
