/** The limits that bind, the notes on the data, and the technical details of the current portfolio. */

import { fill, h } from "../lib/dom.js";
import { fold, table } from "../lib/widgets.js";
import { bindingLimits, noticesFold } from "../session/caveats.js";

/** @import { Workspace } from "./state.js" */

/** @param {Workspace} workspace */
export function factsPanel(workspace) {
  const limits = h("div");
  const details = h("div", { class: "stack tight" });
  workspace.watch(() => {
    fill(limits, bindingLimits(workspace.candidate.portfolio));
    fill(details, solverTable(workspace), weightTable(workspace));
  });
  return h(
    "section",
    { class: "card facts scroll", tabindex: 0, "aria-label": "Limits and details" },
    noticesFold(workspace.session),
    h("h2", {}, "Limits reached"),
    limits,
    fold("Details", details),
  );
}

/** @param {Workspace} workspace */
function solverTable({ iteration, candidate: { q, portfolio } }) {
  const rows = [
    ["q", q],
    ["Rule", iteration.rule],
    ["Step factor", iteration.step],
    ["Solver", portfolio.solver],
    ["Status", portfolio.status],
    ["Gap", portfolio.gap.toExponential(1)],
  ];
  return table(
    "How it was solved",
    ["Solve", { number: "Value" }],
    rows.filter(([, value]) => value !== null),
  );
}

/** @param {Workspace} workspace */
function weightTable({ session, iteration, candidate }) {
  const rows = session.objectives.map(({ id }) => [
    id,
    candidate.portfolio.values[id].toExponential(2),
    iteration.lambda?.[id]?.toExponential(2) ?? "–",
  ]);
  return table("Values per period, and weights", ["Objective", { number: "Raw" }, { number: "λ" }], rows);
}
