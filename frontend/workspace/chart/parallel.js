/** Parallel axes: one line for each portfolio, with the best of every objective at the top. */

import { shortText } from "../../session/figures.js";
import { baseLayout, escaped, hover, lettered, shortened, token } from "./plotly.js";

/** @import { Figures } from "../../session/types.js" */
/** @import { Scene } from "./scene.js" */

/** The mean width of a letter of an axis title, in pixels. */
const LETTER = 6.6;

/**
 * @param {Scene} scene
 * @param {{width: number}} size
 * @returns {import("./plotly.js").Figure}
 */
export function parallelFigure(scene, { width }) {
  const { objectives, axes, frontier, beats, path, comparisons, candidates } = scene;
  const x = axes.map((_, index) => index);
  const merits = (/** @type {Figures} */ figures) => axes.map(({ scale }) => scale.merit(figures));
  const line = (/** @type {{name: string, figures: Figures, place?: object}} */ spot) => ({
    type: "scatter",
    mode: "lines+markers",
    x,
    y: merits(spot.figures),
    customdata: x.map(() => spot.place),
    ...hover(
      objectives,
      x.map(() => spot),
    ),
  });
  const bundle = (/** @type {{figures: Figures}[]} */ spots) => ({
    type: "scatter",
    mode: "lines",
    hoverinfo: "skip",
    x: spots.flatMap(() => [...x, null]),
    y: spots.flatMap(({ figures }) => [...merits(figures), null]),
  });
  const data = [
    { ...bundle(frontier.points), opacity: 0.2, line: { color: token("frontier-high"), width: 0.8 } },
    { ...bundle(beats.points), opacity: 0.5, line: { color: token("beating"), width: 1 } },
    { ...bundle(path.slice(0, -1)), opacity: 0.55, line: { color: token("text"), width: 1 } },
    ...comparisons.map((spot) => ({
      ...line(spot),
      line: { color: token("muted"), width: 1.5, dash: "dot" },
      marker: { symbol: spot.symbol, size: 8 },
    })),
    ...candidates.map((spot) => ({
      ...line(spot),
      line: { color: spot.colour, width: spot.current ? 3.5 : 1.5 },
      marker: { size: spot.current ? 9 : 6 },
    })),
    ...candidates.map((spot) => {
      // Each letter sits at its own place along the lines, so that close lines do not hide each other's.
      const at = ((spot.place.candidate + 0.6) * (x.length - 1)) / (x.length + 0.2);
      const [left, right] = merits(spot.figures).slice(Math.floor(at));
      return { ...line(spot), x: [at], y: [left + (at % 1) * (right - left)], ...lettered(spot, 19) };
    }),
  ];
  const overhang = x.length > 3 ? 0.5 : 0.25;
  const layout = {
    ...baseLayout(),
    dragmode: false,
    margin: { l: 0, r: 0, t: 52, b: 22 },
    xaxis: {
      range: [-overhang, x.length - 1 + overhang],
      tickvals: x,
      showticklabels: false,
      gridcolor: token("line-strong"),
      zeroline: false,
      fixedrange: true,
    },
    yaxis: { range: [-0.04, 1.04], visible: false, fixedrange: true },
    annotations: ends(scene, Math.floor(width / x.length / LETTER)),
  };
  return { data, layout };
}

/**
 * @param {Scene} scene
 * @param {number} room How many letters fit above an axis.
 */
function ends({ axes }, room) {
  return axes.flatMap(({ objective, scale, colour }, x) => {
    const common = { x, yref: "paper", showarrow: false };
    const best = room > 11 ? "best " : "";
    return [
      {
        ...common,
        y: 1,
        yanchor: "bottom",
        yshift: 17,
        text: wrapped(objective.label, room),
        font: { size: room > 11 ? 12 : 10, color: colour, weight: 600 },
      },
      { ...common, y: 1, yanchor: "bottom", text: best + escaped(shortText(objective, scale.best)) },
      { ...common, y: 0, yanchor: "top", text: escaped(shortText(objective, scale.worst)) },
    ];
  });
}

/**
 * A title on at most two lines.
 * @param {string} label
 * @param {number} room
 */
function wrapped(label, room) {
  const cut = label.length > room ? label.lastIndexOf(" ", room) : -1;
  const lines = cut > 0 ? [label.slice(0, cut), label.slice(cut + 1)] : [label];
  return lines.map((line) => shortened(line, room + 1)).join("<br>");
}
