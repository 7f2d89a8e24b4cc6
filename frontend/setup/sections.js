/** The parts of a problem: each a fold of the form, and a few lines of the summary beside it. */

import { panel } from "../forms/redraw.js";
import { inWords } from "../forms/words.js";
import { h } from "../lib/dom.js";
import {
  datesSection,
  datesSummary,
  estimatesSection,
  estimatesSummary,
  viewsSection,
  viewsSummary,
} from "./estimates.js";
import { groupsSection, groupsSummary } from "./groups.js";
import { holdingsSection, holdingsSummary } from "./holdings.js";
import { assetsSection, assetsSummary, limitsSection, limitsSummary } from "./limits.js";
import { objectivesSection, objectivesSummary } from "./objectives.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Setup } from "./state.js" */

/** @typedef {(setup: Setup) => (string | false | null)[]} Summary */
/** @typedef {[title: string, note: string, draw: (setup: Setup) => Child, summary: Summary]} Section */

/** @type {Section[]} */
const SECTIONS = [
  ["Objectives", "What you steer by", objectivesSection, objectivesSummary],
  ["Size and number", "How much in one asset, and how many", limitsSection, limitsSummary],
  ["Particular assets", "Exclude, choose or bound them", assetsSection, assetsSummary],
  ["Groups", "Limit a sector, or any set of assets", groupsSection, groupsSummary],
  ["Current holdings", "What you hold, and how much to trade", holdingsSection, holdingsSummary],
  ["Dates", "The past that estimates rest on", datesSection, datesSummary],
  ["Estimates", "How return and risk are judged", estimatesSection, estimatesSummary],
  ["Your views", "What you expect of an asset", viewsSection, viewsSummary],
];

const sectionsOf = (/** @type {Setup} */ { market }) =>
  SECTIONS.filter(([, , draw]) => market.hasHistory || draw !== datesSection);

/** @param {Setup} setup */
export function folds(setup) {
  return sectionsOf(setup).map(([title, note, draw]) => panel(title, title, note, draw(setup)));
}

/** @param {Setup} setup */
export function summary(setup) {
  return sectionsOf(setup).map(([title, , , tell]) => {
    const lines = tell(setup).flatMap((line) => (line ? h("dd", {}, line.replace(/^at /, inWords)) : []));
    return lines.length > 0 && h("div", {}, h("dt", { class: "hint" }, title), lines);
  });
}
