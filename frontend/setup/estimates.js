/** Which dates the estimates rest on, how they are made, and the investor's own views. */

import { read } from "../forms/numbers.js";
import { h } from "../lib/dom.js";
import { counted, day, percent } from "../lib/format.js";
import { field } from "../lib/widgets.js";
import { assetField } from "./assets.js";
import { checked } from "./checks.js";
import { isFilled } from "./draft.js";
import { choiceField, explainedField, input, numberField, rowList } from "./fields.js";

/** @import { ViewDraft } from "./draft.js" */
/** @import { Setup } from "./state.js" */

const MEANS = [
  ["bayes_stein", "Cautious averages", "Past averages, pulled toward each other (Bayes-Stein)."],
  ["sample", "Past averages", "Taken as they are, which trusts past luck."],
  ["black_litterman", "Implied by the market", "What would explain the market's weights (Black-Litterman)."],
  ["attribute", "My own figures", "Taken from a column of the dataset's attributes."],
];
const COVARIANCES = [
  ["ledoit_wolf", "Cautious history", "The past, with its noise damped (Ledoit-Wolf)."],
  ["sample", "Plain history", "Every date counts the same."],
  ["exponential", "Recent history", "Older dates count for less and less."],
];
const MISSING = [
  ["exclude", "Leave the asset out", "It is not bought, and the session names it."],
  ["median", "Give it the median", "It counts as typical, and the session names it."],
  ["worst", "Give it the worst value", "It counts as the worst there is, and the session names it."],
];
const NEED_HISTORY = ["bayes_stein", "ledoit_wolf", "exponential"];

/** @param {Setup} setup */
export function datesSection({ draft, market }) {
  const { start, end } = market.dataset;
  /** @type {(label: string, key: "start" | "end", edge: string | null) => HTMLElement} */
  const dateField = (label, key, edge) => {
    const control = input(draft, key, { type: "date", min: start, max: end });
    const fault = () => {
      if (control.validity.badInput) return "Finish the date, or clear it.";
      const reversed = draft[key] && (draft.start || `${start}`) >= (draft.end || `${end}`);
      return reversed && "The window must begin before it ends.";
    };
    return field(label, checked(control, fault), `If empty, ${day(edge ?? "")}.`);
  };
  return h(
    "div",
    { class: "fields" },
    dateField("From", "start", start),
    dateField("To", "end", end),
    numberField("Each return spans", draft, "horizon", {
      unit: `${market.period}s`,
      whole: true,
      least: 1,
      empty: "1",
      hint: market.period === "day" && "Trading days: 5 is a week.",
    }),
  );
}

/** @param {Setup} setup */
export function datesSummary({ draft, market }) {
  const [start, end] = [draft.start || market.dataset.start, draft.end || market.dataset.end];
  const horizon = read(draft.horizon) || 1;
  return [
    start && end && `${day(start)} to ${day(end)}`,
    horizon > 1 && `Returns over ${counted(horizon, market.period)}`,
  ];
}

/** @param {Setup} setup */
export function estimatesSection(setup) {
  const { draft, market } = setup;
  const columns = market.choices.attributes.filter(({ median }) => median !== null);
  const possible = (/** @type {string[]} */ [way]) =>
    way === "attribute" ? columns.length > 0 : market.hasHistory || !NEED_HISTORY.includes(way);
  const halfLife =
    draft.covariance === "exponential" &&
    numberField("Half-life", draft, "halfLife", {
      unit: `${market.period}s`,
      least: 1,
      empty: "Automatic",
      hint: "A date this far back counts half.",
    });
  return [
    h(
      "div",
      { class: "fields wide" },
      h(
        "div",
        { class: "stack" },
        explainedField(setup, "Expected returns", draft, "mean", MEANS.filter(possible)),
        draft.mean === "attribute" && ownReturnFields(setup),
      ),
      h(
        "div",
        { class: "stack" },
        explainedField(setup, "Risk is estimated from", draft, "covariance", COVARIANCES.filter(possible)),
        halfLife,
      ),
      explainedField(setup, "If an asset lacks an attribute in use", draft, "missing", MISSING),
    ),
  ];
}

/**
 * The range is shown as it will be read, so that a column in percent is seen to be a hundred times too large.
 * @param {Setup} setup
 */
function ownReturnFields(setup) {
  const { draft, market } = setup;
  const columns = market.choices.attributes.filter(
    ({ median, name }) => median !== null || name === draft.meanAttribute,
  );
  const { min, max } = columns.find(({ name }) => name === draft.meanAttribute) ?? {};
  const range = min != null && max != null ? ` These run from ${percent(min)} to ${percent(max)}.` : "";
  const options = columns.map(({ name }) => /** @type {const} */ ([name, market.attributeLabel(name)]));
  return [
    choiceField(setup, "Column", draft, "meanAttribute", [["", "Choose…"], ...options], {
      hint: `Read as fractions: 0.08 is 8%.${range}`,
      check: () => !draft.meanAttribute && "Choose the column that holds your figures.",
    }),
    choiceField(setup, "Its figures are", draft, "meanSpan", [
      ["year", "Per year"],
      ["period", "Per return period"],
    ]),
  ];
}

/** @param {Setup} setup */
export function estimatesSummary({ draft, market }) {
  /** @type {(ways: string[][], way: string) => string | undefined} */
  const named = (ways, way) => ways.find(([value]) => value === way)?.[1].toLowerCase();
  const own = draft.mean === "attribute" && draft.meanAttribute;
  return [
    `Returns: ${own ? market.attributeLabel(own) : named(MEANS, draft.mean)}`,
    `Risk: ${named(COVARIANCES, draft.covariance)}`,
    draft.missing !== "exclude" && `Missing attributes: the ${draft.missing}`,
  ];
}

/** @param {Setup} setup */
export function viewsSection(setup) {
  const { draft, market } = setup;
  /** @param {ViewDraft} view */
  function draw(view) {
    const needed = () => isFilled(view);
    const itself = () =>
      view.versus && market.find(view.versus) === market.find(view.asset) && "Name another asset.";
    return [
      assetField(market, "Asset", view, "asset", { needed }),
      numberField("Will return", view, "value", { unit: "%/yr", needed }),
      assetField(market, "More than", view, "versus", { empty: "Optional asset", check: itself }),
      numberField("Confidence", view, "confidence", { unit: "%", least: 0.1, most: 100, needed }),
    ];
  }
  const blank = () => ({ asset: "", value: "", versus: "", confidence: "50" });
  return [
    h(
      "p",
      { class: "hint" },
      "Say what an asset will return, or by how much it will beat another. At 50% confidence, the estimate moves " +
        "halfway to your view. Assets that move with it follow (Black-Litterman).",
    ),
    rowList(setup, "View", draft.views, blank, draw),
  ];
}

/** @param {Setup} setup */
export function viewsSummary({ draft }) {
  const assets = draft.views.filter(isFilled).map(({ asset }) => asset);
  return [
    assets.length > 0 && `On ${assets.length > 4 ? counted(assets.length, "asset") : assets.join(", ")}`,
  ];
}
