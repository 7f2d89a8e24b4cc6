/** Flat plots: the curve of two objectives, or the three pairs of three. They need no WebGL. */

import { titleOf } from "../../session/figures.js";
import { boxTraces } from "./box.js";
import { axis, baseLayout, hover, shortened, token } from "./plotly.js";
import { anticlockwise, coordinates } from "./scene.js";
import { disc, marker, shading, trail } from "./shapes.js";

/** @import { Figures, Frontier } from "../../session/types.js" */
/** @import { Axis, Scene } from "./scene.js" */
/** @import { Locator } from "./shapes.js" */

/** Which objectives each plot sets against each other, and its share of the chart across and up. */
const PAIRS = [
  [0, 1],
  [2, 1],
  [0, 2],
];
const DOMAINS = {
  single: [
    [
      [0, 1],
      [0, 1],
    ],
  ],
  wide: [
    [
      [0, 0.53],
      [0, 1],
    ],
    [
      [0.64, 1],
      [0.58, 1],
    ],
    [
      [0.64, 1],
      [0, 0.42],
    ],
  ],
  narrow: [
    [
      [0, 1],
      [0.74, 1],
    ],
    [
      [0, 1],
      [0.37, 0.63],
    ],
    [
      [0, 1],
      [0, 0.26],
    ],
  ],
};

const MARGIN = { l: 52, r: 8, t: 12, b: 42 };

/**
 * @param {Scene} scene
 * @param {{width: number, height: number}} size
 */
function plotsOf({ axes }, { width, height }) {
  const domains = DOMAINS[axes.length === 2 ? "single" : width > height ? "wide" : "narrow"];
  return domains.map(([across, up], index) => {
    const [x, y] = PAIRS[index].map((at) => axes[at]);
    return { x, y, across, up };
  });
}

/** @type {(scene: Scene) => boolean} */
const isCurve = ({ axes, frontier }) => axes.length === 2 && frontier.points.length > 1 && !frontier.gaps;

/**
 * @param {Scene} scene
 * @param {{width: number, height: number}} size
 * @returns {import("./plotly.js").Figure}
 */
export function pairsFigure(scene, size) {
  const plots = plotsOf(scene, size).map(({ x, y, across, up }, index) => {
    const suffix = index === 0 ? "" : index + 1;
    return {
      traces: traces(scene, x, y, index === 0).map((trace) => ({
        ...trace,
        xaxis: `x${suffix}`,
        yaxis: `y${suffix}`,
      })),
      axes: {
        [`xaxis${suffix}`]: edge(x, across, `y${suffix}`),
        [`yaxis${suffix}`]: edge(y, up, `x${suffix}`),
      },
    };
  });
  const frame = { ...baseLayout(), dragmode: false, margin: { ...MARGIN } };
  return {
    data: plots.flatMap((plot) => plot.traces),
    layout: Object.assign(frame, ...plots.map((plot) => plot.axes)),
  };
}

/**
 * @param {Scene} scene
 * @param {{width: number, height: number}} size
 */
export function pairsShapes(scene, size) {
  const { l, r, t, b } = MARGIN;
  return plotsOf(scene, size).flatMap(({ x, y, across, up }, index) => {
    /** @type {Locator} */
    const at = ({ figures }) => [
      l + (size.width - l - r) * along(x, across, figures),
      size.height - b - (size.height - t - b) * along(y, up, figures),
    ];
    return [
      shading(scene.beats, at, isCurve(scene)),
      trail(scene.path, at),
      ...scene.sketched.map((spot) => marker(spot, at(spot))),
      ...scene.candidates.map((spot) => disc(spot, at(spot), index === 0 ? 19 : 16)),
    ];
  });
}

/**
 * Where figures fall, as a share of the chart within its margins.
 * @param {Axis} axis
 * @param {number[]} domain
 * @param {Figures} figures
 */
function along({ objective, scale }, [from, to], figures) {
  const [low, high] = scale.range();
  return from + ((to - from) * (scale.coordinate(figures[objective.id]) - low)) / (high - low);
}

/**
 * The figures at a pixel of a single plot with linear axes, or null outside them.
 * @param {Scene} scene
 * @param {{width: number, height: number}} size
 * @param {number} x
 * @param {number} y
 * @returns {Figures | null}
 */
export function figuresAt({ axes }, { width, height }, x, y) {
  const { l, r, t, b } = MARGIN;
  const shares = [(x - l) / (width - l - r), (height - b - y) / (height - t - b)];
  if (shares.some((share) => share < 0 || share > 1)) return null;
  return Object.fromEntries(
    axes.map(({ objective, scale }, index) => {
      const [low, high] = scale.range();
      return [objective.id, low + shares[index] * (high - low)];
    }),
  );
}

/**
 * @param {Axis} one
 * @param {number[]} domain
 * @param {string} anchor
 */
function edge({ objective, scale, colour }, domain, anchor) {
  const title = { text: shortened(titleOf(objective), 28), standoff: 6, font: { size: 12, color: colour } };
  return { ...axis(scale), title, domain, anchor, fixedrange: true };
}

/**
 * @param {Scene} scene
 * @param {Axis} x
 * @param {Axis} y
 * @param {boolean} large
 */
function traces(scene, x, y, large) {
  const { objectives, frontier, box, comparisons } = scene;
  const markers = (/** @type {{name?: string, figures: Figures}[]} */ spots) => ({
    type: "scatter",
    mode: "markers",
    cliponaxis: false,
    x: coordinates(x, spots),
    y: coordinates(y, spots),
    ...hover(objectives, spots),
  });
  const color = token("frontier-high");
  const dots =
    frontier.triangles.length > 0 ? { size: large ? 4 : 3, opacity: 0.4 } : { size: large ? 6 : 4 };
  return [
    shadow(frontier, x, y),
    {
      ...markers(frontier.points),
      customdata: frontier.points,
      ...(isCurve(scene) ? { mode: "lines", line: { color, width: 3 } } : { marker: { color, ...dots } }),
    },
    ...(box ? boxTraces(box, x, y) : []),
    {
      ...markers(comparisons),
      marker: { color: token("muted"), size: 10, symbol: comparisons.map(({ symbol }) => symbol) },
    },
  ];
}

/**
 * The surface, flattened onto two of its axes.
 * @param {Frontier} frontier
 * @param {Axis} x
 * @param {Axis} y
 */
function shadow({ points, triangles }, x, y) {
  const [across, up] = [coordinates(x, points), coordinates(y, points)];
  const faces = anticlockwise(triangles, across, up);
  const outline = (/** @type {number[]} */ at) =>
    faces.flatMap((face) => [...face.map((corner) => at[corner]), null]);
  return {
    type: "scatter",
    mode: "none",
    x: outline(across),
    y: outline(up),
    fill: "toself",
    fillcolor: token("frontier-low"),
    opacity: 0.6,
    hoverinfo: "skip",
  };
}
