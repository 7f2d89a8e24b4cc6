/** The part of a frontier that is no worse than a portfolio on any objective drawn. */

import { pointAt, valueFor } from "../../session/figures.js";

/** @import { Figures, Frontier, Point } from "../../session/types.js" */
/** @import { Scale } from "../scale.js" */

/**
 * Triangles and the curve's pieces are cut where they cross a level, so that a small part still shows.
 * @param {Frontier} frontier
 * @param {Figures} start
 * @param {Scale[]} scales Those of all objectives, in which the chart's lines are straight.
 * @param {Scale[]} drawn
 * @returns {Frontier}
 */
export function beating(frontier, start, scales, drawn) {
  /** @type {(shape: Point[]) => Point[]} */
  const clipped = (shape) => drawn.reduce((rest, scale) => cut(rest, scale, start, scales), shape);
  const { points, triangles } = frontier;
  if (triangles.length === 0) {
    const joined = drawn.length === 2 && !frontier.gaps;
    const pieces = points.map((_, at) => points.slice(at, at + (joined ? 2 : 1)));
    return { ...frontier, points: pieces.flatMap(clipped) };
  }
  /** @type {Frontier} */
  const part = { ...frontier, points: [], triangles: [] };
  for (const corners of triangles) {
    const first = part.points.length;
    const end = part.points.push(...clipped(corners.map((corner) => points[corner])));
    for (let at = first + 2; at < end; at += 1) part.triangles.push([first, at - 1, at]);
  }
  return part;
}

/**
 * What is left of a convex shape on the better side of one level (Sutherland and Hodgman 1974).
 * @param {Point[]} shape
 * @param {Scale} scale
 * @param {Figures} start
 * @param {Scale[]} scales
 */
function cut(shape, scale, start, scales) {
  const leads = shape.map(({ figures }) => scale.merit(figures) - scale.merit(start));
  return shape.flatMap((point, at) => {
    const next = (at + 1) % shape.length;
    const share = leads[at] / (leads[at] - leads[next]);
    const crossing = leads[at] * leads[next] < 0 ? [blend(point, shape[next], share, scales)] : [];
    return leads[at] >= 0 ? [point, ...crossing] : crossing;
  });
}

/**
 * @param {Point} from
 * @param {Point} to
 * @param {number} share
 * @param {Scale[]} scales
 */
function blend(from, to, share, scales) {
  const values = scales.map((scale) => {
    const merit = (1 - share) * scale.merit(from.figures) + share * scale.merit(to.figures);
    return [scale.objective.id, valueFor(scale.objective, scale.figureAt(merit))];
  });
  return pointAt(
    scales.map(({ objective }) => objective),
    Object.fromEntries(values),
  );
}
