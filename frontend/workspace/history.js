/** Every step in the order taken, with each objective's figure, the marks given, and where it branched. */

import { fill, h } from "../lib/dom.js";
import { segments, table } from "../lib/widgets.js";
import { shortText, titleOf } from "../session/figures.js";
import {
  addressOf,
  candidateAt,
  leadingPlace,
  MARKS,
  pathTo,
  placeName,
  wishText,
} from "../session/places.js";
import { rowHeight, SIZE } from "./threads.js";
import { sign, Timeline } from "./timeline.js";

/** @import { Place } from "../session/types.js" */
/** @import { Workspace } from "./state.js" */
/** @import { Course } from "./threads.js" */

/** How many steps the table lists at a time. */
const PAGE = 25;

/** @param {Workspace} workspace */
export function historyPanel(workspace) {
  const count = workspace.session.objectives.length;
  const timeline = new Timeline(workspace);
  const listing = h("div", { class: "listing", hidden: true });
  const pages = h("select", { "aria-label": "Steps listed", hidden: true, onchange: list });
  /** @type {Place[]} */
  const leading = [];

  function draw() {
    const course = courseOf(workspace, leading);
    pages.hidden = listing.hidden || course.places.length <= PAGE;
    if (listing.hidden) {
      timeline.draw(course);
      return;
    }
    fill(pages, pageOptions(course.places.length));
    pages.selectedIndex = Math.floor(workspace.place.iteration / PAGE);
    list();
  }

  function list() {
    const first = pages.selectedIndex * PAGE;
    fill(listing, stepTable(workspace, courseOf(workspace, leading).places.slice(first, first + PAGE)));
  }

  const views = segments(
    "Show history as",
    [
      ["chart", "Chart"],
      ["table", "Table"],
    ],
    "chart",
    (view) => {
      timeline.element.hidden = view === "table";
      listing.hidden = view === "chart";
      draw();
    },
  );
  const key = Object.entries(MARKS).map(([mark, word]) => h("span", {}, sign(mark, word), word));
  workspace.watch(draw);
  return h(
    "section",
    {
      class: "card history",
      style: `--column: ${SIZE.column}px; --head: ${SIZE.head}px; --row: ${rowHeight(count)}px; --rows: ${count}`,
    },
    h(
      "div",
      { class: "row" },
      h("h2", {}, "History"),
      h("p", { class: "hint key", "aria-hidden": true }, key),
      pages,
      views,
    ),
    timeline.element,
    listing,
  );
}

/**
 * The candidate on the current path stands for its step. Failing that, the one decided on or gone on from.
 * @param {Workspace} workspace
 * @param {Place[]} leading Keeps each step's leading candidate, which is slow to find.
 * @returns {Course}
 */
function courseOf({ session, place }, leading) {
  const path = pathTo(session, place);
  /** @type {Place[]} */
  const used = [];
  for (const one of [...session.iterations.map(({ from }) => from), session.decision, ...path])
    if (one) used[one.iteration] = one;
  const places = session.iterations.map((iteration, step) => {
    if (used[step]) return used[step];
    leading[step] ??= leadingPlace(session, iteration);
    return leading[step];
  });
  return { places, onPath: new Set(path.map(({ iteration }) => iteration)) };
}

/** @param {number} count The number of steps, with the start. */
function pageOptions(count) {
  return Array.from({ length: Math.ceil(count / PAGE) }, (_, page) => {
    const [first, last] = [page * PAGE, Math.min((page + 1) * PAGE, count) - 1];
    return h("option", {}, first === last ? `Step ${first}` : `Steps ${first}–${last}`);
  });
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
