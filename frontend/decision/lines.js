/** A small chart of lines over dates. It takes its colours from the style sheet, and so follows the theme. */

import { h, svg } from "../lib/dom.js";
import { day } from "../lib/format.js";

const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM] = [360, 220, 40, 8, 22];

/**
 * @param {string} title
 * @param {string[]} dates Two or more.
 * @param {(readonly [name: string, values: number[]])[]} series
 * @param {(value: number) => string} text
 */
export function lineChart(title, dates, series, text) {
  const ticks = roundTicks(series.flatMap(([, values]) => values));
  const [low, high] = [ticks[0], ticks[ticks.length - 1]];
  const x = (/** @type {number} */ at) => LEFT + ((WIDTH - LEFT - 2) * at) / (dates.length - 1);
  const y = (/** @type {number} */ value) => TOP + ((HEIGHT - TOP - BOTTOM) * (high - value)) / (high - low);
  const levels = ticks.flatMap((tick) => [
    svg("path", { class: "level", d: `M${LEFT} ${y(tick)}H${WIDTH}` }),
    svg("text", { x: LEFT - 6, y: y(tick) + 4, "text-anchor": "end" }, text(tick)),
  ]);
  const ends = Object.entries({ start: 0, end: dates.length - 1 }).map(([anchor, at]) =>
    svg("text", { x: x(at), y: HEIGHT - 4, "text-anchor": anchor }, day(dates[at])),
  );
  const lines = series.map(([name, values]) =>
    svg("polyline", {
      class: `line ${name}`,
      points: values.map((value, at) => `${x(at)},${y(value)}`).join(" "),
    }),
  );
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": title },
    levels,
    ends,
    lines.reverse(),
  );
  return h("figure", {}, h("figcaption", { class: "hint" }, title), picture);
}

/** @param {number[]} values */
function roundTicks(values) {
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((one, other) => pick(one, other)));
  const rough = Math.max((most - least) / 5, 0.01);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(least / step + 1e-6);
  const count = Math.max(Math.ceil(most / step - 1e-6) - first, 1);
  return Array.from({ length: count + 1 }, (_, at) => (first + at) * step);
}
