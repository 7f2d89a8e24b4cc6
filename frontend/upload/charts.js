/** Small charts of the series that were read, in which a misread or a split stands out. */

import { paged, panel } from "../forms/redraw.js";
import { h, svg } from "../lib/dom.js";
import { compact, day } from "../lib/format.js";
import { table } from "../lib/widgets.js";

/** @import { Chart, Finding, Preview } from "./types.js" */

const [WIDTH, HEIGHT] = [160, 44];

const known = (/** @type {Chart} */ chart) => chart.values.filter((value) => value !== null);

/**
 * All share one axis of time, so a late listing starts late. A line marks the date of a warning.
 * @param {Preview} preview
 * @param {Finding[]} warnings
 */
export function charts(preview, warnings) {
  const drawn = preview.charts.filter((chart) => known(chart).length);
  if (!drawn.length) return null;
  const [first, last] = [preview.first_date, preview.last_date].map((date) => Date.parse(date ?? ""));
  const across = (/** @type {string} */ date) => (WIDTH * (Date.parse(date) - first)) / (last - first || 1);
  const draw = (/** @type {Chart} */ chart) =>
    figure(
      chart,
      warnings.filter(({ asset }) => asset === chart.asset),
      across,
    );
  const what = preview.kind === "returns" ? "The growth of 1" : "Prices";
  const which = drawn.length < preview.assets ? ` for ${drawn.length} assets, those with warnings first` : "";
  return h(
    "div",
    { class: "stack tight" },
    h("p", { class: "hint" }, `${what}${which}, each on its own scale, with the last value.`),
    paged(h("ul", { class: "sparks", "data-key": "charts" }), drawn, draw, 8),
  );
}

/**
 * @param {Chart} chart
 * @param {Finding[]} warnings
 * @param {(date: string) => number} across
 */
function figure(chart, warnings, across) {
  const values = known(chart);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const points = chart.values.map((value, at) => {
    if (value === null) return "";
    const height = high > low ? (value - low) / (high - low) : 0.5;
    const point = `${across(chart.dates[at]).toFixed(1)} ${(HEIGHT * (1 - height)).toFixed(1)}`;
    return chart.values[at - 1] == null ? `M${point}h0` : `L${point}`;
  });
  const marks = warnings.map(({ date }) => (date ? `M${across(date).toFixed(1)} 0v${HEIGHT}` : ""));
  const label = `${chart.asset}: between ${compact(low)} and ${compact(high)}`;
  return h(
    "li",
    {},
    h(
      "div",
      { class: "caption" },
      h("b", { title: chart.asset }, chart.asset),
      warnings.length > 0 && h("span", { class: "badge warning", title: warnings[0].message }, "!"),
      h("span", { class: "hint number" }, compact(values[values.length - 1])),
    ),
    svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: "none", role: "img", "aria-label": label },
      svg("path", { class: "mark", d: marks.join("") }),
      svg("path", { class: "series", d: points.join("") }),
    ),
  );
}

/** @param {Preview} preview */
export function chartsTable(preview) {
  const rows = preview.charts.flatMap((chart) => {
    const [values, dates] = [known(chart), chart.dates.filter((_, at) => chart.values[at] !== null)];
    if (!values.length) return [];
    const figures = [values[0], Math.min(...values), Math.max(...values), values[values.length - 1]];
    return [[chart.asset, day(dates[0]), day(dates[dates.length - 1]), ...figures.map(compact)]];
  });
  const columns = ["Asset", "From", "To", ...["First", "Low", "High", "Last"].map((number) => ({ number }))];
  return (
    rows.length > 0 && panel("charts", "The charts as a table", "", table("Charted series", columns, rows))
  );
}
