/** Files to keep. */

import { action } from "../forms/controls.js";
import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { card } from "./parts.js";

/** @import { Decision } from "./parts.js" */

/**
 * Saves what a route answers as a file.
 * @param {string} path
 * @param {object | null} [body] Sent by POST.
 * @param {string} [name] Where the server gives none.
 */
export async function save(path, body, name = "download") {
  const response = await api.file(path, body ?? undefined);
  const given = response.headers.get("Content-Disposition")?.split("filename*=UTF-8''")[1];
  const href = URL.createObjectURL(await response.blob());
  h("a", { href, download: given ? decodeURIComponent(given) : name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @type {(decision: Decision, outlet: Element, text: string, look: string) => HTMLElement} */
export const reportButton = (decision, outlet, text, look) =>
  action(text, outlet, () => save(`/sessions/${decision.session.id}/report.html`, decision.account), look);

/**
 * @param {string} what
 * @param {Element} outlet
 * @param {(format: string) => Promise<unknown>} fetchAs
 */
export function spreadsheetButtons(what, outlet, fetchAs) {
  const formats = Object.entries({ csv: "CSV", xlsx: "Excel" });
  return formats.map(([format, name]) =>
    action(`${what} as ${name}`, outlet, () => fetchAs(format), "button small"),
  );
}

/** @param {Decision} decision */
export function filesCard(decision) {
  const { id, name } = decision.session;
  const outlet = h("div", { class: "outlet" });
  const tables = ["Weights", "Frontier"].map((what) =>
    h(
      "div",
      { class: "row" },
      spreadsheetButtons(what, outlet, (format) => save(`/sessions/${id}/${what.toLowerCase()}.${format}`)),
    ),
  );
  const session = action(
    "Session as JSON",
    outlet,
    () => save(`/sessions/${id}/export`, null, `${name}.json`),
    "button small",
  );
  return card(
    "Keep a record",
    h(
      "p",
      { class: "hint" },
      "The report prints well, and takes in the orders and tests shown above. The session’s file can be imported on the start page, here or on another server.",
    ),
    h("div", { class: "row" }, reportButton(decision, outlet, "Report as HTML", "button small"), session),
    tables,
    outlet,
  );
}
