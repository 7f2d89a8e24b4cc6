/** The frontier of three objectives as a shaded surface. Every axis grows towards better. */

import { titleOf } from "../../session/figures.js";
import { axis, baseLayout, hover, shortened, token } from "./plotly.js";
import { anticlockwise, coordinates } from "./scene.js";

/** @import { Figures, Frontier } from "../../session/types.js" */
/** @import { Axis, Scene } from "./scene.js" */

/** On the side of the ideal, from where the surface hides none of itself. */
export const HOME_CAMERA = {
  eye: { x: 1.0, y: 1.72, z: 0.72 },
  center: { x: 0, y: 0, z: -0.14 },
  up: { x: 0, y: 0, z: 1 },
};

/** In lengths of an axis. */
const LIFT = 0.003;

/** @type {(axis: Axis) => number} */
const direction = ({ objective }) => (objective.higher_is_better ? 1 : -1);

/**
 * The first objective runs across, the second up and the third in depth, as on a chart of risk and return.
 * @param {Scene} scene
 * @param {{figures: Figures}[]} spots
 */
function locate({ axes }, spots) {
  const [x, z, y] = axes.map((one) => coordinates(one, spots).map((at) => direction(one) * at));
  return { x, y, z };
}

/**
 * @param {Scene} scene
 * @param {object} camera
 * @param {{width: number, height: number}} size
 * @returns {import("./plotly.js").Figure}
 */
export function surfaceFigure(scene, camera, { width, height }) {
  const { objectives, path, candidates, comparisons } = scene;
  const roomy = width > 480;
  const markers = (/** @type {{name: string, figures: Figures, place?: object}[]} */ spots) => ({
    type: "scatter3d",
    mode: "markers",
    customdata: spots.map(({ place }) => place),
    ...locate(scene, spots),
    ...hover(objectives, spots),
  });
  const data = [
    mesh(scene),
    {
      ...markers(path),
      mode: "lines+markers",
      line: { color: token("text"), width: 4 },
      marker: { color: token("text"), size: 3.5 },
    },
    {
      ...markers(comparisons),
      marker: { color: token("muted"), size: 5, symbol: comparisons.map(({ symbol }) => symbol) },
    },
    {
      ...markers(candidates),
      marker: {
        color: candidates.map(({ colour }) => colour),
        size: 4,
        opacity: 1,
        line: { width: 0 },
      },
    },
    ...shading(scene),
  ];
  const [xaxis, zaxis, yaxis] = scene.axes.map((one) => wall(one, roomy));
  // The camera's field of view is set by the height, so a narrow chart needs a smaller box.
  const fit = Math.min(1, (width - 120) / (1.05 * height));
  const aspectratio = { x: 1.25 * fit, y: 1.1 * fit, z: 0.88 * fit };
  const view = {
    xaxis,
    yaxis,
    zaxis,
    camera,
    aspectmode: "manual",
    aspectratio,
    dragmode: "turntable",
    annotations: labels(scene, roomy),
  };
  return { data, layout: { ...baseLayout(), margin: { l: 0, r: 0, t: 0, b: 0 }, scene: view } };
}

/**
 * @param {Axis} one
 * @param {boolean} roomy
 */
function wall(one, roomy) {
  return {
    ...axis(one.scale, direction(one)),
    title: {
      text: roomy ? shortened(titleOf(one.objective), 32) : shortened(one.objective.label, 14),
      font: { size: 12, color: one.colour },
    },
    tickangle: 0,
    tickfont: { size: roomy ? 11 : 9 },
    showspikes: false,
  };
}

/** @type {WeakMap<Frontier, {look: string, trace: object}>} */
const meshes = new WeakMap();

/**
 * The surface is built once for a frontier, a choice of axes and a theme. A step leaves it as it is.
 * @param {Scene} scene
 */
