/**
 * Plotly's 3-D camera. Its public events miss a turn by touch and the glide after a drag, so this file, alone,
 * reads its internals. A browser test holds the projection against Plotly's own.
 */

/** @import { Plot } from "./plotly.js" */

/** The least depth. What lies behind the camera is thrown far off the chart, and is not mirrored onto it. */
const NEAREST = 1e-3;

/** @type {(plot: Plot) => any} Missing where WebGL failed to start. */
const sceneIn = (plot) => Reflect.get(plot, "_fullLayout")?.scene?._scene;

/** @type {WeakSet<object>} */
const followed = new WeakSet();

/**
 * @param {Plot} plot
 * @param {() => void} rendered Called in every frame in which Plotly paints the surface.
 */
export function followCamera(plot, rendered) {
  const scene = sceneIn(plot);
  if (!scene || followed.has(scene)) return;
  followed.add(scene);
  const render = scene.render.bind(scene);
  scene.render = () => {
    render();
    rendered();
  };
}

/**
 * Plotly's own way to resize builds every mesh anew. Its canvas also follows its box, which costs one frame.
 * @param {Plot} plot
 * @param {number} height
 */
export function stretch(plot, height) {
  sceneIn(plot)?.container.style.setProperty("height", `${height}px`);
}

/**
 * @param {Plot} plot
 * @param {{width: number, height: number}} size
 * @returns {((point: number[]) => [number, number]) | undefined} From x, y and z to pixels, as last painted.
 */
export function projection(plot, { width, height }) {
  const { glplot, dataScale } = sceneIn(plot) ?? {};
  if (!glplot) return undefined;
  const [model, view, lens] = ["model", "view", "projection"].map(
    (name) => new DOMMatrix([...glplot.cameraParams[name]]),
  );
  const matrix = lens.multiply(view).multiply(model);
  return (point) => {
    const { x, y, w } = new DOMPoint(...point.map((at, axis) => at * dataScale[axis])).matrixTransform(
      matrix,
    );
    const depth = Math.max(w, NEAREST);
    return [(width * (1 + x / depth)) / 2, (height * (1 - y / depth)) / 2];
  };
}
