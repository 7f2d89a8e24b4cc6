/** Limits on each holding and on their number, and on particular assets. */

import { h } from "../lib/dom.js";
import { counted } from "../lib/format.js";
import { assetField, assetListField, listedOnce } from "./assets.js";
import { isFilled } from "./draft.js";
import { numberField, outOfOrder, rowList, SHARE } from "./fields.js";

/** @import { BoundDraft } from "./draft.js" */
/** @import { Setup } from "./state.js" */

const COUNT = { whole: true, least: 1, empty: "No limit" };

/** @type {(text: string) => string} What was typed into a percent field, with one sign. */
export const inPercent = (text) => `${text.replace("%", "").trim()}%`;

/**
 * "5 to 15", "at least 5" or "at most 15"; empty with neither.
 * @param {string} least
 * @param {string} most
 * @param {(text: string) => string} [write]
 */
export function span(least, most, write = (text) => text) {
  if (least && most) return `${write(least)} to ${write(most)}`;
  return least ? `at least ${write(least)}` : most && `at most ${write(most)}`;
}

/** @param {Setup} setup */
export function limitsSection({ draft }) {
  return h(
    "div",
    { class: "fields wide" },
    numberField("Most in one asset", draft, "max_weight", {
      ...SHARE,
      empty: "No limit",
      hint: "A cap keeps the money spread out.",
    }),
    numberField("Smallest position", draft, "min_position", {
      ...SHARE,
      empty: "No limit",
      hint: "An asset is held at this much or more, or not at all.",
    }),
    numberField("Fewest holdings", draft, "min_assets", COUNT),
    numberField("Most holdings", draft, "max_assets", {
      ...COUNT,
      check: () => outOfOrder(draft.min_assets, draft.max_assets),
    }),
  );
}

/** @param {Setup} setup */
export function limitsSummary({ draft }) {
  const count = span(draft.min_assets, draft.max_assets);
  return [
    draft.max_weight && `At most ${inPercent(draft.max_weight)} in one asset`,
    draft.min_position && `No position under ${inPercent(draft.min_position)}`,
    count && `${count} holdings`,
  ];
}

/** @param {Setup} setup */
export function assetsSection(setup) {
  const { draft, market } = setup;
  /** @type {(row: BoundDraft, at: number) => HTMLElement[]} */
  const draw = (row, at) => [
    assetField(market, "Asset", row, "asset", {
      needed: () => isFilled(row),
      check: listedOnce(market, draft.bounds, at),
    }),
    numberField("At least", row, "least", { ...SHARE, empty: "0" }),
    numberField("At most", row, "most", {
      ...SHARE,
      empty: "100",
      check: () =>
        isFilled(row) && !(row.least + row.most).trim()
          ? "Give a least or a most."
          : outOfOrder(row.least, row.most),
    }),
  ];
  return [
    assetListField(setup, "Never hold", draft.exclude, {}),
    assetListField(setup, "Choose only from", draft.assets, {
      hint: `Leave it empty to choose from all ${counted(market.dataset.asset_count, "asset")}.`,
    }),
    h(
      "div",
      { class: "stack tight" },
      h("h3", {}, "Bounds on single assets"),
      h("p", { class: "hint" }, "These hold together with the limit on every asset, and do not lift it."),
      rowList(setup, "Bound", draft.bounds, () => ({ asset: "", least: "", most: "" }), draw),
    ),
  ];
}

/** @param {Setup} setup */
export function assetsSummary({ draft }) {
  const [excluded, bounds] = [draft.exclude.chosen, draft.bounds.filter(isFilled)];
  return [
    draft.assets.chosen.length > 0 && `Only ${counted(draft.assets.chosen.length, "chosen asset")}`,
    excluded.length > 0 &&
      `Never ${excluded.length > 4 ? counted(excluded.length, "named asset") : excluded.join(", ")}`,
    ...(bounds.length > 3
      ? [`Bounds on ${counted(bounds.length, "asset")}`]
      : bounds.map(({ asset, least, most }) => `${asset} ${span(least, most, inPercent)}`)),
  ];
}
