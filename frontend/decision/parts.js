/** What the cards of the decision page share. */

import { API, ApiError } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { act, field } from "../lib/widgets.js";
import { candidateAt } from "../session/places.js";
import { read } from "../setup/numbers.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Place, Session } from "../session/types.js" */
/** @typedef {ReturnType<typeof decisionOf>} Decision */

/**
 * `account` is that of the orders on show, if there are any.
 * @param {Session} session
 * @param {Place} place
 * @param {AbortSignal} signal
 */
export function decisionOf(session, place, signal) {
  const { portfolio } = candidateAt(session, place);
  return { session, place, portfolio, signal, account: /** @type {object | null} */ (null) };
}

/** @type {(title: string, ...children: Child[]) => HTMLElement} */
export const card = (title, ...children) =>
  h("section", { class: "card stack tight", "aria-label": title }, h("h2", {}, title), ...children);

/** @type {(session: Session, asset: string) => HTMLElement} */
export function assetLabel({ assets }, asset) {
  const name = Object.hasOwn(assets, asset) && assets[asset].name;
  return h("span", { class: "asset" }, h("b", {}, asset), name && h("span", { class: "muted" }, ` ${name}`));
}

/**
 * A button whose work shows progress, and its failure in `outlet`.
 * @param {string} text
 * @param {Element} outlet
 * @param {() => Promise<unknown>} work
 */
export function action(text, outlet, work, look = "button") {
  const button = h("button", { class: look, type: "button" }, text);
  button.onclick = () => act(button, outlet, work);
  return button;
}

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

/**
 * Saves what a route answers as a file.
 * @param {string} path
 * @param {object | null} [body] Sent by POST.
 * @param {string} [name] Where the server gives none.
 */
export async function save(path, body, name = "download") {
  const post = {
    method: "POST",
    body: JSON.stringify(body),
    headers: { "Content-Type": "application/json" },
  };
  const response = await fetch(API + path, body ? post : {});
  if (!response.ok) throw new ApiError(response.status, await response.json().catch(() => ({})));
  const given = response.headers.get("Content-Disposition")?.split("filename*=UTF-8''")[1];
  const href = URL.createObjectURL(await response.blob());
  h("a", { href, download: given ? decodeURIComponent(given) : name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
