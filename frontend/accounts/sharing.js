/** Sharing a session read-only: the owner's dialog, and what a viewer sees. */

import { quietButton } from "../forms/controls.js";
import { api, everyItem } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { day } from "../lib/format.js";
import { act, confirmed, errorNotice, field, notice } from "../lib/widgets.js";
import { sessionLine } from "../start/sessions.js";
import { form, loadStyles, showDialog, usernameInput } from "./parts.js";

/** @import { User } from "../lib/router.js" */
/** @import { Session, SessionSummary } from "../session/types.js" */

/** @typedef {{user: {id: string, username: string}, created_at: string}} Share */

const PAGE_SIZE = 20;

/** @type {(session: Session, user: User) => boolean} */
export const isViewer = (session, user) => session.owner.id !== user.id;

/**
 * Null for the owner.
 * @param {Session} session
 * @param {User} user
 */
export function viewerNotice(session, user) {
  if (!isViewer(session, user)) return null;
  const { username } = session.owner;
  const why = ` ${username} shared this session with you. Only they can steer it or choose a portfolio.`;
  return notice("info", h("b", {}, "Read-only."), why);
}

/**
 * Null for a viewer.
 * @param {Session} session
 * @param {User} user
 * @param {string} look
 */
export function shareButton(session, user, look) {
  if (isViewer(session, user)) return null;
  return h("button", { class: look, type: "button", onclick: () => shareDialog(session) }, "Share");
}

/** @param {Session} session */
async function shareDialog(session) {
  await loadStyles();
  const path = `/sessions/${session.id}/shares`;
  const [name, list, outlet] = [usernameInput("off"), h("div"), h("div", { class: "outlet" })];

  async function refresh() {
    /** @type {Share[]} */
    const shares = await everyItem(path);
    const none = h("p", { class: "muted" }, "Only you can see this session.");
    fill(
      list,
      shares.length > 0 ? h("ul", { class: "entries", "aria-label": "Viewers" }, shares.map(line)) : none,
    );
  }

  /** @param {Share} share */
  function line({ user, created_at }) {
    const remove = quietButton("Remove", `Remove ${user.username}`, async (button) => {
      await act(button, outlet, () => api.delete(`${path}/${user.id}`).then(refresh));
      name.focus();
    });
    const since = h("p", { class: "hint" }, `Since ${day(created_at)}`);
    return h("li", {}, h("div", {}, h("b", {}, user.username), since), remove);
  }

  const button = h("button", { class: "button primary" }, "Share");
  const add = form({ class: "inline", fields: field("Username", name), button }, async (element) => {
    await api.post(path, { username: name.value });
    element.reset();
    await refresh();
  });
  const about =
    "A viewer sees every step, your holdings and your decision, and can copy but not change them.";
  refresh().catch((error) => fill(outlet, errorNotice(error)));
  await showDialog(`Share “${session.name}”`, (close) => [
    h("p", { class: "muted" }, about),
    add,
    list,
    outlet,
    h("div", {}, h("button", { class: "button", type: "button", onclick: close }, "Done")),
  ]);
}

/**
 * The start page's card of other people's sessions, or null if there are none.
 * @param {AbortSignal} signal
 */
export async function sharedSessions(signal) {
  const list = h("ul", { class: "sessions" });
  const outlet = h("div", { class: "outlet" });
  const heading = h("h2", { tabindex: -1 }, "Shared with you");
  const more = h("button", { class: "button", type: "button" }, "Show more");
  more.onclick = () => act(more, outlet, extend);

  async function extend() {
    const path = `/sessions?shared=true&limit=${PAGE_SIZE}&offset=${list.children.length}`;
    /** @type {{items: SessionSummary[], total: number}} */
    const { items, total } = await api.get(path, { signal });
    list.append(...items.map((session) => sharedLine(session, leave)));
    more.hidden = list.children.length >= total;
  }

  /** @type {(session: SessionSummary, button: HTMLElement) => Promise<void>} */
  async function leave({ id, name, owner }, button) {
    const effect = `You will not see it unless ${owner.username} shares it again.`;
    if (!(await confirmed(`Leave “${name}”?`, effect, "Leave"))) return;
    await act(button, outlet, async () => {
      await api.delete(`/sessions/${id}/shares/${(await api.get("/me")).id}`);
      button.closest("li")?.remove();
      heading.focus();
    });
  }

  await extend();
  return list.children.length > 0
    ? h("section", { class: "card stack tight" }, heading, outlet, list, more)
    : null;
}

/**
 * @param {SessionSummary} session
 * @param {(session: SessionSummary, button: HTMLElement) => void} leave
 */
function sharedLine(session, leave) {
  const control = quietButton("Leave", `Leave ${session.name}`, (button) => leave(session, button));
  return sessionLine(session, `From ${session.owner.username}`, control);
}
