/** What the overlay draws, in pixels. The looks are in overlay.css. */

import { svg } from "../../lib/dom.js";
import { anticlockwise } from "./scene.js";

/** @import { Figures, Frontier, Place, Point } from "../../session/types.js" */
/** @import { Scene } from "./scene.js" */

/** @typedef {[number, number]} Pixel */
/** @typedef {{figures: Figures, name?: string, place?: Place}} Spot */
/** @typedef {(spot: Spot) => Pixel} Locator */
/** @typedef {Scene["candidates"][number]} Lettered */

/**
 * @typedef {object} Shape
 * @property {SVGElement} element
 * @property {{spot: Spot | Point, at: Pixel}[]} targets What a pointer can pick.
 * @property {(pointer: Pixel, distance: number) => boolean} picks Given the distance to the nearest target.
 */

/** How far from a small marker a pointer still picks it, in pixels. */
const REACH = 8;

/** The mean width of a letter of a flag, in pixels. */
const LETTER = 6.2;

/** @type {Record<string, string>} Outlines round the origin, by the names that the legend uses. */
const SYMBOLS = {
  cross: "M-2-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z",
  "circle-open": "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
};

/** @type {(pixel: Pixel) => string} */
const text = ([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** @type {(lines: Pixel[][]) => string} */
const outline = (lines) => lines.map((line) => `M${line.map(text).join("L")}`).join("");

/** @type {(pixels: Pixel[]) => string} A round cap makes a dot of a line with no length. */
const dots = (pixels) => pixels.map((pixel) => `M${text(pixel)}h0`).join("");

/**
 * @param {SVGElement} element
 * @param {Shape["targets"]} [targets]
 * @param {number} [reach]
 * @returns {Shape}
 */
function shape(element, targets = [], reach = REACH) {
  return { element, targets, picks: (_, distance) => distance <= reach };
}

/** @type {(spots: Spot[], locate: Locator) => Shape["targets"]} */
const located = (spots, locate) => spots.map((spot) => ({ spot, at: locate(spot) }));

/**
 * @param {Spot[]} path
 * @param {Locator} locate
 */
export function trail(path, locate) {
  const targets = located(path, locate);
  const pixels = targets.map(({ at }) => at);
  const parts = [svg("path", { d: outline([pixels]) }), svg("path", { class: "dots", d: dots(pixels) })];
  return shape(svg("g", { class: "trail" }, parts), targets);
}

/**
 * Lines that cannot be picked.
 * @param {string} look
 * @param {Pixel[][]} lines
 */
export function bundle(look, lines) {
  return shape(svg("path", { class: `bundle ${look}`, d: outline(lines) }));
}

/**
 * A candidate as a line across parallel axes.
 * @param {Lettered} spot
 * @param {Pixel[]} line
 */
export function strand(spot, line) {
  const parts = [svg("path", { d: outline([line]) }), svg("path", { class: "dots", d: dots(line) })];
  return shape(
    candidate("strand", spot, parts),
    line.map((at) => ({ spot, at })),
  );
}

/**
 * The part of the frontier that beats a portfolio: a patch, a stretch of the curve, or single points.
 * @param {Frontier} part
 * @param {Locator} locate
 * @param {boolean} [curve]
 * @returns {Shape}
 */
export function shading({ points, triangles }, locate, curve = false) {
  const targets = located(points, locate);
  const pixels = targets.map(({ at }) => at);
  if (triangles.length === 0) {
    const d = curve && points.length > 1 ? outline([pixels]) : dots(pixels);
    return shape(svg("path", { class: "shading dots", d }), targets);
  }
  const [across, down] = [0, 1].map((axis) => pixels.map((pixel) => pixel[axis]));
  const d = outline(anticlockwise(triangles, across, down).map((face) => face.map((at) => pixels[at])));
  const element = /** @type {SVGPathElement} */ (svg("path", { class: "shading patch", d }));
  return { element, targets, picks: (pointer) => element.isPointInFill(new DOMPoint(...pointer)) };
}

/**
 * @param {string} look
 * @param {Lettered} spot
 * @param {SVGElement[]} parts
 */
function candidate(look, { current, place }, parts) {
  const style = `--colour: var(--candidate-${place.candidate})`;
  return svg("g", { class: `${look}${current ? " current" : ""}`, style }, parts);
}

/**
 * A candidate's letter in a disc.
 * @param {Lettered} spot
 * @param {Pixel} at
 * @param {number} size
 */
export function disc(spot, at, size) {
  const [[x, y], r] = [at, (spot.current ? size + 4 : size) / 2];
  const parts = [svg("circle", { cx: x, cy: y, r }), svg("text", { x, y }, spot.letter)];
  return shape(candidate("letter", spot, parts), [{ spot, at }], r + 1);
}

/**
 * A candidate's dot, with its letter at the end of a stalk.
 * @param {Lettered} spot
 * @param {Pixel} at
 * @param {Pixel} offset
 */
export function signpost(spot, at, offset) {
  const side = spot.current ? 23 : 19;
  const { parts, end } = stalked(spot.letter, at, offset, [side, side]);
  const dot = svg("circle", { cx: at[0], cy: at[1], r: spot.current ? 5.5 : 4.5 });
  const targets = [at, end].map((pixel) => ({ spot, at: pixel }));
  return shape(candidate("letter signpost", spot, [...parts, dot]), targets, side / 2 + 1);
}

/**
 * The marker of a step that is being prepared.
 * @param {Spot & {symbol: string}} spot
 * @param {Pixel} at
 */
export function marker(spot, at) {
  const look = {
    class: `marker ${spot.symbol}`,
    d: SYMBOLS[spot.symbol],
    transform: `translate(${text(at)})`,
  };
  return shape(svg("path", look), [{ spot, at }]);
}

/**
 * @param {string} name
 * @param {Pixel} at
 */
export function flag(name, at) {
  return shape(
    svg("g", { class: "flag" }, stalked(name, at, [14, -56], [LETTER * name.length + 10, 19]).parts),
  );
}

/**
 * @param {string} name
 * @param {Pixel} at
 */
export function nameBelow(name, [x, y]) {
  return shape(svg("text", { class: "name-below", x, y: y + 15 }, name));
}

/**
 * @param {string} label
 * @param {Pixel} at
 * @param {Pixel} offset
 * @param {Pixel} size
 */
function stalked(label, at, offset, [width, height]) {
  /** @type {Pixel} */
  const end = [at[0] + offset[0], at[1] + offset[1]];
  const [x, y] = end;
  const parts = [
    svg("path", { d: outline([[at, end]]) }),
    svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 5 }),
    svg("text", { x, y }, label),
  ];
  return { parts, end };
}
