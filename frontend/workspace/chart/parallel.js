/** Parallel axes: one line for each portfolio, with the best of every objective at the top. */

import { shortText } from "../../session/figures.js";
import { baseLayout, escaped, hover, shortened, token } from "./plotly.js";
import { bundle, disc, marker, strand } from "./shapes.js";

/** @import { Figures } from "../../session/types.js" */
/** @import { Scene } from "./scene.js" */
/** @import { Pixel } from "./shapes.js" */

/** The mean width of a letter of an axis title, in pixels. */
const LETTER = 6.6;

const MARGIN = { l: 0, r: 0, t: 52, b: 22 };

/** The room beyond the best and the worst, as a share of an axis. */
const BEYOND = 0.04;

/** @type {(scene: Scene) => number} The room beside the outer axes, as a share of that between two. */
const overhang = ({ axes }) => (axes.length > 3 ? 0.5 : 0.25);

/**
 * @param {Scene} scene
 * @param {{width: number}} size
 * @returns {import("./plotly.js").Figure}
 */
export function parallelFigure(scene, { width }) {
  const { objectives, axes, frontier, comparisons } = scene;
  const x = axes.map((_, index) => index);
  const merits = (/** @type {Figures} */ figures) => axes.map(({ scale }) => scale.merit(figures));
  const data = [
    {
      type: "scatter",
      mode: "lines",
      hoverinfo: "skip",
      x: frontier.points.flatMap(() => [...x, null]),
      y: frontier.points.flatMap(({ figures }) => [...merits(figures), null]),
      opacity: 0.2,
      line: { color: token("frontier-high"), width: 0.8 },
    },
    ...comparisons.map((spot) => ({
      type: "scatter",
      mode: "lines+markers",
      x,
      y: merits(spot.figures),
      line: { color: token("muted"), width: 1.5, dash: "dot" },
      marker: { symbol: spot.symbol, size: 8 },
      ...hover(
        objectives,
        x.map(() => spot),
      ),
    })),
  ];
  const layout = {
    ...baseLayout(),
    dragmode: false,
    margin: { ...MARGIN },
    xaxis: {
      range: [-overhang(scene), x.length - 1 + overhang(scene)],
      tickvals: x,
      showticklabels: false,
      gridcolor: token("line-strong"),
      zeroline: false,
      fixedrange: true,
    },
    yaxis: { range: [-BEYOND, 1 + BEYOND], visible: false, fixedrange: true },
    annotations: ends(scene, Math.floor(width / x.length / LETTER)),
  };
  return { data, layout };
}

/**
 * @param {Scene} scene
 * @param {{width: number, height: number}} size
 */
export function parallelShapes(scene, { width, height }) {
  const { axes, beats, path, sketched, candidates } = scene;
  const gaps = axes.length - 1;
  /** @type {(spot: {figures: Figures}) => Pixel[]} */
  const line = ({ figures }) =>
    axes.map(({ scale }, index) => [
      (width * (index + overhang(scene))) / (gaps + 2 * overhang(scene)),
      MARGIN.t + ((height - MARGIN.t - MARGIN.b) * (1 + BEYOND - scale.merit(figures))) / (1 + 2 * BEYOND),
    ]);
  const letters = candidates.map((spot) => {
    // Each letter sits at its own place along the lines, so that close lines do not hide each other's.
    const at = ((spot.place.candidate + 0.6) * gaps) / (gaps + 1.2);
    const [left, right] = line(spot).slice(Math.floor(at));
    const [x, y] = left.map((from, axis) => from + (at % 1) * (right[axis] - from));
    return disc(spot, [x, y], 19);
  });
  return [
    bundle("beating", beats.points.map(line)),
    bundle("steps-taken", path.slice(0, -1).map(line)),
    bundle("sketched", sketched.map(line)),
    ...sketched.flatMap((spot) => line(spot).map((at) => marker(spot, at))),
    ...candidates.map((spot) => strand(spot, line(spot))),
    ...letters,
  ];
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
