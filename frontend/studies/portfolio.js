/** One portfolio from a study, and the way from it into a session. */

import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { counted } from "../lib/format.js";
import { go } from "../lib/router.js";
import { act, notice, table } from "../lib/widgets.js";
import { proofText } from "../session/caveats.js";
import { change, fullText, reading } from "../session/figures.js";
import { assetTable } from "../session/holdings.js";

/** @import { Job } from "../lib/jobs.js" */
/** @import { Portfolio } from "../session/types.js" */
/** @import { Study, View } from "./job.js" */

/**
 * A card that stays in place while its portfolio changes.
 * @param {Study} study
 */
export function portfolioCard({ job, facts }) {
  const [title, figures, holdings] = [
    h("h2"),
    h("div", { class: "stack tight" }),
    h("div", { class: "stack tight" }),
  ];
  const outlet = h("div", { class: "outlet" });
  const button = h("button", { class: "button primary", type: "button" }, "Start steering from here");

  /**
   * @param {string} name
   * @param {Portfolio} portfolio
   * @param {Portfolio | null} [before]
   */
  function update(name, portfolio, before) {
    const lines = job.objectives.map((objective) =>
      h(
        "div",
        {},
        h("dt", {}, objective.label),
        h("dd", {}, reading(objective, portfolio.figures[objective.id])),
      ),
    );
    const caution = proofText(portfolio);
    fill(title, name);
    fill(figures, h("dl", { class: "study-figures" }, lines), caution && h("p", { class: "hint" }, caution));
    fill(
      holdings,
      h("h3", {}, counted(Object.keys(portfolio.weights).length, "holding")),
      assetTable(facts, portfolio.weights, before?.weights),
    );
    button.onclick = () => act(button, outlet, () => steerFrom(job, portfolio));
  }

  return {
    element: h("section", { class: "card stack study-portfolio" }, title, figures, button, outlet, holdings),
    update,
  };
}

/**
 * Adds the portfolio as a step to the study's session, or to a new one on the same problem.
 * @param {Job} job
 * @param {Portfolio} portfolio
 */
async function steerFrom(job, { weights }) {
  const from = (job.session && job.options.from) || { iteration: 0, candidate: 0 };
  const session = job.session ?? (await api.post("/sessions", { problem: job.problem })).id;
  const step = await api.post(`/sessions/${session}/iterations`, {
    from,
    method: { name: "portfolio", weights },
  });
  go(`#/sessions/${session}?step=${step.number}`);
}

/**
 * @param {Study} study
 * @returns {View}
 */
export function exactView(study) {
  const [verdict, card] = [h("section", { class: "card stack" }), portfolioCard(study)];

  /** @param {{portfolio: Portfolio, searched: Portfolio | null, changed: boolean, message: string}} result */
  function update({ portfolio, searched, changed, message }) {
    const rows = study.job.objectives.map((objective) => [
      objective.label,
      searched ? fullText(objective, searched.figures[objective.id]) : "–",
      fullText(objective, portfolio.figures[objective.id]),
      searched ? change(objective, searched.figures, portfolio.figures) : "–",
    ]);
    const columns = [
      "Objective",
      { number: "Quick search" },
      { number: "Exact solve" },
      { number: "Change" },
    ];
    fill(
      verdict,
      h("h2", {}, "What the solver found"),
      notice(portfolio.status === "optimal" ? "success" : "warning", message),
      table("The quick search beside the exact solve", columns, rows),
    );
    card.update("The portfolio", portfolio, changed ? searched : null);
  }

  return { elements: [h("div", { class: "study-split" }, verdict, card.element)], update };
}