function mesh(scene) {
  const look = JSON.stringify([scene.axes.map(({ objective }) => objective.id), token("surface")]);
  const known = meshes.get(scene.frontier);
  if (known?.look === look) return known.trace;
  const { points, triangles } = scene.frontier;
  const located = locate(scene, points);
  // Seen along the diagonal from the ideal, no part of a frontier lies behind another.
  const [x, z, y] = scene.axes.map(({ scale }) => points.map(({ figures }) => scale.merit(figures)));
  const faces = anticlockwise(
    triangles,
    x.map((at, index) => at - z[index]),
    y.map((at, index) => at - z[index]),
  );
  const [i, j, k] = [0, 1, 2].map((corner) => faces.map((triangle) => triangle[corner]));
  const shaded = {
    type: "mesh3d",
    i,
    j,
    k,
    intensity: located.z,
    colorscale: [
      [0, token("frontier-low")],
      [1, token("frontier-high")],
    ],
    showscale: false,
    opacity: 0.8,
    lightposition: { x: 0, y: 1e5, z: 1e5 },
    lighting: {
      ambient: 0.84,
      diffuse: 0.3,
      specular: 0.04,
      roughness: 0.9,
      fresnel: 0,
      vertexnormalsepsilon: 0,
      facenormalsepsilon: 0,
    },
  };
  // Without triangles Plotly would make up its own, across portfolios that do not exist.
  const dotted = { type: "scatter3d", mode: "markers", marker: { size: 3, color: token("frontier-high") } };
  const trace = {
    ...(triangles.length > 0 ? shaded : dotted),
    ...located,
    customdata: points,
    ...hover(scene.objectives, points),
  };
  meshes.set(scene.frontier, { look, trace });
  return trace;
}

/**
 * The part that beats the starting portfolio, lifted a little towards the ideal so that it lies on top.
 * @param {Scene} scene
 */
function shading(scene) {
  const { points, triangles } = scene.beats;
  if (points.length === 0) return [];
  const located = locate(scene, points);
  const [x, z, y] = [located.x, located.z, located.y].map((line, index) => {
    const [low, high] = scene.axes[index].scale.range();
    return line.map((at) => at + LIFT * (high - low));
  });
  const [i, j, k] = [0, 1, 2].map((corner) => triangles.map((triangle) => triangle[corner]));
  const color = token("beating");
  const look =
    triangles.length > 0
      ? {
          type: "mesh3d",
          i,
          j,
          k,
          color,
          opacity: 0.55,
          lighting: { ambient: 1, diffuse: 0, specular: 0, fresnel: 0 },
        }
      : { type: "scatter3d", mode: "markers", marker: { size: 4.5, color } };
  return [{ ...look, x, y, z, customdata: points, ...hover(scene.objectives, points) }];
}

/**
 * Labels are annotations, which the surface cannot hide. Candidates' fan out, as they often lie close.
 * @param {Scene} scene
 * @param {boolean} roomy
 */
function labels(scene, roomy) {
  const at = (/** @type {{figures: Figures}} */ spot) => {
    const { x, y, z } = locate(scene, [spot]);
    return { x: x[0], y: y[0], z: z[0] };
  };
  const letters = scene.candidates.map((spot) => {
    const angle = Math.PI * (0.85 - (spot.place.candidate * 0.85) / Math.min(scene.objectives.length, 4));
    return {
      ...at(spot),
      text: `<b> ${spot.letter} </b>`,
      font: { size: spot.current ? 14 : 11, color: token("surface") },
      bgcolor: spot.colour,
      borderpad: 2,
      arrowcolor: spot.colour,
      arrowwidth: 1.5,
      arrowhead: 6,
      arrowsize: spot.current ? 2 : 1.4,
      captureevents: true,
      name: String(spot.place.candidate),
      ax: 36 * Math.cos(angle),
      ay: -36 * Math.sin(angle),
    };
  });
  const flags = scene.sketched.map((spot) => ({
    ...at(spot),
    text: spot.name,
    font: { color: token("surface") },
    bgcolor: token("text"),
    borderpad: 2,
    arrowcolor: token("text"),
    arrowwidth: 1.5,
    arrowhead: 6,
    arrowsize: 1.6,
    ax: 14,
    ay: -56,
  }));
  const names = scene.comparisons
    .filter((spot) => !scene.sketched.includes(spot))
    .map((spot) => ({
      ...at(spot),
      text: spot.name,
      showarrow: false,
      yshift: -15,
      font: { color: token("text") },
    }));
  return [...(roomy ? names : []), ...letters, ...flags];
}
