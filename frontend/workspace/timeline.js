/** The history as a column for each step. Only the columns in sight or in the keyboard's reach are in the page. */

import { assign, fill, h } from "../lib/dom.js";
import { describe, shortText, tint } from "../session/figures.js";
import { candidateAt, letterOf, MARKS, placeName, samePlace, stepName, wishText } from "../session/places.js";
import { SIZE, threads } from "./threads.js";

/** @import { Place } from "../session/types.js" */
/** @import { Workspace } from "./state.js" */
/** @import { Course } from "./threads.js" */

/** How many columns are ready beyond each end of those in sight, and on each side of the current one. */
const SPARE = 3;

/** @type {Record<string, string>} What stands above a step that was not taken by marks. */
const WAYS = {
  asf: "aim",
  between: "between",
  concessions: "concede",
  drag: "drag",
  go_to: "click",
  portfolio: "given",
  utility: "beat",
};

export class Timeline {
  #lines = h("div");
  #steps = h("div", { class: "steps", role: "radiogroup", "aria-label": "Steps" }, this.#lines);
  #invitation = h("p", { class: "hint invitation" });
  /** @type {Map<number, {place: Place, column: HTMLElement}>} By step. */
  #columns = new Map();
  /** @type {Course} */
  #course = { places: [], onPath: new Set() };
  /** The steps from `first` up to `end` are in sight, or nearly. */
  #sight = { first: 0, end: 0 };

  /** @param {Workspace} workspace */
  constructor(workspace) {
    this.workspace = workspace;
    this.names = rowNames(workspace);
    this.element = h("div", { class: "timeline scroll" }, this.names, this.#steps, this.#invitation);
    this.element.addEventListener("scroll", () => this.#look() && this.#fill());
    const resizing = new ResizeObserver(() => this.#look() && this.#fill());
    resizing.observe(this.element);
    workspace.signal.addEventListener("abort", () => resizing.disconnect());
  }

  /** @param {Course} course */
  draw(course) {
    this.#course = course;
    this.#steps.style.width = `${course.places.length * SIZE.column}px`;
    this.#invitation.hidden = course.places.length > 1;
    fill(
      this.#invitation,
      this.workspace.readOnly
        ? "No step has been taken yet."
        : "Your steps will appear here. Pick any to go on from there.",
    );
    this.#fill();
    requestAnimationFrame(() => this.#reveal());
  }

  /** Scrolls the timeline, but never the page, until the current step is in view. */
  #reveal() {
    const room = this.element.clientWidth - this.names.clientWidth;
    const left = this.workspace.place.iteration * SIZE.column;
    this.element.scrollLeft = Math.min(left, Math.max(this.element.scrollLeft, left + SIZE.column - room));
    if (this.#look()) this.#fill();
  }

  /** Notes which steps are in sight, and tells whether some of them lack a column. */
  #look() {
    const { scrollLeft, clientWidth } = this.element;
    const [first, end] = [
      Math.floor(scrollLeft / SIZE.column),
      Math.ceil((scrollLeft + clientWidth) / SIZE.column),
    ];
    const known = this.#sight;
    if (clientWidth === 0 || (known.first <= Math.max(first - 1, 0) && end < known.end)) return false;
    this.#sight = { first: Math.max(first - SPARE, 0), end: end + SPARE };
    return true;
  }

  #fill() {
    const { places, onPath } = this.#course;
    const current = this.workspace.place.iteration;
    const { first, end } = this.#sight;
    const focused = this.#steps.contains(document.activeElement);
    // Arrow keys go to a neighbour, and round from either end to the other.
    const steps = [
      0,
      ...range(first, end),
      ...range(current - SPARE, current + SPARE + 1),
      places.length - 1,
    ];
    this.#keepColumns([...new Set(steps)].sort((a, b) => a - b).flatMap((step) => places[step] ?? []));
    for (const [step, { column }] of this.#columns) {
      column.classList.toggle("on-path", onPath.has(step));
      const radio = /** @type {HTMLInputElement} */ (column.firstElementChild);
      assign(radio, { "aria-setsize": places.length }).checked = step === current;
      if (focused && step === current) radio.focus({ preventScroll: true });
    }
    fill(this.#lines, threads(this.workspace, this.#course, first, Math.min(end, places.length)));
  }

  /**
   * A column that stays is left in place, and so keeps the focus, or a click that has begun on it.
   * @param {Place[]} places In the order of their steps.
   */
  #keepColumns(places) {
    for (const [step, { place, column }] of this.#columns) {
      if (places.some((wanted) => samePlace(wanted, place))) continue;
      column.remove();
      this.#columns.delete(step);
    }
    /** @type {HTMLElement} */
    let before = this.#lines;
    for (const place of places) {
      const column = this.#columns.get(place.iteration)?.column ?? stepColumn(this.workspace, place);
      if (!column.parentNode) before.after(column);
      this.#columns.set(place.iteration, { place, column });
      before = column;
    }
  }
}

/** @type {(first: number, end: number) => number[]} */
const range = (first, end) => Array.from({ length: end - first }, (_, at) => first + at);

/**
 * A mark's initial. An arrow would be misread, as risk improves by falling.
 * @param {string} mark
 * @param {string} word
 */
export function sign(mark, word) {
  return h("span", { class: `sign ${mark}` }, word[0]);
}

/** @param {Workspace} workspace */
function rowNames({ session }) {
  const names = session.objectives.map(({ label }, index) =>
    h("span", { class: "objective-name", style: tint(session.objectives, index) }, label),
  );
  return h("div", { class: "row-names", "aria-hidden": true }, names);
}

/**
 * @param {Workspace} workspace
 * @param {Place} place
 */
function stepColumn(workspace, place) {
  const { session } = workspace;
  const iteration = session.iterations[place.iteration];
  const { figures } = candidateAt(session, place).portfolio;
  const origin = iteration.from ? `, from ${placeName(iteration.from)}` : "";
  const label = [
    placeName(place) + origin,
    wishText(session.objectives, iteration),
    ...describe(session.objectives, figures),
  ];
  const cells = session.objectives.map((objective) => {
    const mark = iteration.marks?.[objective.id];
    return h(
      "span",
      { class: "cell" },
      mark && sign(mark, MARKS[mark]),
      shortText(objective, figures[objective.id]),
    );
  });
  return h(
    "label",
    { class: "step", style: `left: ${place.iteration * SIZE.column}px`, title: label.slice(0, 2).join("\n") },
    h("input", {
      type: "radio",
      name: "step",
      "aria-posinset": place.iteration + 1,
      "aria-label": label.join(". "),
      onchange: () => workspace.visit(place),
    }),
    h(
      "span",
      { class: "node" },
      stepName(place.iteration),
      " ",
      h("b", { style: `color: var(--candidate-${place.candidate})` }, letterOf(place.candidate)),
    ),
    cells,
    iteration.method && h("span", { class: "way-name" }, WAYS[iteration.method.name] ?? "method"),
  );
}
