/** What stands in place of the ways to steer, for someone who may only read the session. */

import { viewerNotice } from "../accounts/sharing.js";
import { h } from "../lib/dom.js";
import { tint } from "../session/figures.js";
import { gauge } from "./gauge.js";

/**
 * @param {import("./state.js").Workspace} workspace
 * @param {import("../lib/router.js").User} user
 */
export function viewingPanel(workspace, user) {
  const { session } = workspace;
  const rows = session.objectives.map((_, index) =>
    h("div", { class: "objective", style: tint(session.objectives, index) }, gauge(workspace, index)),
  );
  return h(
    "section",
    { class: "card wish" },
    viewerNotice(session, user),
    h("div", { class: "objectives scroll", role: "group", "aria-label": "Objectives", tabindex: 0 }, rows),
    h("a", { class: "button", href: `#/setup?fork=${session.id}` }, "Start your own from this problem"),
  );
}
