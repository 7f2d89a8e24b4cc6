/** Fronts on a chart and in a table, beside the portfolio that is picked from them. */

import { button, select } from "../forms/controls.js";
import { fill, h } from "../lib/dom.js";
import { fixed } from "../lib/format.js";
import { field, fold, table } from "../lib/widgets.js";
import { shortText, titleOf } from "../session/figures.js";
import { axis, hover, token } from "../workspace/chart/plotly.js";
import { Scale } from "../workspace/scale.js";
import { axisTitle, chart } from "./chart.js";
import { METHODS } from "./kinds.js";
import { portfolioCard } from "./portfolio.js";

/** @import { Portfolio } from "../session/types.js" */
/** @import { Study } from "./job.js" */

/** @typedef {{method: string, name: string, portfolio: Portfolio, figures: Portfolio["figures"]}} Spot */

/** A shape as well as a colour. @type {Record<string, [symbol: string, colour: string]>} */
const LOOKS = {
  adjustable_weights: ["circle", "accent"],
  grid: ["circle", "accent"],
  nsga2: ["square-open", "candidate-0"],
  mocell: ["diamond-open", "candidate-1"],
  fastpga: ["triangle-up-open", "candidate-2"],
  abyss: ["x-thin-open", "candidate-3"],
};

/**
 * @param {Study} study
 * @param {string} title
 */
export function explorer(study, title) {
  const { objectives, options } = study.job;
  /** @type {Spot[]} */
  let spots = [];
  /** @type {Spot} */
  let picked;

  const choices = objectives.map(({ label }, at) => /** @type {const} */ ([String(at), label]));
  const spanned = choices.filter((_, at) => options.among?.includes(objectives[at].id) ?? true);
  const axes = [0, 1].map((side) => select(choices, spanned[side][0]));
  const [card, rows] = [portfolioCard(study), h("div", { class: "study-rows" })];
  const plot = chart(title, figure, study.signal, {
    plotly_click: ({ points }) => pick(spots[points[0].customdata] ?? picked),
  });

  /** @param {Spot} spot */
  function pick(spot) {
    picked = spot;
    card.update(spot.name, spot.portfolio);
    plot.draw();
  }

  function figure() {
    const figures = spots.map((spot) => spot.figures);
    const [across, up] = axes.map(({ value }) => Scale.around(objectives[Number(value)], figures));
    const place = (/** @type {Spot[]} */ some) => ({
      type: "scatter",
      mode: "markers",
      x: some.map((spot) => across.coordinate(spot.figures[across.objective.id])),
      y: some.map((spot) => up.coordinate(spot.figures[up.objective.id])),
    });
    const methods = [...new Set(spots.map(({ method }) => method))];
    const fronts = methods.map((method) => {
      const [own, [symbol, colour]] = [
        spots.filter((spot) => spot.method === method),
        LOOKS[methods.length > 1 ? method : "grid"],
      ];
      const marker = { symbol, color: token(colour), size: 7 };
      const customdata = own.map((spot) => spots.indexOf(spot));
      return { ...place(own), ...hover(objectives, own), name: METHODS[method], marker, customdata };
    });
    const ring = { symbol: "circle-open", size: 17, color: token("text"), line: { width: 2 } };
    const [xaxis, yaxis] = [across, up].map((scale) => ({
      ...axis(scale),
      ...axisTitle(titleOf(scale.objective)),
    }));
    return {
      data: [...fronts, { ...place([picked]), marker: ring, showlegend: false, hoverinfo: "skip" }],
      layout: { xaxis, yaxis, showlegend: methods.length > 1, uirevision: "kept" },
    };
  }

  /** @param {Spot} spot */
  function row(spot) {
    const show = () => {
      pick(spot);
      card.element.querySelector("button")?.focus();
    };
    return [
      button(spot.name, show, { class: "button quiet small" }),
      ...objectives.map((objective) => shortText(objective, spot.figures[objective.id])),
      fixed(Object.keys(spot.portfolio.weights).length),
    ];
  }

  /** @param {Record<string, Portfolio[]>} fronts */
  function update(fronts) {
    const several = Object.keys(fronts).length > 1;
    spots = Object.entries(fronts).flatMap(([method, portfolios]) =>
      portfolios.map((portfolio, at) => {
        const name = `${several ? METHODS[method] : "Portfolio"} ${at + 1}`;
        return { method, name, portfolio, figures: portfolio.figures };
      }),
    );
    const columns = ["Portfolio", ...[...objectives.map(titleOf), "Holdings"].map((number) => ({ number }))];
    fill(rows, table(title, columns, spots.map(row)));
    const middle = spots[Math.floor(Object.values(fronts)[0].length / 2)];
    pick(spots.find(({ name }) => name === picked?.name) ?? middle);
  }

  const pickers = h(
    "div",
    { class: "row study-axes", onchange: plot.draw },
    field("Across", axes[0]),
    field("Up", axes[1]),
  );
  const panel = h(
    "section",
    { class: "card stack tight" },
    h("div", { class: "row spread" }, h("h2", {}, title), objectives.length > 2 && pickers),
    plot.element,
    h(
      "p",
      { class: "hint" },
      "Click a point, or a name in the table, to see what it holds.",
      spanned.length > 2 &&
        " A point that looks beaten here may be better in an objective that is not drawn.",
    ),
    fold("As a table", rows),
  );
  return { element: h("div", { class: "study-split" }, panel, card.element), update };
}
