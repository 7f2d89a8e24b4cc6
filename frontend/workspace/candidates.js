/** The portfolios that the current step offers. */

import { h, refill } from "../lib/dom.js";
import { listed } from "../lib/format.js";
import { change, describe, shortText, tint } from "../session/figures.js";
import {
  candidateAt,
  candidateName,
  chip,
  distinctPlaces,
  letterOf,
  shortlistedAt,
  stayed,
} from "../session/places.js";
import { pricesNote } from "./prices.js";

/** @import { Figures, Place } from "../session/types.js" */
/** @import { Workspace } from "./state.js" */

/** With more objectives than this, figures would not fit beside each other. */
const MOST_COLUMNS = 4;

/** @type {Record<string, string>} */
const MEANINGS = {
  Balanced: "Keeps its weakest objective as strong as it can",
  "In between": "Looks after its few weakest objectives",
  "Best in total": "Does best over all objectives together, even if one lags",
};

/** @param {Workspace} workspace */
export function candidatesPanel(workspace) {
  const { objectives } = workspace.session;
  const list = h("div", { class: "choices scroll", role: "radiogroup", "aria-label": "Candidates" });
  workspace.watch(() =>
    refill(
      list,
      distinctPlaces(workspace.iteration).map((place) => choice(workspace, place)),
    ),
  );
  const roomy = objectives.length <= MOST_COLUMNS;
  const names = objectives.map(({ label }) => h("span", { title: label }, label));
  return h(
    "section",
    { class: `card candidates${roomy ? "" : " brief"}`, style: `--count: ${objectives.length}` },
    h(
      "div",
      { class: "row spread" },
      h("h2", {}, "Candidates"),
      !roomy && h("span", { class: "hint" }, "taller is better"),
    ),
    roomy && h("div", { class: "cells hint", "aria-hidden": true }, names),
    list,
    pricesNote(workspace),
  );
}

/**
 * @param {Workspace} workspace
 * @param {Place} place
 */
function choice(workspace, place) {
  const { session, iteration } = workspace;
  const candidate = candidateAt(session, place);
  const { figures } = candidate.portfolio;
  const checked = place.candidate === workspace.place.candidate;
  const kind = candidateName(session, candidate);
  const name = shortlistedAt(session, place)?.name ?? kind;
  const twins = iteration.candidates.flatMap(({ same_as }, index) =>
    same_as === place.candidate ? [letterOf(index)] : [],
  );
  const label = [`${letterOf(place.candidate)} ${name}`, ...describe(session.objectives, figures)];
  const alike =
    twins.length > 2 ? `and ${twins.length} alike` : twins.length > 0 && `same as ${listed(twins)}`;
  const remark = stayed(session, place) ? "did not move" : alike;
  return h(
    "label",
    {
      class: "choice",
      title: [MEANINGS[kind], ...label.slice(1)].filter(Boolean).join("\n"),
      style: `--colour: var(--candidate-${place.candidate})`,
    },
    h("input", {
      type: "radio",
      name: "candidate",
      checked,
      "aria-label": label.join(", "),
      onchange: () => workspace.visit(place),
    }),
    h(
      "span",
      { class: "name" },
      chip(place.candidate),
      h("b", {}, name),
      remark && h("span", { class: "hint" }, remark),
      checked && h("span", { class: "hint now" }, "now"),
    ),
    session.objectives.length <= MOST_COLUMNS
      ? cells(workspace, figures, checked)
      : profile(workspace, figures),
  );
}

/**
 * The current portfolio shows its figures, and the others how they differ from it.
 * @param {Workspace} workspace
 * @param {Figures} figures
 * @param {boolean} current
 */
function cells({ session, candidate }, figures, current) {
  const texts = session.objectives.map((objective) =>
    current
      ? h("b", {}, shortText(objective, figures[objective.id]))
      : change(objective, candidate.portfolio.figures, figures),
  );
  return h("span", { class: "cells" }, texts);
}

/**
 * @param {Workspace} workspace
 * @param {Figures} figures
 */
function profile({ session, scales }, figures) {
  const bars = scales.map((scale, index) =>
    h("span", { style: `${tint(session.objectives, index)}; --merit: ${scale.merit(figures)}` }),
  );
  return h("span", { class: "profile" }, bars);
}
