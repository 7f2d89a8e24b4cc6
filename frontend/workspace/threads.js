/** The lines of the history's timeline: from each step to its parent, and each objective's course. */

import { svg } from "../lib/dom.js";
import { tint } from "../session/figures.js";
import { candidateAt } from "../session/places.js";

/** @import { Place } from "../session/types.js" */
/** @import { Workspace } from "./state.js" */

/**
 * @typedef {object} Course
 * @property {Place[]} places The candidate that stands for each step.
 * @property {Set<number>} onPath The steps that lead to the current one.
 */

/** In pixels: a step's column, the band that holds its name and the branches, and the line of a figure. */
export const SIZE = { column: 92, head: 42, node: 27, text: 17 };

/** @type {(count: number) => number} The height of an objective's row, when there are so many. */
export const rowHeight = (count) => Math.max(SIZE.text, Math.floor(126 / Math.max(count, 3)));

/** @type {(step: number) => number} */
const middle = (step) => (step + 0.5) * SIZE.column;

/**
 * @param {Workspace} workspace
 * @param {Course} course
 * @param {number} first The first step to draw.
 * @param {number} end One past the last.
 */
export function threads(workspace, { places, onPath }, first, end) {
  const { session, scales } = workspace;
  const courses = trends(workspace, places);
  const groups = [false, true].map((taken) => {
    const steps = session.iterations.slice(first).filter(({ number }) => onPath.has(number) === taken);
    // Bridges that leave the columns drawn are cut short, and so are few however many there are.
    const links = steps.flatMap(({ number, from }) =>
      from && from.iteration < end
        ? [link(middle(Math.max(from.iteration, first - 2)), middle(Math.min(number, end + 1)))]
        : [],
    );
    return svg(
      "g",
      { class: taken ? "on-path" : null },
      svg("path", { d: [...new Set(links)].join("") }),
      steps.filter(({ number }) => number < end).map(({ number }) => courses(number)),
    );
  });
  const [left, width] = [first * SIZE.column, (end - first) * SIZE.column];
  const height = SIZE.head + scales.length * rowHeight(scales.length);
  const frame = { width, height, viewBox: `${left} 0 ${width} ${height}`, style: `left: ${left}px` };
  return svg("svg", { class: "threads", "aria-hidden": true, ...frame }, groups);
}

/**
 * @param {Workspace} workspace
 * @param {Place[]} places
 * @returns {(step: number) => SVGElement[]} A step's dot and line for each objective, where there is room.
 */
function trends({ session, scales }, places) {
  const row = rowHeight(scales.length);
  const swing = row - SIZE.text - 7;
  const figures = places.map((place) => candidateAt(session, place).portfolio.figures);
  const heights = (swing > 0 ? scales : []).map((scale) => stretched(figures.map((one) => scale.share(one))));
  return (step) =>
    heights.map((height, index) => {
      const y = (/** @type {number} */ at) => SIZE.head + (index + 1) * row - 4 - swing * height[at];
      // A line across other branches would only tangle, so a branch starts afresh.
      const joined = session.iterations[step].from?.iteration === step - 1;
      return svg(
        "g",
        { style: tint(session.objectives, index) },
        joined && svg("path", { d: `M${middle(step - 1)} ${y(step - 1)}L${middle(step)} ${y(step)}` }),
        svg("circle", { cx: middle(step), cy: y(step), r: 3 }),
      );
    });
}

/**
 * Spreads shares over 0 to 1, by at most five times, so that a figure that held still looks level.
 * @param {number[]} shares
 */
function stretched(shares) {
  const [low, high] = [Math.min(...shares), Math.max(...shares)];
  return shares.map((share) => 0.5 + (share - (low + high) / 2) / Math.max(high - low, 0.2));
}

/**
 * Straight to the next step, or a bridge over the steps between.
 * @param {number} from
 * @param {number} to
 */
function link(from, to) {
  if (to - from === SIZE.column) return `M${from} ${SIZE.node}H${to}`;
  return `M${from} ${SIZE.node}V13q0 -8 8 -8H${to - 8}q8 0 8 8V${SIZE.node}`;
}
