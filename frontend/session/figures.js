/** An objective's figures as text. The server puts them in human units, and says how. */

import { h } from "../lib/dom.js";
import { compact, fixed } from "../lib/format.js";

/** @import { Figures, Objective, Point, Values } from "./types.js" */

/** @param {Objective} objective */
const isPercent = (objective) => objective.unit.startsWith("%");

/**
 * @param {Objective} objective
 * @param {number} value
 */
export function figureFor({ shape, factor }, value) {
  if (shape === "root") return factor * Math.sqrt(Math.max(value, 0));
  return shape === "inverse" ? factor / value : factor * value;
}

/**
 * The inverse of `figureFor`.
 * @param {Objective} objective
 * @param {number} figure
 */
export function valueFor({ shape, factor }, figure) {
  if (shape === "root") return (figure / factor) ** 2;
  return shape === "inverse" ? factor / figure : figure / factor;
}

/**
 * Values of some or all of the objectives, with their figures.
 * @param {Objective[]} objectives
 * @param {Values} values
 * @returns {Point}
 */
export function pointAt(objectives, values) {
  const figures = objectives
    .filter(({ id }) => id in values)
    .map((objective) => [objective.id, figureFor(objective, values[objective.id])]);
  return { values, figures: Object.fromEntries(figures) };
}

/**
 * "16.1%" or "410M".
 * @param {Objective} objective
 * @param {number | null} figure
 */
export function shortText(objective, figure) {
  if (figure === null) return "–";
  return isPercent(objective) ? `${fixed(figure, Math.abs(figure) < 5 ? 2 : 1)}%` : compact(figure);
}

/**
 * What follows the short text: "/yr" or " shares/day".
 * @param {Objective} objective
 */
function unitText(objective) {
  return isPercent(objective) ? objective.unit.slice(1) : objective.unit && ` ${objective.unit}`;
}

/** @type {(objective: Objective, figure: number | null) => string} "16.1%/yr" */
export const fullText = (objective, figure) => shortText(objective, figure) + unitText(objective);

/** @type {(objective: Objective) => string} "Risk (%/yr)" */
export const titleOf = ({ label, unit }) => (unit ? `${label} (${unit})` : label);

/** @type {(objectives: Objective[], figures: Figures) => string[]} "Risk 16.1%/yr" for each objective */
export const describe = (objectives, figures) =>
  objectives
    .filter(({ id }) => id in figures)
    .map((objective) => `${objective.label} ${fullText(objective, figures[objective.id])}`);

/**
 * A figure with its unit in smaller type.
 * @param {Objective} objective
 * @param {number | null} figure
 */
export function reading(objective, figure) {
  return h("span", { class: "reading" }, shortText(objective, figure), h("small", {}, unitText(objective)));
}

/**
 * A signed difference, marked as better or worse.
 * @param {Objective} objective
 * @param {Figures} before
 * @param {Figures} after
 */
export function change(objective, before, after) {
  const [from, to] = [before[objective.id], after[objective.id]];
  if (from === null || to === null) return h("span", { class: "muted" }, "–");
  const distance = Math.abs(to - from);
  const size = isPercent(objective) ? fixed(distance, distance < 0.095 ? 2 : 1) : compact(distance);
  const unseen = isPercent(objective) ? Number(size) === 0 : compact(from) === compact(to);
  if (unseen) return h("span", { class: "muted" }, "same");
  const verdict = to > from === objective.higher_is_better ? "better" : "worse";
  return h(
    "span",
    { class: verdict },
    to > from ? "+" : "−",
    size,
    h("span", { class: "visually-hidden" }, ` (${verdict})`),
  );
}

/** These have the first colours in every session. Other objectives take those that are left. */
const FIXED_COLOURS = ["variance", "return", "illiquidity"];

/**
 * The name of an objective's colour token.
 * @param {Objective[]} objectives
 * @param {number} index
 */
export function colourOf(objectives, index) {
  const slots = objectives.map(({ id }) => FIXED_COLOURS.indexOf(id));
  const free = [3, 4, 5, 6, 7, 2, 0, 1].filter((slot) => !slots.includes(slot));
  const turn = slots.slice(0, index).filter((slot) => slot < 0).length;
  return `objective-${slots[index] < 0 ? free[turn] : slots[index]}`;
}

/** @type {(objectives: Objective[], index: number) => string} The style that gives an element an objective's colour. */
export const tint = (objectives, index) => `--colour: var(--${colourOf(objectives, index)})`;

/** @type {(shares: number) => string} */
export const sharesText = (shares) => fixed(shares, 6).replace(/\.?0+$/, "");
