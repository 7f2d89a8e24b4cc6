/** Fields that name assets, with suggestions by ticker or company. */

import { button, removable } from "../forms/controls.js";
import { redraw } from "../forms/redraw.js";
import { h } from "../lib/dom.js";
import { fixed } from "../lib/format.js";
import { field } from "../lib/widgets.js";
import { checked } from "./checks.js";
import { input } from "./fields.js";

/** @import { Check } from "./checks.js" */
/** @import { AssetList } from "./draft.js" */
/** @import { Market } from "./market.js" */
/** @import { Setup } from "./state.js" */

const SUGGESTIONS = "asset-suggestions";
/** A preset may choose thousands of assets. The latest are shown. */
const MOST_CHIPS = 60;

/** @param {Market} market */
export function suggestions(market) {
  const options = [...market.names].map(([value, label]) => h("option", { value, label }));
  return h("datalist", { id: SUGGESTIONS }, options);
}

const unknown = (/** @type {string} */ text) => `The dataset has no asset “${text.trim()}”.`;

/**
 * @template {string} Key
 * @param {Market} market
 * @param {string} label
 * @param {Record<NoInfer<Key>, string>} row
 * @param {Key} key
 * @param {{needed?: () => boolean, empty?: string, check?: Check}} rules
 */
export function assetField(market, label, row, key, { needed, empty = "Ticker or name", check }) {
  function fault() {
    if (!row[key].trim()) return needed?.() && "Name an asset.";
    return market.find(row[key]) === undefined && unknown(row[key]);
  }
  const control = input(row, key, { list: SUGGESTIONS, placeholder: empty });
  const whole = field(label, checked(control, fault, check));
  whole.classList.add("asset");
  return whole;
}

/**
 * @param {Market} market
 * @param {{asset: string}[]} rows
 * @param {number} at
 * @returns {Check}
 */
export function listedOnce(market, rows, at) {
  return () => {
    const asset = market.find(rows[at].asset);
    const first = rows.findIndex((row) => market.find(row.asset) === asset);
    return asset !== undefined && first < at && `${asset} is listed twice.`;
  };
}

/**
 * Moves the assets that were typed or pasted into the list. What matches none stays as it was typed.
 * @param {AssetList} list
 * @param {Market} market
 */
function take(list, market) {
  const isAsset = (/** @type {string} */ text) => market.find(text) !== undefined;
  const parts = (isAsset(list.typed) ? [list.typed] : list.typed.split(/[,;\t]/)).flatMap((part) => {
    const words = part.trim().split(/\s+/);
    // "A O Smith" must not pass for the tickers A and O.
    const tickers = words.every((word) => isAsset(word) || word === word.toUpperCase());
    return !isAsset(part) && tickers ? words : [part.trim()];
  });
  list.chosen = [...new Set([...list.chosen, ...parts.flatMap((part) => market.find(part) ?? [])])];
  list.typed = parts.filter((part) => part && !isAsset(part)).join(", ");
}

/**
 * @param {Setup} setup
 * @param {string} label
 * @param {AssetList} list
 * @param {{hint?: string, needed?: boolean}} rules
 */
export function assetListField(setup, label, list, { hint, needed }) {
  const control = input(list, "typed", { list: SUGGESTIONS, placeholder: "Type or paste tickers" });
  const chips = h("ul", { class: "tokens outlet", "aria-label": `Chosen: ${label}` });
  function draw() {
    const keep = (/** @type {(asset: string) => boolean} */ stays) => {
      list.chosen = list.chosen.filter(stays);
      if (!list.chosen.length) control.focus();
      draw();
      setup.edited();
    };
    const shown = list.chosen.slice(-MOST_CHIPS);
    const items = shown.map((asset) => removable(asset, () => keep((other) => other !== asset)));
    const hidden = list.chosen.length - shown.length;
    const more = h(
      "li",
      { class: "row hint" },
      `and ${fixed(hidden)} more`,
      button("Clear the list", () => keep(() => false)),
    );
    redraw(chips, hidden > 0 ? [...items, more] : items);
  }
  function settle() {
    if (!list.typed) return;
    take(list, setup.market);
    control.value = list.typed;
    draw();
  }
  control.onchange = () => {
    settle();
    setup.edited();
  };
  function fault() {
    if (list.typed.trim()) return unknown(list.typed);
    return needed && !list.chosen.length && "Name at least one asset.";
  }
  const whole = field(label, checked(control, fault), hint);
  control.after(chips);
  whole.classList.add("asset-list");
  settle();
  draw();
  return whole;
}

/**
 * Leaving a list settles it and moves the page, which would take a pressed button from under the pointer. So the
 * list is left only once the click has landed.
 * @param {HTMLElement} form
 */
export function settleAfterClicks(form) {
  const pressed = (/** @type {Event} */ { target }) =>
    document.activeElement?.matches(".asset-list input")
      ? /** @type {HTMLElement | null} */ (/** @type {Element} */ (target).closest("button, summary"))
      : null;
  form.addEventListener("mousedown", (event) => pressed(event) && event.preventDefault());
  form.addEventListener("click", (event) => pressed(event)?.focus(), { capture: true });
}
