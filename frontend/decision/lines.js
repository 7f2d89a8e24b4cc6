/** A small chart of lines over dates. It takes its colours from the style sheet, and so follows the theme. */

import { fill, h, svg } from "../lib/dom.js";
import { day } from "../lib/format.js";

const [HEIGHT, LEFT, TOP, BOTTOM] = [220, 44, 8, 22];
/** About the pixels that a date needs on its axis. */
const DATE_ROOM = 190;

/**
 * @param {string} title
 * @param {string[]} dates Two or more.
 * @param {(readonly [name: string, values: number[]])[]} series
 * @param {(value: number) => string} text
 */
export function lineChart(title, dates, series, text) {
  const frame = h("div", { style: `height: ${HEIGHT}px` });
  const redraw = () => frame.clientWidth && fill(frame, drawn(title, dates, series, text, frame.clientWidth));
  new ResizeObserver(redraw).observe(frame);
  return h("figure", {}, h("figcaption", { class: "hint" }, title), frame);
}

/** @type {(...chart: [...Parameters<typeof lineChart>, width: number]) => SVGElement} */
function drawn(title, dates, series, text, width) {
  const ticks = roundTicks(series.flatMap(([, values]) => values));
  const [low, high] = [ticks[0], ticks[ticks.length - 1]];
  const x = (/** @type {number} */ at) => LEFT + ((width - LEFT - 2) * at) / (dates.length - 1);
  const y = (/** @type {number} */ value) => TOP + ((HEIGHT - TOP - BOTTOM) * (high - value)) / (high - low);
  const levels = ticks.flatMap((tick) => [
    svg("path", { class: "level", d: `M${LEFT} ${y(tick)}H${width}` }),
    svg("text", { x: LEFT - 6, y: y(tick) + 4, "text-anchor": "end" }, text(tick)),
  ]);
  const gaps = Math.min(Math.floor(width / DATE_ROOM) || 1, dates.length - 1);
  const ends = Array.from({ length: gaps + 1 }, (_, tick) => {
    const at = Math.round((tick * (dates.length - 1)) / gaps);
    const anchor = tick === 0 ? "start" : tick === gaps ? "end" : "middle";
    return svg("text", { x: x(at), y: HEIGHT - 4, "text-anchor": anchor }, day(dates[at]));
  });
  const lines = series.map(([name, values]) =>
    svg("polyline", {
      class: `line ${name}`,
      points: values.map((value, at) => `${x(at)},${y(value)}`).join(" "),
    }),
  );
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": title },
    levels,
    ends,
    lines.reverse(),
  );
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
