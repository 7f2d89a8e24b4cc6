/** The user's sessions: resume, delete, import. */

import { action, button, quietButton } from "../forms/controls.js";
import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { counted, moment } from "../lib/format.js";
import { go } from "../lib/router.js";
import { act, confirmed, simulatedBadge } from "../lib/widgets.js";

/** @import { SessionSummary } from "../session/types.js" */

const PAGE_SIZE = 20;

/** @param {AbortSignal} signal */
export async function sessionList(signal) {
  const list = h("ul", { class: "sessions" });
  const outlet = h("div", { class: "outlet" });
  const heading = h("h2", { tabindex: -1 }, "Your sessions");
  const empty = h("p", { class: "muted" }, "None yet. Sessions are saved as you go, and wait for you here.");
  const more = action("Show more", outlet, extend);

  async function extend() {
    /** @type {{items: SessionSummary[], total: number}} */
    const page = await api.get(`/sessions?limit=${PAGE_SIZE}&offset=${list.children.length}`, { signal });
    list.append(...page.items.map((session) => ownLine(session, remove)));
    more.hidden = list.children.length >= page.total;
    empty.hidden = page.total > 0;
  }

  /** @type {(session: SessionSummary, button: HTMLElement) => Promise<void>} */
  async function remove(session, pressed) {
    if (
      !(await confirmed(
        `Delete “${session.name}”?`,
        "Its steps and its decision will be lost for good.",
        "Delete",
      ))
    )
      return;
    await act(pressed, outlet, async () => {
      await api.delete(`/sessions/${session.id}`);
      pressed.closest("li")?.remove();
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
  const opener = button("Import a session", () => picker.click());
  picker.onchange = () =>
    act(opener, outlet, async () => {
      const [file] = picker.files ?? [];
      picker.value = "";
      const content = await new Response(file).json().catch(() => null);
      if (content?.format !== "steerfolio-session")
        throw new Error(
          `${file.name} is not a session. Choose a file saved with “Session as JSON” on a decision page.`,
        );
      const { session } = await api.post("/sessions/import", content);
      go(`#/sessions/${session.id}${session.decision ? "/decision" : ""}`);
    });
  return opener;
}

/**
 * @param {SessionSummary} session
 * @param {(session: SessionSummary, button: HTMLElement) => void} remove
 */
function ownLine(session, remove) {
  const objectives = session.objectives.map(({ label }) => label).join(", ");
  const control = quietButton("Delete", `Delete ${session.name}`, (pressed) => remove(session, pressed));
  return sessionLine(session, objectives, control);
}

/**
 * @param {SessionSummary} session
 * @param {string} about
 * @param {HTMLElement} control
 */
export function sessionLine({ id, name, dataset, decision, iteration_count, updated_at }, about, control) {
  const facts = [dataset.name !== name && dataset.name, about, counted(iteration_count - 1, "step")];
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
    h("div", {}, title, h("p", { class: "hint" }, facts.filter(Boolean).join(" · "))),
    h("time", { class: "hint number", datetime: updated_at }, moment(updated_at)),
    control,
  );
}
