/** Carrying a decision on to newer data, and what changed by it. */

import { action, select } from "../forms/controls.js";
import { ApiError, api, everyItem } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { day, listed, percent } from "../lib/format.js";
import { go } from "../lib/router.js";
import { field, fold, notice, table } from "../lib/widgets.js";
import { fullText } from "../session/figures.js";
import { assetTable } from "../session/holdings.js";
import { card } from "./parts.js";

/** @import { Decision } from "./parts.js" */

/** @param {Decision} decision */
export async function carryCard({ session, signal }) {
  const datasets = await everyItem("/datasets", { signal });
  const own = datasets.find(({ id }) => id === session.dataset.id);
  const newer = datasets.filter(({ id, end, frequency, simulated }) => {
    const later = session.window ? end > session.window.end : id !== session.dataset.id;
    return later && frequency === (own?.frequency ?? frequency) && simulated === session.dataset.simulated;
  });
  const title = "Carry on next quarter";
  const about =
    "Applies this problem and your final preferences to newer data, as a new session. It starts from this portfolio, as prices have moved it since.";
  const hint = h("p", { class: "hint" }, about);
  if (newer.length === 0)
    return card(
      title,
      hint,
      h("p", { class: "muted" }, "There is no newer dataset yet. An admin can upload one."),
    );
  const outlet = h("div", { class: "outlet" });
  const options = newer.map(
    ({ id, name, end }) => /** @type {const} */ ([id, end ? `${name}, to ${day(end)}` : name]),
  );
  const choice = select(options, newer[newer.length - 1].id);
  const carry = action("Carry on", outlet, async () => {
    const { id } = await api.post(`/sessions/${session.id}/carry`, { dataset: choice.value }, { signal });
    go(`#/sessions/${id}/decision`);
  });
  return card(title, hint, field("Newer dataset", choice), h("div", {}, carry), outlet);
}

/**
 * The session that this one came from, unless it is someone else's and not shared.
 * @param {Decision["session"]} session
 * @param {AbortSignal} signal
 */
async function sourceOf({ forked_from }, signal) {
  if (!forked_from) return null;
  return api.get(`/sessions/${forked_from}`, { signal }).catch((error) => {
    if (!(error instanceof ApiError && error.status === 404)) throw error;
  });
}

/** @param {Decision} decision */
export async function changesCard({ session, portfolio, signal }) {
  if (!(await sourceOf(session, signal))?.decision) return null;
  const earlier = await api.get(`/sessions/${session.id}/changes`, { signal });
  const rows = session.objectives.map((objective) => [
    objective.label,
    ...[earlier.then, earlier.now, portfolio].map((point) =>
      point && objective.id in point.figures ? fullText(objective, point.figures[objective.id]) : "–",
    ),
  ]);
  const columns = ["Earlier choice, then", "Earlier choice, now", "This choice"].map((number) => ({
    number,
  }));
  const data = earlier.window ? `, on data to ${day(earlier.window.end)}` : "";
  return card(
    "What changed",
    h(
      "p",
      {},
      "Since ",
      h("a", { href: `#/sessions/${earlier.session}/decision` }, earlier.name),
      `${data}. Buys and sales between the two come to ${percent(earlier.turnover)}. `,
      earlier.sentence,
    ),
    earlier.dropped.length > 0 &&
      notice("warning", `This dataset lacks ${listed(earlier.dropped)}, so the new session leaves that out.`),
    table("Objectives, then and now", ["Objective", ...columns], rows),
    fold("Change in each holding", assetTable(session, portfolio.weights, earlier.weights)),
  );
}
