/** Fields that write what is typed into the draft. The form hears the same events afterwards, and saves it. */

import { button, select } from "../forms/controls.js";
import { read } from "../forms/numbers.js";
import { focusIn } from "../forms/redraw.js";
import { fill, h } from "../lib/dom.js";
import { field } from "../lib/widgets.js";
import { checked } from "./checks.js";

/** @import { Attributes, Child } from "../lib/dom.js" */
/** @import { Check } from "./checks.js" */
/** @import { Options } from "../forms/controls.js" */
/** @import { Setup } from "./state.js" */

/**
 * @typedef {object} NumberRules
 * @property {string} [unit] Shown inside the field. With a leading "%", the number is in percent.
 * @property {number} [least]
 * @property {number} [most]
 * @property {boolean} [whole]
 * @property {() => boolean} [needed]
 * @property {string} [empty] What leaving it empty means.
 * @property {Child} [hint]
 * @property {Check} [check]
 */

/** @satisfies {NumberRules} */
export const SHARE = { unit: "%", least: 0, most: 100 };

/**
 * @template {string} Key
 * @param {Record<NoInfer<Key>, string>} owner
 * @param {Key} key
 * @param {Attributes} [attributes]
 */
export function input(owner, key, attributes = {}) {
  const element = h("input", { value: owner[key], autocomplete: "off", spellcheck: "false", ...attributes });
  element.oninput = () => {
    owner[key] = element.value;
  };
  return element;
}

/**
 * A text field, because type="number" reads "2,5" as 25 in an English browser.
 * @template {string} Key
 * @param {string} label
 * @param {Record<NoInfer<Key>, string>} owner
 * @param {Key} key
 * @param {NumberRules} rules
 */
export function numberField(label, owner, key, rules) {
  const { unit, least, empty, hint, check } = rules;
  const control = input(owner, key, {
    placeholder: empty,
    inputmode: least === undefined ? null : "decimal",
  });
  const whole = field(
    label,
    checked(control, () => numberFault(owner[key], rules), check),
    hint,
  );
  const box = h("div", { class: "with-unit" });
  control.replaceWith(box);
  fill(box, control, unit && h("span", { "aria-hidden": true }, unit));
  if (unit) control.ariaLabel = `${label} (${unit})`;
  return whole;
}

/**
 * @param {string} text
 * @param {NumberRules} rules
 */
function numberFault(text, { unit = "", least = -Infinity, most = Infinity, whole, needed }) {
  const value = read(unit.startsWith("%") ? text.replace("%", "") : text);
  if (value === null) return needed?.() && "Give a number.";
  if (!Number.isFinite(value)) return `Write a plain number, such as ${whole ? "12" : "12.5"}.`;
  if (whole && !Number.isInteger(value)) return "Give a whole number.";
  if (value >= least && value <= most) return null;
  return most < Infinity ? `Give ${least} to ${most}.` : `Give ${least} or more.`;
}

/** @type {(least: string, most: string) => string | false} */
export const outOfOrder = (least, most) =>
  (read(least, 100) ?? -Infinity) > (read(most, 100) ?? Infinity) && "The most is below the least.";

/**
 * Choosing draws the form again, as other fields may depend on the choice.
 * @template {string} Key
 * @param {Setup} setup
 * @param {string} label
 * @param {Record<NoInfer<Key>, string>} owner
 * @param {Key} key
 * @param {Options} options
 * @param {{hint?: Child, check?: Check, chosen?: () => void}} [extras]
 */
export function choiceField(setup, label, owner, key, options, { hint, check, chosen } = {}) {
  const control = select(options, owner[key], (value) => {
    owner[key] = value;
    chosen?.();
    setup.redraw();
  });
  return field(label, checked(control, check), hint);
}

/**
 * A choice among ways of doing something, with the chosen way explained below it.
 * @template {string} Key
 * @param {Setup} setup
 * @param {string} label
 * @param {Record<NoInfer<Key>, string>} owner
 * @param {Key} key
 * @param {readonly (readonly string[] | false)[]} ways Each a value, its name and its explanation.
 */
export function explainedField(setup, label, owner, key, ways) {
  const offered = ways.filter((way) => way !== false);
  const options = offered.map(([value, name]) => /** @type {const} */ ([value, name]));
  return choiceField(setup, label, owner, key, options, {
    hint: offered.find(([value]) => value === owner[key])?.[2],
  });
}

/**
 * Rows that can be added and removed.
 * @template Row
 * @param {Setup} setup
 * @param {string} noun
 * @param {Row[]} rows
 * @param {() => Row} blank
 * @param {(row: Row, at: number) => Child} draw
 * @param {Child[]} beside More beside the button that adds a row.
 */
export function rowList(setup, noun, rows, blank, draw, ...beside) {
  const entries = rows.map((row, at) => {
    const remove = () => {
      rows.splice(at, 1);
      setup.redraw();
    };
    const name = `${noun} ${at + 1}`;
    return h(
      "div",
      { class: "entry", role: "group", "aria-label": name },
      h("div", { class: "entry-fields" }, draw(row, at)),
      button("×", remove, { class: "remove", "aria-label": `Remove ${name.toLowerCase()}` }),
    );
  });
  function add() {
    rows.push(blank());
    setup.redraw();
    focusIn(document.querySelector(`.entry[aria-label="${noun} ${rows.length}"]`));
  }
  return h(
    "div",
    { class: `entries ${noun.toLowerCase()}s` },
    entries,
    h("div", { class: "row" }, button(`Add a ${noun.toLowerCase()}`, add), ...beside),
  );
}
