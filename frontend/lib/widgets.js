/** The pieces that pages share. Their looks are in styles/controls.css. */

import { assign, fill, h, uniqueId } from "./dom.js";

/** @import { Child } from "./dom.js" */

/**
 * @param {"info" | "warning" | "error" | "success"} kind
 * @param {Child[]} children
 */
export function notice(kind, ...children) {
  return h("div", { class: `notice ${kind}`, role: kind === "error" ? "alert" : null }, ...children);
}

/** @param {unknown} error */
export function errorNotice(error) {
  return notice("error", error instanceof Error ? error.message : String(error));
}

export function simulatedBadge() {
  return h(
    "span",
    { class: "badge warning", title: "Invented assets and prices, for trying things out" },
    "Simulated",
  );
}

/**
 * A control with its label, and a hint that screen readers announce with it.
 * @param {string} label
 * @param {HTMLElement} control
 * @param {Child} [hint]
 */
export function field(label, control, hint) {
  control.id ||= uniqueId();
  const help = hint ? h("p", { class: "hint", id: uniqueId() }, hint) : null;
  if (help) control.setAttribute("aria-describedby", help.id);
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control, help);
}

/**
 * @param {Child} summary
 * @param {Child[]} children
 */
export function fold(summary, ...children) {
  return h(
    "details",
    { class: "fold" },
    h("summary", {}, summary),
    h("div", { class: "stack" }, ...children),
  );
}

/**
 * One of a few choices, as radio buttons that look like a switch.
 * @template {string} Value
 * @param {string} label
 * @param {readonly (readonly [Value, string])[]} choices
 * @param {Value} chosen
 * @param {(value: Value) => void} choose
 */
export function segments(label, choices, chosen, choose) {
  const name = uniqueId();
  const labels = choices.map(([value, text]) =>
    h(
      "label",
      {},
      h("input", { type: "radio", name, value, checked: value === chosen, onchange: () => choose(value) }),
      text,
    ),
  );
  return h("div", { class: "segments", role: "radiogroup", "aria-label": label }, labels);
}

/**
 * A table that scrolls within its box, by keyboard too. The first cell of a row is its header.
 * @param {string} label
 * @param {readonly (string | {number: string})[]} columns `{number: title}` aligns a column of figures.
 * @param {readonly (readonly Child[])[]} rows
 */
export function table(label, columns, rows) {
  const classes = columns.map((column) => (typeof column === "string" ? null : "number"));
  const head = columns.map((column, at) =>
    h("th", { scope: "col", class: classes[at] }, typeof column === "string" ? column : column.number),
  );
  const body = rows.map((row) =>
    h(
      "tr",
      {},
      row.map((cell, at) =>
        at === 0 ? h("th", { scope: "row" }, cell) : h("td", { class: classes[at] }, cell),
      ),
    ),
  );
  return h(
    "div",
    { class: "scroll", role: "group", "aria-label": label, tabindex: 0 },
    h("table", { "aria-label": label }, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body)),
  );
}

let running = 0;

/**
 * Shows the page's progress bar until the work ends.
 * @template Result
 * @param {Promise<Result>} work
 */
export async function withProgress(work) {
  const count = (/** @type {number} */ change) => {
    running += change;
    document.getElementById("progress")?.toggleAttribute("hidden", running === 0);
  };
  count(1);
  return work.finally(() => count(-1));
}

/**
 * Does a button's work, one press at a time, with progress. A failure is shown in `outlet`.
 * The button is never disabled, as that would take the keyboard's focus from it.
 * @param {HTMLElement} button
 * @param {Element} outlet
 * @param {() => Promise<unknown>} work
 */
export async function act(button, outlet, work) {
  if (button.getAttribute("aria-busy") === "true") return;
  assign(button, { "aria-busy": true });
  fill(outlet);
  try {
    await withProgress(work());
  } catch (error) {
    fill(outlet, errorNotice(error));
  } finally {
    assign(button, { "aria-busy": null });
  }
}

/**
 * Asks before going ahead.
 * @param {string} question
 * @param {Child} body The consequence, or fields to fill.
 * @param {string} verb The label of the button that goes ahead.
 * @param {"danger" | "primary"} [look]
 * @returns {Promise<boolean>}
 */
export function confirmed(question, body, verb, look = "danger") {
  const dialog = h("dialog", { "aria-label": question });
  const buttons = [
    h("button", { class: "button", type: "button", onclick: () => dialog.close() }, "Cancel"),
    h("button", { class: `button ${look}`, value: "yes" }, verb),
  ];
  const form = h(
    "form",
    { class: "stack", method: "dialog" },
    h("h2", {}, question),
    h("div", {}, body),
    h("div", { class: "row" }, buttons),
  );
  document.body.append(fill(dialog, form));
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}
