/** A portfolio's weights as tables, by asset and by sector. */

import { h } from "../lib/dom.js";
import { fixed, percent } from "../lib/format.js";
import { table } from "../lib/widgets.js";

/** @import { Session } from "./types.js" */
/** @typedef {Record<string, number>} Weights */

/** Half of the last digit shown. */
const UNSEEN = 0.0005;

/** @type {(session: Session) => boolean} */
export const hasSectors = (session) => Object.values(session.assets).some(({ sector }) => sector);

/**
 * @param {Session} session
 * @param {string} asset
 */
export function assetWords({ assets }, asset) {
  const name = Object.hasOwn(assets, asset) && assets[asset].name;
  return [h("b", {}, asset), name && h("span", { class: "muted" }, ` ${name}`)];
}

/**
 * @param {Session} session
 * @param {Weights} weights
 * @param {Weights} [before] Adds the change since then, and the assets that were dropped.
 */
export function assetTable(session, weights, before) {
  return weightTable(
    "Holdings",
    "Asset",
    (asset) => assetWords(session, asset),
    new Map(Object.entries(weights)),
    before && new Map(Object.entries(before)),
  );
}

/**
 * @param {Session} session
 * @param {Weights} weights
 * @param {Weights} [before]
 */
export function sectorTable(session, weights, before) {
  return weightTable(
    "Sectors",
    "Sector",
    (sector) => [sector],
    bySector(session, weights),
    before && bySector(session, before),
  );
}

/**
 * @param {Session} session
 * @param {Weights} weights
 */
function bySector(session, weights) {
  /** @type {Map<string, number>} */
  const totals = new Map();
  for (const [asset, weight] of Object.entries(weights)) {
    const sector = session.assets[asset]?.sector ?? "No sector given";
    totals.set(sector, (totals.get(sector) ?? 0) + weight);
  }
  return totals;
}

/**
 * @param {string} title
 * @param {string} noun
 * @param {(key: string) => import("../lib/dom.js").Leaf[]} label
 * @param {Map<string, number>} now
 * @param {Map<string, number>} [before]
 */
function weightTable(title, noun, label, now, before) {
  const held = [...now].sort((a, b) => b[1] - a[1]);
  const dropped = [...(before?.keys() ?? [])].filter((key) => !now.has(key));
  const rows = [...held.map(([key]) => key), ...dropped].map((key) => {
    const weight = now.get(key) ?? 0;
    const name = h("div", { class: "holding", style: `--share: ${weight / held[0][1]}` }, label(key));
    name.title = name.textContent ?? "";
    return [name, weightText(weight), ...(before ? [shift(before.get(key) ?? 0, weight)] : [])];
  });
  const element = table(title, [noun, { number: "Weight" }, ...(before ? [{ number: "Change" }] : [])], rows);
  element.classList.add("weights");
  return element;
}

/** @param {number} weight */
export function weightText(weight) {
  if (weight === 0) return "–";
  return weight < UNSEEN ? "<0.1%" : percent(weight);
}

/**
 * @param {number} before
 * @param {number} now
 */
function shift(before, now) {
  if (before === 0) return h("span", { class: "badge" }, "new");
  const points =
    Math.abs(now - before) < UNSEEN ? "–" : `${now > before ? "+" : ""}${fixed(100 * (now - before), 1)}`;
  return h("span", { class: "muted" }, points);
}
