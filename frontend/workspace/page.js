/** The workspace: marks on the left, the frontier and history in the middle, candidates on the right. */

import { isViewer } from "../accounts/sharing.js";
import { api } from "../lib/api.js";
import { fill, h, load } from "../lib/dom.js";
import { addressOf } from "../session/places.js";
import { candidatesPanel } from "./candidates.js";
import { chartPanel } from "./chart/panel.js";
import { factsPanel } from "./facts.js";
import { headline, titleBar } from "./headings.js";
import { historyPanel } from "./history.js";
import { portfolioPanel } from "./portfolio.js";
import { Workspace } from "./state.js";
import { viewingPanel } from "./viewing.js";
import { waysPanel } from "./ways/panel.js";

const STYLES = [
  "session/session",
  "workspace/layout",
  "workspace/panels",
  "workspace/history",
  "workspace/ways/ways",
  "workspace/chart/chart",
];

/**
 * @param {HTMLElement} root
 * @param {import("../lib/router.js").Visit} visit
 */
export async function show(root, { params: [id], query, signal, user }) {
  const [session] = await Promise.all([
    api.get(`/sessions/${id}`, { signal }),
    ...STYLES.map((name) => load(`/static/${name}.css`)),
  ]);
  signal.throwIfAborted();
  const workspace = new Workspace(session, query, signal, isViewer(session, user));
  // The address names the place from the first, so that Back returns here and not to the latest step.
  workspace.watch(() => {
    const address = addressOf(session, workspace.place);
    if (location.hash !== address) history.replaceState(null, "", address);
  });

  const count = session.objectives.length;
  const facts = factsPanel(workspace);
  const marksFillColumn = count > 6;
  const columns = [
    [workspace.readOnly ? viewingPanel(workspace, user) : waysPanel(workspace), !marksFillColumn && facts],
    [
      h(
        "section",
        { class: "card stage", "aria-label": "Frontier" },
        headline(workspace),
        chartPanel(workspace),
      ),
      historyPanel(workspace),
    ],
    [candidatesPanel(workspace), portfolioPanel(workspace), marksFillColumn && facts],
  ];
  fill(
    root,
    h(
      "div",
      { class: `workspace${count > 3 ? " dense" : ""}` },
      titleBar(workspace, user),
      columns.map((panels) => h("div", { class: "column" }, panels)),
    ),
  );
  return (/** @type {URLSearchParams} */ next) => workspace.follow(next);
}
