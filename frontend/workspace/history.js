/** Every step in the order taken, with each objective's figure, the marks given, and where it branched. */

import { assign, fill, h, refill, svg } from "../lib/dom.js";
import { segments, table } from "../lib/widgets.js";
import { describe, shortText, tint, titleOf } from "../session/figures.js";
import {
  addressOf,
  candidateAt,
  leadingPlace,
  letterOf,
  MARKS,
  pathTo,
  placeName,
  stepName,
  wishText,
} from "../session/places.js";

/** @import { Place } from "../session/types.js" */
/** @import { Workspace } from "./state.js" */

/** In pixels: a step's column, the band that holds its name and the branches, and the line of a figure. */
const SIZE = { column: 92, head: 42, node: 27, text: 17 };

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

/** @param {Workspace} workspace */
export function historyPanel(workspace) {
  const count = workspace.session.objectives.length;
  const row = Math.max(SIZE.text, Math.floor(126 / Math.max(count, 3)));
  const timeline = h("div", { class: "timeline scroll" });
  const listing = h("div", { class: "listing", hidden: true });

  function draw() {
    const path = pathTo(workspace.session, workspace.place);
    const places = standIns(workspace, path);
    if (timeline.hidden) {
      fill(listing, stepTable(workspace, places));
      return;
    }
    const onPath = new Set(path.map(({ iteration }) => iteration));
    const steps = h(
      "div",
      { class: "steps", role: "radiogroup", "aria-label": "Steps" },
      threads(workspace, places, onPath, row),
      places.map((place) => stepColumn(workspace, place, onPath)),
    );
    const invitation =
      places.length === 1 &&
      h("p", { class: "hint invitation" }, "Your steps will appear here. Pick any to go on from there.");
    const { scrollLeft } = timeline;
    refill(timeline, rowNames(workspace), steps, invitation);
    timeline.scrollLeft = scrollLeft;
    requestAnimationFrame(() => reveal(timeline, workspace.place.iteration));
  }

  const views = segments(
    "Show history as",
    [
      ["chart", "Chart"],
      ["table", "Table"],
    ],
    "chart",
    (view) => {
      assign(timeline, { hidden: view === "table" });
      assign(listing, { hidden: view === "chart" });
      draw();
    },
  );
  const key = Object.entries(MARKS).map(([mark, word]) => h("span", {}, sign(mark, word), word));
  workspace.watch(draw);
  return h(
    "section",
    {
      class: "card history",
      style: `--column: ${SIZE.column}px; --head: ${SIZE.head}px; --row: ${row}px; --rows: ${count}`,
    },
    h(
      "div",
      { class: "row" },
      h("h2", {}, "History"),
      h("p", { class: "hint key", "aria-hidden": true }, key),
      views,
    ),
    timeline,
    listing,
  );
}

/**
 * The candidate that stands for each step: the one on the current path, else the one decided on or gone on from.
 * @param {Workspace} workspace
 * @param {Place[]} path
 */
function standIns({ session }, path) {
  const used = [...session.iterations.map(({ from }) => from), session.decision, ...path].filter(
    (place) => place !== null,
  );
  const latest = new Map(used.map((place) => [place.iteration, place]));
  return session.iterations.map(
    (iteration) => latest.get(iteration.number) ?? leadingPlace(session, iteration),
  );
}

/**
 * Scrolls the timeline, but never the page, until a step is in view.
 * @param {HTMLElement} timeline
 * @param {number} iteration
 */
function reveal(timeline, iteration) {
  const room = timeline.clientWidth - (timeline.firstElementChild?.clientWidth ?? 0);
  const left = iteration * SIZE.column;
  timeline.scrollLeft = Math.min(left, Math.max(timeline.scrollLeft, left + SIZE.column - room));
}

/**
 * A mark's initial. An arrow would be misread, as risk improves by falling.
 * @param {string} mark
 * @param {string} word
 */
function sign(mark, word) {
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
 * @param {Set<number>} onPath
 */
function stepColumn(workspace, place, onPath) {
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
  const checked = place.iteration === workspace.place.iteration;
  return h(
    "label",
    { class: `step${onPath.has(place.iteration) ? " on-path" : ""}`, title: label.slice(0, 2).join("\n") },
    h("input", {
      type: "radio",
      name: "step",
      checked,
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

/**
 * Lines from each step to its parent: one between their names and, where there is room, one for each objective.
 * @param {Workspace} workspace
 * @param {Place[]} places
 * @param {Set<number>} onPath
 * @param {number} row The height of an objective's row.
 */
function threads({ session, scales }, places, onPath, row) {
  const x = (/** @type {Place} */ place) => (place.iteration + 0.5) * SIZE.column;
  const swing = row - SIZE.text - 7;
  const figures = places.map((place) => candidateAt(session, place).portfolio.figures);
  const heights = (swing > 0 ? scales : []).map((scale) => stretched(figures.map((one) => scale.share(one))));
  const groups = places.map((place) => {
    const { from } = session.iterations[place.iteration];
    const trends = heights.map((height, index) => {
      const y = (/** @type {Place} */ at) => SIZE.head + (index + 1) * row - 4 - swing * height[at.iteration];
      // A line across other branches would only tangle, so a branch starts afresh.
      const joined = from?.iteration === place.iteration - 1;
      return svg(
        "g",
        { style: tint(session.objectives, index) },
        joined && svg("path", { d: `M${x(from)} ${y(from)}L${x(place)} ${y(place)}` }),
        svg("circle", { cx: x(place), cy: y(place), r: 3 }),
      );
    });
    return svg(
      "g",
      { class: onPath.has(place.iteration) ? "on-path" : null },
      from && svg("path", { d: link(x(from), x(place)) }),
      trends,
    );
  });
  return svg(
    "svg",
    {
      class: "threads",
      "aria-hidden": true,
      width: places.length * SIZE.column,
      height: SIZE.head + scales.length * row,
    },
    groups,
  );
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

/**
 * @param {Workspace} workspace
 * @param {Place[]} places
 */
function stepTable({ session }, places) {
  const rows = places.map((place) => {
    const iteration = session.iterations[place.iteration];
    const { portfolio, sentence } = candidateAt(session, place);
    return [
      h("a", { href: addressOf(session, place) }, placeName(place)),
      iteration.from ? placeName(iteration.from) : "–",
      ...session.objectives.map((objective) => shortText(objective, portfolio.figures[objective.id])),
      wishText(session.objectives, iteration),
      sentence ?? "–",
    ];
  });
  return table(
    "History",
    [
      "Step",
      "From",
      ...session.objectives.map((objective) => ({ number: titleOf(objective) })),
      "Asked",
      "Result",
    ],
    rows,
  );
}
