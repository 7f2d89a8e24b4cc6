/** The start page: one button to the demo market, and sessions to resume. */

import { sharedSessions } from "../accounts/sharing.js";
import { api, everyItem } from "../lib/api.js";
import { fill, h, load } from "../lib/dom.js";
import { counted, moment } from "../lib/format.js";
import { go, setTitle } from "../lib/router.js";
import { act, confirmed, simulatedBadge } from "../lib/widgets.js";

/** @import { Dataset, SessionSummary } from "../session/types.js" */

const PAGE_SIZE = 20;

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
  const tryDemo = h("button", { class: "button primary large", type: "button" }, "Try the demo market");
  tryDemo.onclick = () =>
    act(tryDemo, outlet, async () => {
      const { presets } = await api.get(`/datasets/${demo?.id}/choices`, { signal });
      const session = await api.post("/sessions", { problem: presets[0].problem }, { signal });
      go(`#/sessions/${session.id}`);
    });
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
      demo && tryDemo,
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

/** @param {AbortSignal} signal */
async function sessionList(signal) {
  const list = h("ul", { class: "sessions" });
  const outlet = h("div", { class: "outlet" });
  const heading = h("h2", { tabindex: -1 }, "Your sessions");
  const empty = h("p", { class: "muted" }, "None yet. Sessions are saved as you go, and wait for you here.");
  const more = h("button", { class: "button", type: "button" }, "Show more");
  more.onclick = () => act(more, outlet, extend);

  async function extend() {
    /** @type {{items: SessionSummary[], total: number}} */
    const page = await api.get(`/sessions?limit=${PAGE_SIZE}&offset=${list.children.length}`, { signal });
    list.append(...page.items.map((session) => sessionRow(session, remove)));
    more.hidden = list.children.length >= page.total;
    empty.hidden = page.total > 0;
  }

  /** @type {(session: SessionSummary, button: HTMLElement) => Promise<void>} */
  async function remove(session, button) {
    if (
      !(await confirmed(
        `Delete “${session.name}”?`,
        "Its steps and its decision will be lost for good.",
        "Delete",
      ))
    )
      return;
    await act(button, outlet, async () => {
      await api.delete(`/sessions/${session.id}`);
      button.closest("li")?.remove();
      empty.hidden = list.children.length > 0 || !more.hidden;
      heading.focus();
    });
  }

  await extend();
  const top = h("div", { class: "row spread" }, heading, importButton(outlet));
  return h("section", { class: "card stack tight" }, top, outlet, empty, list, more);
}

/** @param {HTMLElement} outlet */
function importButton(outlet) {
  const picker = h("input", { type: "file", accept: ".json,application/json" });
  const button = h("button", { class: "button small", type: "button" }, "Import a session");
  button.onclick = () => picker.click();
  picker.onchange = () =>
    act(button, outlet, async () => {
      const [file] = picker.files ?? [];
      picker.value = "";
      const content = await new Response(file).json().catch(() => null);
      if (content?.format !== "steerfolio-session")
        throw new Error(
          `${file.name} is not a session. Choose a file saved with “Session” on a decision page.`,
        );
      const { session } = await api.post("/sessions/import", content);
      go(`#/sessions/${session.id}${session.decision ? "/decision" : ""}`);
    });
  return button;
}

/**
 * @param {SessionSummary} session
 * @param {(session: SessionSummary, button: HTMLElement) => void} remove
 */
function sessionRow(session, remove) {
  const { id, name, dataset, objectives, decision } = session;
  const facts = [
    dataset.name,
    objectives.map(({ label }) => label).join(", "),
    counted(session.iteration_count - 1, "step"),
  ];
  const button = h(
    "button",
    { class: "button quiet small", type: "button", "aria-label": `Delete ${name}` },
    "Delete",
  );
  button.onclick = () => remove(session, button);
  const title = h(
    "div",
    { class: "row" },
    h("a", { href: `#/sessions/${id}${decision ? "/decision" : ""}` }, name),
    dataset.simulated && simulatedBadge(),
    decision && h("span", { class: "badge success" }, "Decided"),
  );
  return h(
    "li",
    {},
    h("div", {}, title, h("p", { class: "hint" }, facts.join(" · "))),
    h("time", { class: "hint number", datetime: session.updated_at }, moment(session.updated_at)),
    button,
  );
}
