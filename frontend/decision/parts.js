/** What the cards of the decision page share. */

import { h } from "../lib/dom.js";
import { assetWords } from "../session/holdings.js";
import { candidateAt } from "../session/places.js";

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
export const assetLabel = (session, asset) => h("span", { class: "asset" }, assetWords(session, asset));
