/** The start page: one button to the demo market, and sessions to resume. */

import { sharedSessions } from "../accounts/sharing.js";
import { action } from "../forms/controls.js";
import { api, everyItem } from "../lib/api.js";
import { fill, h, load } from "../lib/dom.js";
import { counted } from "../lib/format.js";
import { go, setTitle } from "../lib/router.js";
import { simulatedBadge } from "../lib/widgets.js";
import { sessionList } from "./sessions.js";

/** @import { Dataset } from "../session/types.js" */

const HOW = [
  ["Say what should change", "Mark what to improve, and what you would give for it."],
  [
    "Compare what comes back",
    "Each step offers a few portfolios. What you asked to improve or keep never gets worse.",
  ],
  ["Choose, or go back", "Every step is kept, so you can return to any and try another way."],
];

/**
 * @param {HTMLElement} root
 * @param {import("../lib/router.js").Visit} visit
 */
export async function show(root, { signal }) {
  const [datasets, sessions, shared] = await Promise.all([
    everyItem("/datasets", { signal }),
    sessionList(signal),
    sharedSessions(signal),
    load("/static/start/start.css"),
  ]);
  setTitle("Start");
  const demo = datasets.find((dataset) => dataset.simulated);
  fill(root, h("div", { class: "page" }, welcome(demo, signal), sessions, shared));
}

/**
 * @param {Dataset | undefined} demo
 * @param {AbortSignal} signal
 */
function welcome(demo, signal) {
  const outlet = h("div", { class: "outlet" });
  async function startDemo() {
    const { presets } = await api.get(`/datasets/${demo?.id}/choices`, { signal });
    const session = await api.post("/sessions", { problem: presets[0].problem }, { signal });
    go(`#/sessions/${session.id}`);
  }
  const pitch = h(
    "div",
    { class: "stack" },
    h("h1", {}, "Find the portfolio that suits you, one step at a time"),
    h(
      "p",
      { class: "lede" },
      "No portfolio is best at risk, return and liquidity all at once. See what each costs, and steer to the balance you want.",
    ),
    h(
      "div",
      { class: "row" },
      demo && action("Try the demo market", outlet, startDemo, "button primary large"),
      h("a", { class: "button large", href: "#/setup" }, "Set up your own"),
    ),
    demo &&
      h(
        "p",
        { class: "hint" },
        simulatedBadge(),
        ` The demo market has ${counted(demo.asset_count, "invented company", "invented companies")}.`,
      ),
    outlet,
  );
  const how = HOW.map(([title, text]) => h("li", {}, h("b", {}, title), h("p", { class: "muted" }, text)));
  return h("section", { class: "card welcome" }, pitch, h("ol", { class: "how" }, how));
}
