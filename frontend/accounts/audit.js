/** The audit log, the newest first. Its filters and its page are in the address. */

import { api, everyItem } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { counted, fixed, moment } from "../lib/format.js";
import { go, setTitle } from "../lib/router.js";
import { errorNotice, field, table, withProgress } from "../lib/widgets.js";
import { placeName } from "../session/places.js";
import { loadStyles } from "./parts.js";

/**
 * @typedef {object} Entry
 * @property {string} created_at
 * @property {string} action
 * @property {{username: string} | null} user
 * @property {string | null} subject
 * @property {any} detail
 */

const PAGE_SIZE = 50;

/** @type {Record<string, [label: string, tell?: (detail: any) => string]>} */
const ACTIONS = {
  "sign_in.succeeded": ["Signed in", ({ by, address }) => `by ${by} from ${address}`],
  "sign_in.failed": ["Failed to sign in", ({ address }) => `from ${address}`],
  "sign_in.ended": ["Signed out"],
  "user.created": ["Added a user", ({ role }) => `as ${role}`],
  "user.role_changed": ["Changed a role", ({ role, was }) => `from ${was} to ${role}`],
  "user.disabled": ["Disabled a user"],
  "user.enabled": ["Enabled a user"],
  "password.changed": ["Changed their password"],
  "password.reset": ["Reset a password"],
  "token.created": ["Made a token"],
  "token.revoked": ["Revoked a token"],
  "dataset.uploaded": ["Uploaded a dataset", ({ assets }) => `with ${counted(assets, "asset")}`],
  "dataset.changed": ["Changed a dataset", datasetChanges],
  "dataset.deleted": ["Deleted a dataset"],
  "session.decided": ["Made a decision", (place) => `at ${placeName(place)}`],
  "session.imported": ["Imported a session", ({ decision }) => (decision ? "with its decision" : "")],
  "session.shared": ["Shared a session", ({ viewer }) => `with ${viewer}`],
  "session.unshared": ["Stopped sharing", ({ viewer }) => `with ${viewer}`],
  "session.deleted": ["Deleted a session"],
  "job.deleted": ["Deleted a study"],
};

/** @param {{name?: string, archived?: boolean}} changes */
function datasetChanges({ name, archived }) {
  const words = [
    name && `renamed to ${name}`,
    archived !== undefined && (archived ? "archived" : "restored"),
  ];
  return words.filter(Boolean).join(", ");
}

/**
 * @param {HTMLElement} root
 * @param {import("../lib/router.js").Visit} visit
 */
export async function show(root, { query, signal }) {
  const [users] = await Promise.all([everyItem("/users", { signal }), loadStyles()]);
  setTitle("Audit log");
  const filters = {
    user: chooser([["", "Anyone"], ...users.map(({ id, username }) => [id, username])]),
    action: chooser([["", "Anything"], ...Object.entries(ACTIONS).map(([id, [label]]) => [id, label])]),
  };
  const chosen = () => Object.entries(filters).flatMap(([name, { value }]) => (value ? [[name, value]] : []));
  const visit = (/** @type {number} */ offset) =>
    go(`#/audit?${new URLSearchParams([...chosen(), ...(offset ? [["offset", `${offset}`]] : [])])}`);
  const [body, pager] = [h("div", { class: "audit" }), new Pager(visit)];
  let latest = query;

  /** @param {URLSearchParams} next */
  async function follow(next) {
    latest = next;
    for (const [name, list] of Object.entries(filters)) {
      list.value = next.get(name) ?? "";
      list.selectedIndex = Math.max(list.selectedIndex, 0);
    }
    const offset = Number(next.get("offset")) || 0;
    const path = `/audit?${new URLSearchParams(chosen())}&limit=${PAGE_SIZE}&offset=${offset}`;
    const { items, total } = await api.get(path, { signal });
    if (latest !== next) return;
    fill(body, items.length > 0 ? entryTable(items) : h("p", { class: "muted" }, "No entry matches."));
    pager.show(offset, items.length, total);
  }

  await follow(query);
  const choices = h(
    "div",
    { class: "row filters", onchange: () => visit(0) },
    field("User", filters.user),
    field("Action", filters.action),
  );
  const lede = "Sign-ins, uploads, deletions, decisions and changes to accounts. Nobody can edit it here.";
  const heading = h(
    "div",
    { class: "stack tight" },
    h("h1", {}, "Audit log"),
    h("p", { class: "lede" }, lede),
  );
  fill(
    root,
    h("div", { class: "page" }, heading, h("section", { class: "card stack" }, choices, body, pager.element)),
  );
  return (/** @type {URLSearchParams} */ next) =>
    withProgress(follow(next)).catch((error) => fill(body, errorNotice(error)));
}

/** @param {string[][]} options */
function chooser(options) {
  return h("select", {}, ...options.map(([value, text]) => h("option", { value }, text)));
}

/** @param {Entry[]} entries */
function entryTable(entries) {
  const rows = entries.map(({ created_at, action, user, subject, detail }) => {
    const [label, tell] = ACTIONS[action] ?? [action];
    const failed = action === "sign_in.failed";
    const nobody = h("span", { class: "muted" }, failed ? "A visitor" : "Command line");
    const what = subject ?? (failed && "An unknown name");
    return [
      h("time", { datetime: created_at, title: created_at }, moment(created_at)),
      user ? user.username : nobody,
      failed ? h("span", { class: "badge warning" }, label) : label,
      [what, " ", h("span", { class: "muted" }, tell?.(detail))],
    ];
  });
  return table("Entries", ["When", "Who", "Action", "Details"], rows);
}

class Pager {
  #offset = 0;
  #place = h("p", { class: "hint", role: "status" });

  /** @param {(offset: number) => void} visit */
  constructor(visit) {
    const turn = (/** @type {string} */ text, /** @type {number} */ by) => {
      const button = h("button", { class: "button small", type: "button" }, text);
      button.onclick = () => button.ariaDisabled !== "true" && visit(Math.max(this.#offset + by, 0));
      return button;
    };
    this.newer = turn("Newer", -PAGE_SIZE);
    this.older = turn("Older", PAGE_SIZE);
    const buttons = h("div", { class: "row" }, this.newer, this.older);
    this.element = h("div", { class: "row spread" }, this.#place, buttons);
  }

  /** @type {(offset: number, count: number, total: number) => void} */
  show(offset, count, total) {
    this.#offset = offset;
    fill(this.#place, count > 0 && `${fixed(offset + 1)} to ${fixed(offset + count)} of ${fixed(total)}`);
    this.newer.hidden = this.older.hidden = offset === 0 && count >= total;
    this.newer.ariaDisabled = String(offset === 0);
    this.older.ariaDisabled = String(offset + count >= total);
  }
}
