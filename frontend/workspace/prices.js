/** What a little more of each objective costs, at the current portfolio. */

import { api } from "../lib/api.js";
import { assign, fill, h } from "../lib/dom.js";
import { fold } from "../lib/widgets.js";
import { placeQuery } from "../session/places.js";

/** @import { Workspace } from "./state.js" */

/** @param {Workspace} workspace */
export function pricesNote(workspace) {
  const { session, signal } = workspace;
  const [first, rest] = [h("span"), h("div", { class: "stack tight", tabindex: 0 })];
  const element = h("div", { class: "prices", role: "group", "aria-label": "Trade-offs" }, fold(first, rest));
  /** @type {Map<string, string[]>} */
  const known = new Map();
  let shown = "";

  workspace.watch(async () => {
    const query = placeQuery(workspace.place);
    if (shown === query) return;
    shown = query;
    if (!known.has(query)) show(["Pricing the trade-offs…"], true);
    try {
      if (!known.has(query)) known.set(query, await fetched(query));
      if (shown === query) show(known.get(query) ?? [], false);
    } catch (error) {
      const why = error instanceof Error ? error.message : String(error);
      if (shown === query) show(["The trade-offs could not be priced.", why], false);
    }
  });

  /**
   * @param {string} query
   * @returns {Promise<string[]>}
   */
  async function fetched(query) {
    const { items } = await api.get(`/sessions/${session.id}/trade-offs?${query}`, { signal });
    if (items.length > 0) return items.map((/** @type {{sentence: string}} */ { sentence }) => sentence);
    return [
      "This portfolio may lie behind the frontier.",
      "A gain may then cost nothing, so there are no prices.",
    ];
  }

  /**
   * @param {string[]} sentences
   * @param {boolean} busy
   */
  function show([headline, ...others], busy) {
    assign(element, { "aria-busy": busy });
    fill(assign(first, { class: busy ? "muted" : null }), headline);
    fill(
      rest,
      others.map((sentence) => h("p", {}, sentence)),
    );
  }

  return element;
}
