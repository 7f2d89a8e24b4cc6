/** What the current portfolio holds, and the button that chooses it. */

import { fill, h } from "../lib/dom.js";
import { counted } from "../lib/format.js";
import { act, segments } from "../lib/widgets.js";
import { assetTable, hasSectors, sectorTable } from "../session/holdings.js";
import { shortlistButton } from "./shortlist.js";

/** @import { Workspace } from "./state.js" */

/** @param {Workspace} workspace */
export function portfolioPanel(workspace) {
  const { session } = workspace;
  const title = h("h2");
  const body = h("div", { class: "body" });
  const outlet = h("div", { class: "outlet" });
  let tabulate = assetTable;
  /** @type {unknown} */
  let shown;

  function draw() {
    shown = workspace.candidate;
    const { weights } = workspace.candidate.portfolio;
    fill(title, counted(Object.keys(weights).length, "holding"));
    fill(body, tabulate(session, weights, workspace.previous?.weights));
  }

  const grouping = segments(
    "Group holdings",
    [
      ["asset", "Assets"],
      ["sector", "Sectors"],
    ],
    "asset",
    (by) => {
      tabulate = by === "asset" ? assetTable : sectorTable;
      draw();
    },
  );
  const choose = h("button", { class: "button choose", type: "button" }, "Choose this portfolio");
  choose.onclick = () => act(choose, outlet, () => workspace.decide());
  workspace.watch(() => shown !== workspace.candidate && draw());
  return h(
    "section",
    { class: "card portfolio" },
    h("div", { class: "row spread" }, title, hasSectors(session) && grouping),
    body,
    outlet,
    workspace.readOnly
      ? h("p", { class: "hint" }, `Only ${session.owner.username} can choose or shortlist a portfolio.`)
      : h("div", { class: "row actions" }, shortlistButton(workspace, outlet), choose),
  );
}
