/** What an investor should know before trusting a portfolio. */

import { h } from "../lib/dom.js";
import { counted, day, percent } from "../lib/format.js";
import { fold } from "../lib/widgets.js";

/** @import { Portfolio, Session } from "./types.js" */

/** @param {Session} session */
export function basisText({ dataset, window }) {
  const source = dataset.simulated ? "invented prices" : "past prices";
  const basis = window
    ? `${source}, ${day(window.start)} to ${day(window.end)}`
    : "the uploaded means and covariances";
  return `Figures are estimates from ${basis}. The future will differ.`;
}

/**
 * A word of caution for a portfolio that is not proven optimal.
 * @param {Portfolio} portfolio
 */
export function proofText({ status, gap }) {
  if (status === "optimal") return null;
  const most = percent(Math.max(Math.ceil(gap * 1000) / 1000, 0.001));
  return `Meets every limit, but is not proven the best: another may score up to ${most} of an objective’s range better.`;
}

/** @param {string[]} lines */
export const bullets = (lines) =>
  h(
    "ul",
    { class: "bullets" },
    lines.map((line) => h("li", {}, line)),
  );

/** @param {Portfolio} portfolio */
export function bindingLimits({ binding }) {
  return binding.length > 0
    ? bullets(binding)
    : h("p", { class: "muted" }, "No limit holds this portfolio back.");
}

/** @param {Session} session */
export function noticesFold({ notices }) {
  if (notices.length === 0) return null;
  const summary = h("span", { class: "caution" }, `${counted(notices.length, "note")} on the data`);
  return fold(summary, bullets(notices.map(({ message }) => message)));
}
