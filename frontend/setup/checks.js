/** Faults in what was typed, shown beside their fields. Whether the limits can be met is the server's to say. */

import { assign, h, uniqueId } from "../lib/dom.js";

/** @typedef {() => string | false | null | undefined} Check Returns what is wrong, if anything. */

/** @type {WeakMap<Element, Check[]>} */
const checks = new WeakMap();

/**
 * @template {HTMLElement} Control
 * @param {Control} control
 * @param {(Check | undefined)[]} added The first that finds a fault is shown.
 */
export function checked(control, ...added) {
  checks.set(control, [...(checks.get(control) ?? []), ...added.filter((check) => check !== undefined)]);
  return control;
}

/**
 * Marks each control that has a fault, opens its fold, and returns those controls.
 * @param {HTMLElement} form
 */
export function showFaults(form) {
  const controls = /** @type {NodeListOf<HTMLElement>} */ (form.querySelectorAll("input, select"));
  return [...controls].filter((control) => {
    clearFault(control);
    const fault = faultOf(control);
    if (!fault) return false;
    const message = h("p", { class: "fault", id: uniqueId() }, fault);
    control.closest(".field")?.append(message);
    assign(control, {
      "aria-invalid": true,
      "aria-describedby": `${message.id} ${describers(control)}`.trim(),
    });
    control.closest("details")?.setAttribute("open", "");
    return true;
  });
}

/**
 * Takes away the marks of faults that have been put right.
 * @param {HTMLElement} form
 */
export function clearMended(form) {
  for (const control of /** @type {NodeListOf<HTMLElement>} */ (form.querySelectorAll("[aria-invalid]"))) {
    if (!faultOf(control)) clearFault(control);
  }
}

const describers = (/** @type {Element} */ control) => control.getAttribute("aria-describedby") ?? "";

/** @param {Element} control */
function faultOf(control) {
  return (checks.get(control) ?? []).map((check) => check()).find(Boolean);
}

/** @param {HTMLElement} control */
function clearFault(control) {
  if (!control.ariaInvalid) return;
  const [message, ...others] = describers(control).split(" ");
  document.getElementById(message)?.remove();
  assign(control, { "aria-invalid": null, "aria-describedby": others.join(" ") || null });
}
