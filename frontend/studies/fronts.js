/** The results of the studies `frontier` and `comparison`. */

import { fill, h } from "../lib/dom.js";
import { counted, fixed } from "../lib/format.js";
import { table } from "../lib/widgets.js";
import { explorer } from "./explorer.js";
import { METHODS } from "./kinds.js";

/** @import { Portfolio } from "../session/types.js" */
/** @import { Study, View } from "./job.js" */

/** @typedef {{mean: number, sd: number}} Spread */
/** @typedef {{label: string, runs: number, points: number, gd: Spread, igd: Spread, hv: Spread}} Row */

/** Each with the sign that makes less better. */
const INDICATORS = /** @type {const} */ ([
  ["gd", "Distance (GD)", 1],
  ["igd", "Coverage (IGD)", 1],
  ["hv", "Hypervolume", -1],
]);

const LEGEND =
  "Mean ± standard deviation over the runs, with the best in bold. GD is how far a front lies from the best " +
  "that any method found, and IGD how far the best lies from it: lower is better. Hypervolume is how much " +
  "a front dominates: higher is better.";

/**
 * @param {Study} study
 * @returns {View}
 */
export function frontierView(study) {
  const [summary, fronts] = [h("p"), explorer(study, "The frontier")];

  /** @param {{method: string, portfolios: Portfolio[], evaluations: number, seeded: boolean}} result */
  function update({ method, portfolios, evaluations, seeded }) {
    fill(
      summary,
      `${METHODS[method]} found ${counted(portfolios.length, "portfolio")}`,
      evaluations > 0 && ` in ${counted(evaluations, "evaluation")}`,
      seeded ? ", starting from the solver’s own." : ".",
    );
    fronts.update({ [method]: portfolios });
  }

  return { elements: [summary, fronts.element], update };
}

/**
 * @param {Study} study
 * @returns {View}
 */
export function comparisonView(study) {
  const [scores, fronts] = [
    h("section", { class: "card stack" }),
    explorer(study, "Each method’s first run"),
  ];

  /** @param {{table: Row[], fronts: Record<string, Portfolio[]>, summary: string}} result */
  function update(result) {
    const titles = ["Runs", "Portfolios", ...INDICATORS.map(([, title]) => title)];
    const rows = result.table.map((row) => [
      row.label,
      fixed(row.runs),
      fixed(row.points),
      ...INDICATORS.map(([key, , sign]) =>
        score(
          row[key],
          row.runs,
          result.table.every((other) => sign * row[key].mean <= sign * other[key].mean),
        ),
      ),
    ]);
    fill(
      scores,
      h("h2", {}, "How the methods did"),
      h("p", {}, result.summary),
      table("Indicators", ["Method", ...titles.map((number) => ({ number }))], rows),
      h("p", { class: "hint" }, LEGEND),
    );
    fronts.update(result.fronts);
  }

  return { elements: [scores, fronts.element], update };
}

/**
 * @param {Spread} spread
 * @param {number} runs
 * @param {boolean} best
 */
function score({ mean, sd }, runs, best) {
  const spread = h(
    "span",
    { class: "muted", style: runs > 1 ? null : "visibility: hidden" },
    ` ± ${fixed(sd, 5)}`,
  );
  const mark = best && h("span", { class: "visually-hidden" }, " (best)");
  return [h(best ? "b" : "span", {}, fixed(mean, 5), mark), spread];
}
