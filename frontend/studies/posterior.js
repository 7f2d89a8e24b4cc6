/** The result of the study `posterior`. */

import { fill, h } from "../lib/dom.js";
import { fixed, percent } from "../lib/format.js";
import { fold, notice, table } from "../lib/widgets.js";
import { bullets } from "../session/caveats.js";
import { colourOf, fullText } from "../session/figures.js";
import { escaped, token } from "../workspace/chart/plotly.js";
import { axisTitle, chart } from "./chart.js";
import { portfolioCard } from "./portfolio.js";

/** @import { Objective, Point, Portfolio } from "../session/types.js" */
/** @import { Study, View } from "./job.js" */

/** @typedef {{mean: number, sd: number, error: number | null}} Moments */

/**
 * @typedef {object} Posterior
 * @property {Record<string, Moments>} alpha
 * @property {Record<string, number[]>} densities Heights of equal bins from 0 to 1. Empty for fixed weights.
 * @property {(Moments & {asset: string, probability: number})[]} assets
 * @property {number} held_above
 * @property {Point} mean
 * @property {Portfolio} portfolio
 * @property {Record<string, number | null> & {converged: boolean}} diagnostics
 * @property {string[]} warnings
 * @property {string[]} explanation
 */

const DASHES = ["solid", "dash", "dot", "dashdot", "longdash", "longdashdot"];

/** @type {[key: string, name: string, digits: number, meaning: string][]} */
const DIAGNOSTICS = [
  ["effective_sample_size", "Effective sample size", 0, "How many independent draws these are worth."],
  [
    "geweke",
    "Geweke’s diagnostic",
    2,
    "Drift from early draws to late ones, in standard errors. Near 0 is good.",
  ],
  [
    "error_between_groups",
    "Error between groups",
    4,
    "The largest standard error of a mean, in units of range.",
  ],
  ["r_hat", "R-hat", 3, "Spread of all draws over the spread within a group. Near 1 is good."],
  ["acceptance", "Acceptance", 2, "The share of proposed moves that were taken."],
  ["draws", "Draws", 0, "In all groups together."],
];

/** @type {(titles: string[]) => {number: string}[]} */
const numbers = (titles) => titles.map((number) => ({ number }));

/** @type {(moments: Moments) => string[]} */
const momentCells = ({ mean, sd, error }) => [
  percent(mean),
  percent(sd),
  error === null ? "–" : percent(error, 2),
];

/**
 * @param {Study} study
 * @returns {View}
 */
export function posteriorView(study) {
  const { objectives } = study.job;
  /** @type {Posterior} */
  let shown;
  const [words, assets, checks] = [0, 1, 2].map(() => h("section", { class: "card stack" }));
  const [moments, bins, card] = [h("div"), h("div", { class: "study-rows" }), portfolioCard(study)];
  const plot = chart("Densities of the weights", () => densityFigure(objectives, shown), study.signal);
  const binsFold = fold("The densities as a table", bins);

  /** @param {Posterior} result */
  function update(result) {
    shown = result;
    fill(
      words,
      h("h2", {}, "In plain words"),
      result.warnings.map((warning) => notice("warning", warning)),
      bullets(result.explanation),
    );
    fill(moments, momentsTable(objectives, result));
    fill(assets, assetsPart(result));
    fill(checks, diagnosticsPart(result));
    card.update("The best portfolio at these weights", result.portfolio);
    binsFold.hidden = plot.element.hidden = Object.keys(result.densities).length === 0;
    if (binsFold.hidden) return;
    fill(bins, binsTable(objectives, result));
    plot.draw();
  }

  const title = h("h2", {}, "The weight of each objective");
  const weights = h("section", { class: "card stack tight" }, title, plot.element, moments, binsFold);
  const main = h("div", { class: "stack" }, weights, assets, checks);
  return { elements: [words, h("div", { class: "study-split" }, main, card.element)], update };
}

/**
 * @param {Objective[]} objectives
 * @param {Posterior} posterior
 */
function densityFigure(objectives, { densities }) {
  const data = objectives.map(({ id, label }, at) => ({
    type: "scatter",
    mode: "lines",
    name: escaped(label),
    x: densities[id].map((_, bin, all) => (bin + 0.5) / all.length),
    y: densities[id],
    line: { color: token(colourOf(objectives, at)), width: 2.5, dash: DASHES[at % DASHES.length] },
    hovertemplate: "%{x:.0%}: %{y:.2f}",
  }));
  const grid = { gridcolor: token("line"), zeroline: false };
  const xaxis = { ...grid, ...axisTitle("Weight of the objective"), range: [0, 1], tickformat: ".0%" };
  const yaxis = { ...grid, ...axisTitle("Density"), rangemode: "tozero" };
  return { data, layout: { xaxis, yaxis, showlegend: true } };
}

/**
 * @param {Objective[]} objectives
 * @param {Posterior} posterior
 */
function momentsTable(objectives, { alpha, mean }) {
  const rows = objectives.map((objective) => [
    objective.label,
    ...momentCells(alpha[objective.id]),
    fullText(objective, mean.figures[objective.id]),
  ]);
  const titles = ["Mean weight", "Spread", "Error", "Average portfolio"];
  return table("Weights of the objectives", ["Objective", ...numbers(titles)], rows);
}

/**
 * @param {Objective[]} objectives
 * @param {Posterior} posterior
 */
function binsTable(objectives, { densities }) {
  const rows = densities[objectives[0].id].map((_, bin, { length }) => [
    `${percent(bin / length)} to ${percent((bin + 1) / length)}`,
    ...objectives.map(({ id }) => fixed(densities[id][bin], 2)),
  ]);
  return table(
    "Densities of the weights",
    ["Weight", ...numbers(objectives.map(({ label }) => label))],
    rows,
  );
}

/** @param {Posterior} posterior */
function assetsPart({ assets, held_above }) {
  const rows = assets.map((holding) => [
    h("div", { class: "holding", style: `--share: ${holding.probability}` }, h("b", {}, holding.asset)),
    percent(holding.probability, 0),
    ...momentCells(holding),
  ]);
  const list = table(
    "Chance of being held",
    ["Asset", ...numbers(["Chance", "Mean weight", "Spread", "Error"])],
    rows,
  );
  return [
    h("h2", {}, "How likely each asset is to be held"),
    held_above > 0 && h("p", { class: "hint" }, `An asset counts as held above ${percent(held_above, 0)}.`),
    h("div", { class: "study-rows" }, list),
  ];
}

/** @param {Posterior} posterior */
function diagnosticsPart({ diagnostics }) {
  const rows = DIAGNOSTICS.map(([key, name, digits, meaning]) => {
    const figure = diagnostics[key];
    return [[name, h("p", { class: "hint" }, meaning)], figure === null ? "–" : fixed(figure, digits)];
  });
  const [look, verdict] = diagnostics.converged ? ["success", "Converged"] : ["warning", "Not converged"];
  return [
    h(
      "div",
      { class: "row" },
      h("h2", {}, "Can the sample be trusted?"),
      h("span", { class: `badge ${look}` }, verdict),
    ),
    table("Diagnostics", ["Diagnostic", { number: "Value" }], rows),
  ];
}
