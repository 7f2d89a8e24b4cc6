/** Flat plots: the curve of two objectives, or the three pairs of three. They need no WebGL. */

import { titleOf } from "../../session/figures.js";
import { boxTraces } from "./box.js";
import { axis, baseLayout, hover, lettered, shortened, token } from "./plotly.js";
import { anticlockwise, coordinates } from "./scene.js";

/** @import { Figures, Frontier } from "../../session/types.js" */
/** @import { Axis, Scene } from "./scene.js" */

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
 * @returns {import("./plotly.js").Figure}
 */
export function pairsFigure(scene, { width, height }) {
  const domains = DOMAINS[scene.axes.length === 2 ? "single" : width > height ? "wide" : "narrow"];
  const plots = domains.map(([across, up], index) => {
    const [x, y] = PAIRS[index].map((at) => scene.axes[at]);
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
function traces({ objectives, axes, frontier, beats, box, path, comparisons, candidates }, x, y, large) {
  const markers = (/** @type {{name?: string, figures: Figures, place?: object}[]} */ spots) => ({
    type: "scatter",
    mode: "markers",
    cliponaxis: false,
    x: coordinates(x, spots),
    y: coordinates(y, spots),
    customdata: spots.map(({ place }) => place),
    ...hover(objectives, spots),
  });
  const curve = axes.length === 2 && frontier.points.length > 1 && !frontier.gaps;
  const dots =
    frontier.triangles.length > 0 ? { size: large ? 4 : 3, opacity: 0.4 } : { size: large ? 6 : 4 };
  const part = (
    /** @type {Frontier} */ { points },
    /** @type {string} */ color,
    /** @type {number} */ width,
  ) => ({
    ...markers(points),
    customdata: points,
    ...(curve ? { mode: "lines", line: { color, width } } : { marker: { color, ...dots } }),
  });
  return [
    shadow(frontier, x, y, "frontier-low"),
    shadow(beats, x, y, "beating"),
    part(frontier, token("frontier-high"), 3),
    part(beats, token("beating"), 6),
    ...(box ? boxTraces(box, x, y) : []),
    {
      ...markers(comparisons),
      marker: { color: token("muted"), size: 10, symbol: comparisons.map(({ symbol }) => symbol) },
    },
    {
      ...markers(path),
      mode: "lines+markers",
      line: { color: token("text"), width: 1.5 },
      marker: { size: 6 },
    },
    ...candidates.map((spot) => ({ ...markers([spot]), ...lettered(spot, large ? 19 : 16) })),
  ];
}

/**
 * The surface, flattened onto two of its axes.
 * @param {Frontier} frontier
 * @param {Axis} x
 * @param {Axis} y
 * @param {string} colour A token's name.
 */
function shadow({ points, triangles }, x, y, colour) {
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
    fillcolor: token(colour),
    opacity: 0.6,
    hoverinfo: "skip",
  };
}
