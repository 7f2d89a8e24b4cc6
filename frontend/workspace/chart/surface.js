/** The frontier of three objectives as a shaded surface. Every axis grows towards better. */

import { titleOf } from "../../session/figures.js";
import { fanOut } from "./fan.js";
import { axis, baseLayout, hover, shortened, token } from "./plotly.js";
import { anticlockwise, coordinates } from "./scene.js";
import { flag, marker, nameBelow, shading, signpost, trail } from "./shapes.js";

/** @import { Figures } from "../../session/types.js" */
/** @import { Axis, Scene } from "./scene.js" */
/** @import { Locator, Pixel } from "./shapes.js" */

/** On the side of the ideal, from where the surface hides none of itself. */
export const HOME_CAMERA = {
  eye: { x: 1.0, y: 1.72, z: 0.72 },
  center: { x: 0, y: 0, z: -0.14 },
  up: { x: 0, y: 0, z: 1 },
};

/** A chart wider than this, in pixels, has room for units and names. */
const ROOMY = 480;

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
  const { objectives, comparisons } = scene;
  const roomy = width > ROOMY;
  // These stay with Plotly, where the surface dims what lies behind it.
  const markers = {
    type: "scatter3d",
    mode: "markers",
    marker: { color: token("muted"), size: 5, symbol: comparisons.map(({ symbol }) => symbol) },
    ...locate(scene, comparisons),
    ...hover(objectives, comparisons),
  };
  const data = [mesh(scene), markers];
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

/** @param {Scene} scene */
function mesh(scene) {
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
  return {
    ...(triangles.length > 0 ? shaded : dotted),
    ...located,
    customdata: points,
    ...hover(scene.objectives, points),
  };
}

/**
 * @param {Scene} scene
 * @param {(point: number[]) => Pixel} project
 * @param {{width: number}} size
 */
export function surfaceShapes(scene, project, { width }) {
  /** @type {Locator} */
  const at = (spot) => project(Object.values(locate(scene, [spot])).flat());
  const dots = scene.candidates.map(at);
  const offsets = fanOut(dots, [...scene.path, ...scene.comparisons].map(at));
  const letters = scene.candidates.map((spot, index) => signpost(spot, dots[index], offsets[index]));
  return [
    shading(scene.beats, at),
    ...(width > ROOMY ? scene.comparisons : []).map((spot) => nameBelow(spot.name, at(spot))),
    trail(scene.path, at),
    ...letters,
    ...scene.sketched.flatMap((spot) => [flag(spot.name, at(spot)), marker(spot, at(spot))]),
  ];
}
