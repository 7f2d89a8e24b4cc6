/** How sure is it? */

import { h } from "../lib/dom.js";
import { percent } from "../lib/format.js";
import { table } from "../lib/widgets.js";
import { shortText, titleOf } from "../session/figures.js";
import { numberEntry } from "./entries.js";
import { assetLabel } from "./parts.js";
import { studyCard } from "./study.js";

/** @import { Session } from "../session/types.js" */
/** @typedef {{asset: string, weight: number, frequency: number, low: number, high: number}} Staying */
/** @typedef {Record<string, {estimate: number, low: number, high: number}>} Spans */

/** @param {import("./parts.js").Decision} decision */
export function resampleCard(decision) {
  const { session } = decision;
  const draws = numberEntry("Redrawn histories", "100", "", { least: 10, most: 2000, whole: true });
  return studyCard(decision, {
    kind: "resample",
    title: "How sure is it?",
    about: "Reshuffles the history in blocks, to see how much the figures and the holdings owe to chance.",
    verb: "Redraw the history",
    fields: [draws.element],
    options: () => ({ draws: draws.number() ?? undefined }),
    draw: ({ figures, holdings, newcomers }) =>
      h(
        "div",
        { class: "columns" },
        stayingTable(session, "Your holdings", "Stays in", holdings),
        h(
          "div",
          { class: "stack" },
          rangeTable(session, figures),
          newcomers.length > 0 && stayingTable(session, "Not chosen", "Comes in", newcomers),
        ),
      ),
  });
}

/** @type {(session: Session, figures: Spans) => HTMLElement} */
function rangeTable({ objectives }, figures) {
  const rows = objectives.map((objective) => {
    const { estimate, low, high } = figures[objective.id];
    return [titleOf(objective), ...[estimate, low, high].map((figure) => shortText(objective, figure))];
  });
  return table(
    "Range of each objective",
    ["Objective", ...["Estimate", "From", "To"].map((number) => ({ number }))],
    rows,
  );
}

/** @type {(session: Session, title: string, verb: string, assets: Staying[]) => HTMLElement} */
function stayingTable(session, title, verb, assets) {
  const rows = assets.map(({ asset, frequency, low, high }) => [
    assetLabel(session, asset),
    percent(frequency, 0),
    `${percent(low)} to ${percent(high)}`,
  ]);
  return table(
    `${title}: ${verb.toLowerCase()}`,
    [title, { number: verb }, { number: "With a weight of" }],
    rows,
  );
}
