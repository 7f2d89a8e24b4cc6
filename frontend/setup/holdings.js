/** What the investor holds now, and how far they will trade from it. */

import { fill, h } from "../lib/dom.js";
import { counted, percent } from "../lib/format.js";
import { holdingsIntake } from "../session/intake.js";
import { assetField, listedOnce } from "./assets.js";
import { heldShare, holdingRows, isFilled } from "./draft.js";
import { numberField, rowList, SHARE } from "./fields.js";
import { inPercent } from "./limits.js";

/** @import { HoldingDraft } from "./draft.js" */
/** @import { Setup } from "./state.js" */

const ROUNDING = 1e-6;

/** @type {WeakMap<Setup, HTMLElement>} The form is drawn again and again, and what was typed must stay. */
const intakes = new WeakMap();

/** @param {Setup} setup */
function intakeOf(setup) {
  const intake =
    intakes.get(setup) ??
    holdingsIntake(setup.market.dataset.id, ({ weights }) => {
      // Down, so that the sum stays within 100%.
      const short = Object.entries(weights).map(([asset, weight]) => [
        asset,
        Math.floor(weight * 1e6 + 1e-6) / 1e6,
      ]);
      setup.draft.holdings = holdingRows(Object.fromEntries(short));
      setup.redraw();
    });
  intakes.set(setup, intake);
  return intake;
}

/** @param {Setup} setup */
export function holdingsSection(setup) {
  const { draft, market } = setup;
  const rows = draft.holdings;
  const total = h("span", { class: "hint" }, totalOf(rows));
  /** @type {(row: HoldingDraft, at: number) => HTMLElement[]} */
  const draw = (row, at) => [
    assetField(market, "Asset", row, "asset", {
      needed: () => isFilled(row),
      check: listedOnce(market, rows, at),
    }),
    numberField("Weight", row, "weight", {
      ...SHARE,
      needed: () => isFilled(row),
      check: () => at === rows.length - 1 && excess(rows),
    }),
  ];
  const list = rowList(setup, "Holding", rows, () => ({ asset: "", weight: "" }), draw, total);
  list.oninput = () => fill(total, totalOf(rows));
  return [
    intakeOf(setup),
    h("p", { class: "hint" }, "Each as a share of all the money to be invested. The rest counts as cash."),
    list,
    h(
      "div",
      { class: "fields wide" },
      numberField("Most turnover", draft, "max_turnover", {
        ...SHARE,
        most: 200,
        empty: "No limit",
        hint: "Buys plus sales. Swapping a tenth of the portfolio is 20%; investing cash counts once.",
        check: () => draft.max_turnover.trim() && !rows.some(isFilled) && "Add your holdings, or empty this.",
      }),
    ),
  ];
}

/** @param {HoldingDraft[]} rows */
function excess(rows) {
  const share = heldShare(rows);
  return share > 1 + ROUNDING && `The weights sum to ${percent(share, 2)}, which is over 100%.`;
}

/** @param {HoldingDraft[]} rows */
function totalOf(rows) {
  const share = heldShare(rows);
  if (!rows.some(isFilled)) return "";
  return `${percent(share)} invested${share > 1 + ROUNDING ? "" : `, ${percent(1 - share)} cash`}`;
}

/** @param {Setup} setup */
export function holdingsSummary({ draft }) {
  const count = draft.holdings.filter(isFilled).length;
  return [
    count > 0 && `${counted(count, "asset")}, ${totalOf(draft.holdings)}`,
    draft.max_turnover && `Turnover at most ${inPercent(draft.max_turnover)}`,
  ];
}
